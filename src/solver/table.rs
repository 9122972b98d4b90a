//! The prefix table, and the lookup that answers a bid.

use std::hint::select_unpredictable;

use super::{
    forest,
    index::{BATCH, Index},
    roads,
};
use crate::model::{
    BadBid, Bid, BidColumns, Cost, INFEASIBLE, INVALID, Map, MapError, Quote, Terms,
};

/// The road lengths of a map's minimum spanning forest, with their prefix sums. It never changes,
/// so any number of threads can share it.
///
/// With N towns, a bid with price B and cap H builds the shortest
/// `max(number of roads no longer than B, N - H)` roads, and an airport for every network left.
///
/// ```
/// use spanquote::model::{Bid, Map, Town};
/// use spanquote::solver::Table;
///
/// let mut map = Map::new();
/// for x in [0, 4, 10] {
///     map.add_town(&Town::new(x, 0));
/// }
/// let cost = Table::build(&map)?.quote(&Bid::new(5, 3)).cost().unwrap();
/// assert_eq!((cost.road_length, cost.airports, cost.total), (4, 2, 14));
/// # Ok::<(), spanquote::model::MapError>(())
/// ```
#[derive(Debug)]
pub struct Table {
    towns: u32,
    distinct_lengths: Index,
    /// How many roads have one of the k shortest distinct lengths.
    roads_within: Vec<u32>,
    /// The total length of the k shortest roads. Under 2^31 lengths of 32 bits cannot overflow.
    prefix: Vec<u64>,
}

impl Table {
    /// Checks `map` and builds its table, in O((N + M) log N) at worst, on up to two threads.
    pub fn build(map: &Map) -> Result<Self, MapError> {
        let towns = map.points().len();
        let lengths = forest::lengths(towns, &roads::candidates(map)?);
        Ok(Self::from_lengths(towns as u32, &lengths))
    }

    /// `lengths` must not fall, and must be fewer than `towns`.
    pub(crate) fn from_lengths(towns: u32, lengths: &[u32]) -> Self {
        let mut distinct = Vec::new();
        let mut roads_within = vec![0];
        let mut roads = 0;
        for equal in lengths.chunk_by(|a, b| a == b) {
            roads += equal.len() as u32;
            distinct.push(equal[0]);
            roads_within.push(roads);
        }
        roads_within.shrink_to_fit();

        let mut total = 0;
        let sums = lengths.iter().map(|&length| {
            total += u64::from(length);
            total
        });
        let prefix = std::iter::once(0).chain(sums).collect();
        Self { towns, distinct_lengths: Index::new(distinct), roads_within, prefix }
    }

    /// The fewest airports that any plan needs.
    pub fn min_airports(&self) -> u32 {
        self.towns - self.roads()
    }

    /// Answers one bid, in O(log N) at worst.
    pub fn quote(&self, bid: &Bid) -> Quote {
        self.quote_terms(bid.terms())
    }

    /// Each bid's total, or [`INFEASIBLE`] or [`INVALID`]. Several times as fast as
    /// [`quote`](Self::quote) in a loop.
    pub fn totals(&self, bids: &BidColumns) -> Vec<i64> {
        let mut totals = Vec::with_capacity(bids.len());
        self.each_batch_of_totals(
            bids.airport_costs(),
            bids.max_airports(),
            |n| n,
            |batch| {
                totals.extend_from_slice(batch);
            },
        );
        totals
    }

    /// [`totals`](Self::totals) for columns of any form that `number` can read, such as bytes
    /// from the wire, handed on in batches that are still in the first-level cache.
    #[inline]
    pub(crate) fn each_batch_of_totals<T: Copy>(
        &self,
        airport_costs: &[T],
        max_airports: &[T],
        number: impl Fn(T) -> i64,
        mut consume: impl FnMut(&[i64]),
    ) {
        let mut prices = [0; BATCH];
        let mut totals = [0; BATCH];
        for (costs, caps) in airport_costs.chunks(BATCH).zip(max_airports.chunks(BATCH)) {
            for (price, &cost) in prices.iter_mut().zip(costs) {
                *price = as_length(number(cost) as u64);
            }
            let ranks = self.distinct_lengths.count_at_most(&prices);
            for (((total, &rank), &cost), &cap) in
                totals.iter_mut().zip(&ranks).zip(costs).zip(caps)
            {
                *total = Terms::new(number(cost), number(cap))
                    .map_or(INVALID, |terms| self.total(terms, rank));
            }
            consume(&totals[..costs.len()]);
        }
    }

    /// Whether a bid is feasible is a coin toss to the processor, so this does not branch on it.
    #[inline]
    fn total(&self, terms: Terms, rank: u32) -> i64 {
        let needed = self.roads_needed(terms, rank);
        let total = self.cost(terms, needed.min(self.roads())).map_or(INVALID, |cost| cost.total);
        select_unpredictable(needed > self.roads(), INFEASIBLE, total)
    }

    #[inline]
    pub(crate) fn quote_terms(&self, terms: Result<Terms, BadBid>) -> Quote {
        match terms.map(|terms| (terms, self.roads_built(terms))) {
            Ok((terms, Some(built))) => self
                .cost(terms, built)
                .map_or_else(|| Quote::invalid(BadBid::TotalTooLarge), Quote::Cost),
            Ok((_, None)) => Quote::Infeasible { min_airports: self.min_airports() },
            Err(cause) => Quote::invalid(cause),
        }
    }

    /// How many roads the cheapest plan has, if there is a plan.
    #[inline]
    pub(super) fn roads_built(&self, terms: Terms) -> Option<u32> {
        let [rank] = self.distinct_lengths.count_at_most(&[as_length(terms.airport_cost())]);
        Some(self.roads_needed(terms, rank)).filter(|&needed| needed <= self.roads())
    }

    /// `rank` is how many distinct lengths are at most the price.
    #[inline]
    fn roads_needed(&self, terms: Terms, rank: u32) -> u32 {
        let forced = u64::from(self.towns).saturating_sub(terms.max_airports()) as u32;
        self.roads_within[rank as usize].max(forced)
    }

    /// `None` if the total does not fit.
    #[inline]
    fn cost(&self, terms: Terms, built: u32) -> Option<Cost> {
        let (airports, road_length) = self.parts(built);
        let total = (terms.airport_cost() as i64).checked_mul(airports.into())?;
        Some(Cost { total: total.checked_add(road_length)?, airports, road_length })
    }

    /// The airports and the road length of the plan with the `built` shortest roads.
    #[inline]
    pub(super) fn parts(&self, built: u32) -> (u32, i64) {
        (self.towns - built, self.prefix[built as usize] as i64)
    }

    pub(super) fn towns(&self) -> u32 {
        self.towns
    }

    fn roads(&self) -> u32 {
        self.prefix.len() as u32 - 1
    }

    /// The forest's road lengths, rising.
    pub(crate) fn lengths(&self) -> impl ExactSizeIterator<Item = u32> {
        self.prefix.windows(2).map(|pair| (pair[1] - pair[0]) as u32)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.distinct_lengths.heap_bytes()
            + size_of_val(&self.roads_within[..])
            + size_of_val(&self.prefix[..])
    }

    /// An upper bound on [`heap_bytes`](Self::heap_bytes) for a map of this many towns.
    pub(crate) fn max_heap_bytes(towns: usize) -> usize {
        towns.saturating_mul(32).saturating_add(64)
    }
}

/// A price above every possible length compares as the longest does.
fn as_length(price: u64) -> u32 {
    price.min(u32::MAX.into()) as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::MAX_AIRPORT_COST;

    #[test]
    fn a_total_beyond_63_bits_is_an_invalid_bid() {
        let table = Table::from_lengths(10_000_000, &[]);
        let highest = i64::MAX / 10_000_000;
        let bids = [highest, highest + 1, MAX_AIRPORT_COST].map(|price| (price, i64::MAX));
        assert_eq!(
            table.totals(&bids.into_iter().collect()),
            [highest * 10_000_000, INVALID, INVALID]
        );
        assert_eq!(
            table.quote(&Bid::new(highest + 1, i64::MAX)),
            Quote::invalid(BadBid::TotalTooLarge)
        );
    }
}
