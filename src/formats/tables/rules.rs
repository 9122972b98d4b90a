//! What a table's cells must keep to, as far as that is known before the file is opened.

use super::{
    header::columns::{MAX_NUMBERS, TableKind},
    values::length_unit::LengthUnit,
};
use crate::model::{BidRef, Decimal, Units};

/// A row's numbers in the table's order, with `None` for a cell that is empty or bad. Money has
/// exactly the currency's decimals, and any other number as few as it needs.
pub(super) type RowNumbers = [Option<Decimal>; MAX_NUMBERS];

/// Which table is read, and in what units.
#[derive(Clone)]
pub(super) struct TableRules {
    pub table: TableKind,
    /// Without units, every number must be whole.
    pub has_units: bool,
    /// For bids, the units of their instance.
    pub bid_units: Option<Units>,
    /// The label of the length unit, unless the file is to tell.
    pub length_unit: Option<String>,
}

impl TableRules {
    pub fn for_bids(units: Option<Units>) -> Self {
        Self {
            table: TableKind::Bids,
            has_units: units.is_some(),
            bid_units: units,
            length_unit: units.map(|units| units.length_unit().to_owned()),
        }
    }

    pub fn for_map(table: TableKind, has_units: bool, length_unit: Option<String>) -> Self {
        Self { table, has_units, bid_units: None, length_unit }
    }

    pub fn money_decimals(&self) -> u32 {
        self.bid_units.map_or(0, |units| units.money_decimals())
    }

    /// Whether the table holds lengths, which may have decimals and are never money.
    pub fn is_survey(&self) -> bool {
        self.has_units && self.table != TableKind::Bids
    }

    /// Whether a row whose cells could all be read also keeps the model's rules.
    pub fn accepts(&self, label: &str, numbers: &RowNumbers) -> bool {
        self.table != TableKind::Bids || to_bid(label, numbers).terms(self.bid_units).is_ok()
    }

    /// Checks the length that a road price is said to buy. The error completes a sentence about
    /// the cell or heading.
    pub fn check_priced_length(&self, shown: LengthUnit) -> Result<(), String> {
        let Some(units) = self.bid_units else { return Ok(()) };
        let label = units.length_unit();
        let multiple = units.road_price_per();
        if LengthUnit::named(label).is_some_and(|unit| unit.size() * multiple == shown.size()) {
            return Ok(());
        }
        let priced = if multiple == 1 { label.to_owned() } else { format!("{multiple} {label}") };
        Err(format!(
            "is per {shown}, but this instance's road prices are per {priced}; convert it, or load \
             the map with --road-price /{shown}"
        ))
    }
}

/// The bid in a row of bids. A missing number is 0.
#[inline]
pub(super) fn to_bid<'a>(company: &'a str, numbers: &RowNumbers) -> BidRef<'a> {
    let digits = |index: usize| numbers[index].map_or(0, |number| number.digits);
    BidRef { company, airport_cost: digits(0), max_airports: digits(1), road_price: digits(2) }
}
