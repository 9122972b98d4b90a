//! The columns of each result. Every style, and the OpenAPI document, takes them from here.
//!
//! Programs read results by position, so a new column goes at the end. The columns that need units
//! are always the last ones.

use ColumnKind::{Count, Length, Money, Text};

/// One column of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Column {
    /// The heading, and the key in JSON.
    pub name: &'static str,
    pub kind: ColumnKind,
    /// What it holds, as a sentence.
    pub description: &'static str,
    /// Whether some rows have no value in it.
    pub may_be_empty: bool,
    /// Whether it is there only for an instance with units.
    pub needs_units: bool,
}

/// What the values of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColumnKind {
    Text,
    Count,
    Money,
    /// A length or a coordinate.
    Length,
}

impl Column {
    pub(super) const fn new(
        name: &'static str,
        kind: ColumnKind,
        description: &'static str,
    ) -> Self {
        Self { name, kind, description, may_be_empty: false, needs_units: false }
    }

    const fn or_empty(self) -> Self {
        Self { may_be_empty: true, ..self }
    }

    const fn with_units(self) -> Self {
        Self { needs_units: true, ..self }
    }
}

/// The columns of `all` that a result has, which depends on whether its instance has units.
pub(super) fn in_use(all: &'static [Column], has_units: bool) -> &'static [Column] {
    let count = all.iter().take_while(|column| has_units || !column.needs_units).count();
    &all[..count]
}

const BID: Column = Column::new("bid", Count, "The bid's position among the bids, from 1.");
const COMPANY: Column = Column::new("company", Text, "The company that made the bid.").or_empty();
const AIRPORT_COST: Column = Column::new("airport_cost", Money, "The bid's price of one airport.");
const MAX_AIRPORTS: Column =
    Column::new("max_airports", Count, "The most airports that the company can build.");
const STATUS: Column = Column::new("status", Text, "`ok`, `infeasible` or `invalid`.");
const NOTE: Column = Column::new("note", Text, "Why the bid has no total.").or_empty();
const TOTAL: Column =
    Column::new("total", Money, "The cost of the bid's cheapest plan: its airports and its roads.");
const AIRPORTS: Column = Column::new("airports", Count, "How many airports the plan builds.");
const ROAD_LENGTH: Column =
    Column::new("road_length", Length, "The length of all roads that the plan builds.");
const ROAD_PRICE: Column =
    Column::new("road_price", Money, "The bid's own road price, or else the instance's.")
        .with_units();
const ROAD_COST: Column =
    Column::new("road_cost", Money, "The cost of all roads, rounded once, half up.").with_units();
const CURRENCY: Column = Column::new("currency", Text, "The currency of all money.").with_units();
pub(super) const INSTANCE_ID: Column =
    Column::new("instance_id", Text, "The id of the instance, which fixes the map and its units.");

/// A row for each bid.
pub(crate) const QUOTE: &[Column] = &[
    COMPANY,
    AIRPORT_COST.or_empty(),
    MAX_AIRPORTS.or_empty(),
    STATUS,
    TOTAL.or_empty(),
    AIRPORTS.or_empty(),
    ROAD_LENGTH.or_empty(),
    NOTE,
    ROAD_PRICE.or_empty(),
    ROAD_COST.or_empty(),
    CURRENCY,
];

/// A row for each of the cheapest bids.
pub(crate) const RANKING: &[Column] = &[
    Column::new("rank", Count, "The bid's place, from 1. Equal totals share a rank."),
    BID,
    COMPANY,
    AIRPORT_COST,
    MAX_AIRPORTS,
    TOTAL,
    AIRPORTS,
    ROAD_LENGTH,
    Column::new(
        "price_to_win",
        Money,
        "The highest price of an airport at which this bid is cheaper than every other. It is \
         empty if there is no such price, or no other feasible bid.",
    )
    .or_empty(),
    INSTANCE_ID,
    ROAD_PRICE,
    ROAD_COST,
    CURRENCY,
];

/// A row for each bid that has no rank, in the workbook of an award.
pub(super) const LEFT_OUT: &[Column] = &[
    BID,
    COMPANY,
    AIRPORT_COST.or_empty(),
    MAX_AIRPORTS.or_empty(),
    STATUS,
    NOTE,
    ROAD_PRICE.or_empty(),
];

/// A row for each airport, and then one for each road.
pub(crate) const PLAN: &[Column] = &[
    Column::new("kind", Text, "`airport` or `road`."),
    Column::new("name", Text, "The town that gets the airport, or where the road starts.")
        .or_empty(),
    Column::new("x", Length, "That town's x."),
    Column::new("y", Length, "That town's y."),
    Column::new("end_name", Text, "The town where the road ends.").or_empty(),
    Column::new("end_x", Length, "That town's x.").or_empty(),
    Column::new("end_y", Length, "That town's y.").or_empty(),
    Column::new("cost", Money, "The cost of this airport or road. The rows add up to the total."),
    Column::new("wkt", Text, "The airport as a `POINT`, or the road as a `LINESTRING`."),
];

/// A row for each range of prices in which the plan stays the same.
pub(crate) const CURVE: &[Column] = &[
    Column::new(
        "from_airport_cost",
        Money,
        "The row holds from this price of an airport up to that of the next row.",
    ),
    AIRPORTS,
    ROAD_LENGTH,
    ROAD_COST,
];

/// A row for each instance. One that cannot be described has only its id and its names.
pub(crate) const INSTANCE: &[Column] = &[
    Column::new("id", Text, INSTANCE_ID.description),
    Column::new("names", Text, "The names that point at the instance.").or_empty(),
    Column::new("town_count", Count, "How many towns it has.").or_empty(),
    Column::new("region_count", Count, "How many regions it has.").or_empty(),
    Column::new("min_airports", Count, "The fewest airports that any plan needs.").or_empty(),
    Column::new("length_unit", Text, "The unit of all lengths.").or_empty().with_units(),
    Column::new("length_decimals", Count, "How many decimals a length has.")
        .or_empty()
        .with_units(),
    CURRENCY.or_empty(),
    Column::new("money_decimals", Count, "How many decimals money has.").or_empty().with_units(),
    Column::new("road_price", Money, "The road price for bids that bring none of their own.")
        .or_empty()
        .with_units(),
    Column::new("road_price_per", Count, "How many length units a road price buys.")
        .or_empty()
        .with_units(),
];
