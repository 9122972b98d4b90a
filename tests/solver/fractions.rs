//! What a bid costs on a map with units, found by pricing every number of roads in exact fractions.

use spanquote::model::{Bid, INFEASIBLE, INVALID, Map, Quote, Units};

use crate::oracle::Oracle;

/// The highest valid price of an airport or of road.
pub const MAX_PRICE: i64 = 1_000_000_000_000;

/// An exact amount of money. All amounts of one tender have the same denominator.
#[derive(Clone, Copy, Debug)]
pub struct Fraction {
    pub numerator: i128,
    pub denominator: i128,
}

impl Fraction {
    pub fn floor(self) -> i128 {
        self.numerator / self.denominator
    }

    pub fn rounded_half_up(self) -> i128 {
        self.floor() + i128::from(2 * self.remainder() >= self.denominator)
    }

    pub fn is_whole(self) -> bool {
        self.remainder() == 0
    }

    pub fn ends_in_a_half(self) -> bool {
        2 * self.remainder() == self.denominator
    }

    fn remainder(self) -> i128 {
        self.numerator % self.denominator
    }
}

/// A quote in a form that a test can build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Cost { total: i64, airports: u32, road_length: i64, road_cost: i64 },
    Infeasible { min_airports: u32 },
    BreaksARule,
    TotalTooLarge,
}

impl Answer {
    pub fn of(quote: &Quote) -> Self {
        match quote {
            Quote::Cost(cost) => Self::Cost {
                total: cost.total,
                airports: cost.airports,
                road_length: cost.road_length,
                road_cost: cost.road_cost,
            },
            Quote::Infeasible { min_airports, .. } => {
                Self::Infeasible { min_airports: *min_airports }
            }
            Quote::Invalid { message, .. } if message.contains("63 bits") => Self::TotalTooLarge,
            Quote::Invalid { .. } => Self::BreaksARule,
            other => panic!("{other:?}"),
        }
    }

    pub fn total(self) -> Option<i64> {
        match self {
            Self::Cost { total, .. } => Some(total),
            _ => None,
        }
    }

    /// The answer as a column of totals has it.
    pub fn in_a_column(self) -> i64 {
        match self {
            Self::Cost { total, .. } => total,
            Self::Infeasible { .. } => INFEASIBLE,
            Self::BreaksARule | Self::TotalTooLarge => INVALID,
        }
    }
}

/// A map's forest and its units.
pub struct Pricing {
    pub oracle: Oracle,
    units: Option<Units>,
}

impl Pricing {
    pub fn new(map: &Map) -> Self {
        Self { oracle: Oracle::new(map), units: map.units() }
    }

    /// How many steps of road a road price buys.
    pub fn steps_per_price(&self) -> i128 {
        let Some(units) = self.units else { return 1 };
        i128::from(units.road_price_per()) * 10_i128.pow(units.length_decimals())
    }

    /// What `length` costs a bid with this `road_price`, unless that price is invalid or missing.
    pub fn road_cost(&self, road_price: i64, length: i64) -> Option<Fraction> {
        let price = match (self.units, road_price) {
            (None, 0) => 1,
            (Some(units), 0) => units.road_price()?,
            (Some(_), 1..=MAX_PRICE) => road_price,
            _ => return None,
        };
        let numerator = i128::from(price) * i128::from(length);
        Some(Fraction { numerator, denominator: self.steps_per_price() })
    }

    pub fn answer(&self, bid: &Bid) -> Answer {
        let has_road_price = self.road_cost(bid.road_price, 0).is_some();
        if !(has_road_price && (1..=MAX_PRICE).contains(&bid.airport_cost) && bid.max_airports > 0)
        {
            return Answer::BreaksARule;
        }

        let exact_total = |built: usize| {
            let roads = self.road_cost(bid.road_price, self.length_of(built)).unwrap();
            let airports = i128::from(bid.airport_cost) * i128::from(self.airports_with(built));
            Fraction { numerator: roads.numerator + airports * roads.denominator, ..roads }
        };
        // Of equally cheap plans, the first one tried stays, and that has the fewest airports.
        let cheapest = (0..=self.oracle.forest.len())
            .rev()
            .filter(|&built| i64::from(self.airports_with(built)) <= bid.max_airports)
            .min_by_key(|&built| exact_total(built).numerator);
        let Some(built) = cheapest else {
            return Answer::Infeasible { min_airports: self.oracle.min_airports() };
        };

        let Ok(total) = i64::try_from(exact_total(built).rounded_half_up()) else {
            return Answer::TotalTooLarge;
        };
        let airports = self.airports_with(built);
        let road_cost = total - bid.airport_cost * i64::from(airports);
        Answer::Cost { total, airports, road_length: self.length_of(built), road_cost }
    }

    /// The answer to `bid` at another price of an airport.
    pub fn answer_at(&self, airport_cost: i64, bid: &Bid) -> Answer {
        self.answer(&Bid::new(airport_cost, bid.max_airports).with_road_price(bid.road_price))
    }

    fn length_of(&self, built: usize) -> i64 {
        self.oracle.forest[..built].iter().map(|road| road.0).sum()
    }

    fn airports_with(&self, built: usize) -> u32 {
        (self.oracle.towns - built) as u32
    }
}
