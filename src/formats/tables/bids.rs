//! Bids, one at a time. A bad row spoils only itself: bids are independent of each other.

use super::{ReadError, TableInput, TableKind, WarningSink, number, records::Records};
use crate::model::{BidRef, MAX_NAME_BYTES, Units, cut};

/// A row among the bids that is not a valid bid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BadRow {
    pub line: u64,
    /// Cut to the longest valid name.
    pub company: String,
    /// `None` if it could not be read.
    pub airport_cost: Option<i64>,
    /// `None` if it could not be read.
    pub max_airports: Option<i64>,
    /// `None` if the row has none, or it could not be read.
    pub road_price: Option<i64>,
    /// Where the row is, and what is wrong with it.
    pub message: String,
}

fn check<'a>(
    bid: BidRef<'a>,
    units: Option<Units>,
    line: u64,
    place: impl FnOnce() -> String,
) -> Result<BidRef<'a>, BadRow> {
    let Err(cause) = bid.terms(units) else { return Ok(bid) };
    Err(BadRow {
        line,
        company: cut(bid.company, MAX_NAME_BYTES).to_owned(),
        airport_cost: Some(bid.airport_cost),
        max_airports: Some(bid.max_airports),
        road_price: None,
        message: format!("{}: {cause}", place()),
    })
}

fn in_money(amount: i64, units: Option<Units>) -> i64 {
    amount.saturating_mul(10_i64.pow(units.map_or(0, |units| units.money_decimals())))
}

pub(crate) fn whole_bid(
    file: &str,
    line: u64,
    airport_cost: i64,
    max_airports: i64,
    units: Option<Units>,
) -> Result<BidRef<'static>, BadRow> {
    let bid =
        BidRef { airport_cost: in_money(airport_cost, units), max_airports, ..BidRef::default() };
    check(bid, units, line, || format!("{file} line {line}"))
}

pub(crate) fn parse_money(text: &str, units: Option<Units>) -> Result<i64, String> {
    parse_count(text).map(|amount| in_money(amount, units))
}

pub(crate) fn parse_count(text: &str) -> Result<i64, String> {
    number::parse(text.trim(), None)
        .map(|amount| amount.value)
        .map_err(|error| format!("{text:?} {error}"))
}

/// Reads a table of bids in memory that does not grow with it, unless it is a workbook.
pub(crate) struct BidReader {
    records: Records,
    origin: super::Origin,
    units: Option<Units>,
}

impl BidReader {
    /// Reads as far as the header.
    pub fn open(
        input: TableInput,
        units: Option<Units>,
        warnings: &WarningSink,
    ) -> Result<Self, ReadError> {
        let records = Records::open(TableKind::Bids, input, warnings)?;
        Ok(Self { origin: records.origin().clone(), records, units })
    }

    pub fn next_row(&mut self) -> Result<Option<Result<BidRef<'_>, BadRow>>, ReadError> {
        let Some(record) = self.records.next_record()? else { return Ok(None) };
        let (line, [airport_cost, max_airports, ..]) = (record.line, record.numbers);
        let airport_cost = airport_cost.map(|amount| in_money(amount, self.units));
        Ok(Some(match record.flaw {
            None => {
                let bid = BidRef {
                    company: record.label,
                    airport_cost: airport_cost.unwrap_or(0),
                    max_airports: max_airports.unwrap_or(0),
                    road_price: 0,
                };
                check(bid, self.units, line, || self.origin.place(line))
            }
            Some(flaw) => {
                let company = cut(record.label, MAX_NAME_BYTES).to_owned();
                let message = format!("{}: {flaw}", self.origin.place(line));
                Err(BadRow { line, company, airport_cost, max_airports, road_price: None, message })
            }
        }))
    }
}
