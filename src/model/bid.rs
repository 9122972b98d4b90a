//! Bids and their quotes.

use super::MAX_NAME_BYTES;

/// The highest valid price of an airport.
pub const MAX_AIRPORT_COST: i64 = 1_000_000_000_000;
/// In a column of totals: no plan stays within the bid's cap.
pub const INFEASIBLE: i64 = -1;
/// In a column of totals: the bid breaks a rule.
pub const INVALID: i64 = -2;

/// One company's offer, as given: it may be invalid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bid {
    /// Only a label; at most [`MAX_NAME_BYTES`].
    pub company: String,
    /// The price of one airport: 1 to [`MAX_AIRPORT_COST`].
    pub airport_cost: i64,
    /// The most airports that the company can build: 1 or more.
    pub max_airports: i64,
}

impl Bid {
    /// A bid without a company.
    pub fn new(airport_cost: i64, max_airports: i64) -> Self {
        Self { company: String::new(), airport_cost, max_airports }
    }

    /// The same bid, made by this company.
    pub fn by(self, company: impl Into<String>) -> Self {
        Self { company: company.into(), ..self }
    }

    pub(crate) fn terms(&self) -> Result<Terms, BadBid> {
        self.borrowed().terms()
    }

    pub(crate) fn borrowed(&self) -> BidRef<'_> {
        let Self { ref company, airport_cost, max_airports } = *self;
        BidRef { company, airport_cost, max_airports }
    }
}

/// A [`Bid`] whose company is still in the buffer that brought it.
#[derive(Clone, Copy, Default)]
pub(crate) struct BidRef<'a> {
    pub company: &'a str,
    pub airport_cost: i64,
    pub max_airports: i64,
}

impl BidRef<'_> {
    pub fn to_bid(self) -> Bid {
        Bid::new(self.airport_cost, self.max_airports).by(self.company)
    }

    #[inline]
    pub fn terms(self) -> Result<Terms, BadBid> {
        if self.company.len() > MAX_NAME_BYTES {
            return Err(BadBid::Company(self.company.len()));
        }
        Terms::new(self.airport_cost, self.max_airports)
    }
}

/// Bids without companies, as two arrays of equal length: the fast form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BidColumns {
    airport_costs: Vec<i64>,
    max_airports: Vec<i64>,
}

impl BidColumns {
    /// No bids, and room for `count`.
    pub fn with_capacity(count: usize) -> Self {
        Self { airport_costs: Vec::with_capacity(count), max_airports: Vec::with_capacity(count) }
    }

    /// Appends a bid.
    #[inline]
    pub fn push(&mut self, airport_cost: i64, max_airports: i64) {
        self.airport_costs.push(airport_cost);
        self.max_airports.push(max_airports);
    }

    /// How many bids there are.
    pub fn len(&self) -> usize {
        self.airport_costs.len()
    }

    /// Whether there are no bids.
    pub fn is_empty(&self) -> bool {
        self.airport_costs.is_empty()
    }

    /// Each bid's price of one airport.
    pub fn airport_costs(&self) -> &[i64] {
        &self.airport_costs
    }

    /// Each bid's cap.
    pub fn max_airports(&self) -> &[i64] {
        &self.max_airports
    }
}

/// Collects `(airport_cost, max_airports)` pairs.
impl FromIterator<(i64, i64)> for BidColumns {
    fn from_iter<I: IntoIterator<Item = (i64, i64)>>(bids: I) -> Self {
        let (airport_costs, max_airports) = bids.into_iter().unzip();
        Self { airport_costs, max_airports }
    }
}

/// A price and a cap that are both within their rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    airport_cost: u64,
    max_airports: u64,
}

impl Terms {
    #[inline]
    pub fn new(airport_cost: i64, max_airports: i64) -> Result<Self, BadBid> {
        if !(1..=MAX_AIRPORT_COST).contains(&airport_cost) {
            return Err(BadBid::AirportCost(airport_cost));
        }
        if max_airports < 1 {
            return Err(BadBid::MaxAirports(max_airports));
        }
        Ok(Self { airport_cost: airport_cost as u64, max_airports: max_airports as u64 })
    }

    pub fn airport_cost(self) -> u64 {
        self.airport_cost
    }

    pub fn max_airports(self) -> u64 {
        self.max_airports
    }
}

/// Why a bid is invalid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadBid {
    #[error("airport_cost is {0}; it must be from 1 to {MAX_AIRPORT_COST}")]
    AirportCost(i64),
    #[error("max_airports is {0}; it must be 1 or more")]
    MaxAirports(i64),
    #[error("the company's name has {0} bytes; the limit is {MAX_NAME_BYTES}")]
    Company(usize),
    #[error("the total does not fit in 63 bits; use a larger unit for prices and coordinates")]
    TotalTooLarge,
}

/// The cheapest plan for a bid. Of two equally cheap plans, it is the one with fewer airports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// `road_length + airport_cost * airports`.
    pub total: i64,
    /// How many airports are built.
    pub airports: u32,
    /// The length of all roads built.
    pub road_length: i64,
}

/// The answer to a bid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quote {
    /// The bid is feasible.
    Cost(Cost),
    /// No plan stays within the bid's cap.
    #[non_exhaustive]
    Infeasible {
        /// The smallest cap that would do.
        min_airports: u32,
    },
    /// The bid breaks a rule.
    #[non_exhaustive]
    Invalid {
        /// Which rule, and with what value.
        message: String,
    },
}

impl Quote {
    /// The cost, if the bid is feasible.
    pub fn cost(&self) -> Option<Cost> {
        match self {
            Self::Cost(cost) => Some(*cost),
            Self::Infeasible { .. } | Self::Invalid { .. } => None,
        }
    }

    pub(crate) fn invalid(cause: BadBid) -> Self {
        Self::Invalid { message: cause.to_string() }
    }
}
