//! The prefix table, and the lookup that answers a bid.

use std::hint::select_unpredictable;

use super::{
    SortedTowns, both, forest,
    index::{BATCH, Index},
    roads, with_two_threads,
};
use crate::model::{
    BadBid, Bid, BidColumns, BidRef, Cost, INFEASIBLE, INVALID, MAX_AIRPORT_COST, Map, MapError,
    Quote, Terms,
};

/// The most rows that [`Table::quote_each`] takes: few enough to cost a lone bid little.
pub(crate) const ROW_BATCH: usize = 32;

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
        Self::build_beside(map, None, || ()).map(|(table, ())| table)
    }

    /// The same, and if the map is valid, runs `other` on the core that Kruskal leaves idle.
    pub(crate) fn build_beside<T: Send>(
        map: &Map,
        sorted: Option<SortedTowns>,
        other: impl FnOnce() -> T + Send,
    ) -> Result<(Self, T), MapError> {
        with_two_threads(map.places(), || {
            let (towns, links) = (map.points().len(), roads::candidates(map, sorted)?);
            let table = move || {
                let lengths = forest::lengths(towns, &links);
                drop(links);
                Self::from_lengths(towns as u32, &lengths)
            };
            Ok(both(table, other))
        })
    }

    /// `lengths` must not fall, and must be fewer than `towns`.
    pub(crate) fn from_lengths(towns: u32, lengths: &[u32]) -> Self {
        let steps = lengths.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let count = steps + usize::from(!lengths.is_empty());
        let (mut distinct, mut roads_within) = (Index::zeroed_keys(count), vec![0; count + 1]);
        let (mut rank, mut previous) = (0, lengths.first().copied().unwrap_or(0));
        for (&length, roads) in lengths.iter().zip(1..) {
            rank += usize::from(length != previous);
            (distinct[rank], roads_within[rank + 1], previous) = (length, roads, length);
        }

        let mut total = 0;
        let sums = lengths.iter().map(|&length| {
            total += u64::from(length);
            total
        });
        let prefix = std::iter::once(0).chain(sums).collect();
        Self { towns, distinct_lengths: Index::new(distinct).compact(), roads_within, prefix }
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
        let numbers = |(&cost, &cap)| (number(cost), number(cap));
        let batches = airport_costs.chunks(BATCH).zip(max_airports.chunks(BATCH));
        let batches = batches.map(|(costs, caps)| costs.iter().zip(caps).map(numbers));
        let (mut ahead, mut counts, mut totals) = (batches.clone(), [0; BATCH], [0; BATCH]);
        if let Some(first) = ahead.next() {
            self.count_roads(first, &mut counts, |_| ());
        }
        for bids in batches {
            // Reading the sums is the longest wait, so the next batch is searched meanwhile.
            let needed = counts;
            if let Some(next) = ahead.next() {
                self.count_roads(next, &mut counts, |at| prefetch(self.sum(needed[at % BATCH])));
            }
            let totals = &mut totals[..bids.len()];
            for ((total, &roads), (cost, cap)) in totals.iter_mut().zip(&needed).zip(bids) {
                let road_length = *self.sum(roads) as i64;
                *total = Terms::new(cost, cap)
                    .map_or(INVALID, |terms| self.total(terms, roads, road_length));
            }
            consume(totals);
        }
    }

    /// Answers up to [`ROW_BATCH`] rows, in order.
    #[inline]
    pub(crate) fn quote_each(&self, bids: &[BidRef], mut answer: impl FnMut(BidRef, Quote)) {
        let mut counts = [0; ROW_BATCH];
        let terms = bids.iter().map(|bid| (bid.airport_cost, bid.max_airports));
        self.count_roads(terms, &mut counts, |_| ());
        counts[..bids.len()].iter().for_each(|&roads| prefetch(self.sum(roads)));
        for (&bid, roads) in bids.iter().zip(counts) {
            answer(bid, self.outcome(bid.terms(), roads, *self.sum(roads) as i64));
        }
    }

    /// How many roads each price and cap needs. For `other`, see [`Index::count_each_beside`].
    #[inline(always)]
    fn count_roads(
        &self,
        bids: impl ExactSizeIterator<Item = (i64, i64)> + Clone,
        counts: &mut [u32],
        other: impl FnMut(usize),
    ) {
        let counts = &mut counts[..bids.len()];
        for (price, (airport_cost, _)) in counts.iter_mut().zip(bids.clone()) {
            *price = as_length(airport_cost as u64);
        }
        self.distinct_lengths.count_each_beside(counts, other);
        for (count, (_, max_airports)) in counts.iter_mut().zip(bids) {
            *count = self.roads_needed(*count, max_airports as u64);
        }
    }

    /// The length of so many roads, or of all if there are fewer.
    #[inline]
    fn sum(&self, roads: u32) -> &u64 {
        &self.prefix[roads.min(self.roads()) as usize]
    }

    #[inline]
    fn outcome(&self, terms: Result<Terms, BadBid>, roads: u32, road_length: i64) -> Quote {
        match terms {
            Ok(_) if roads > self.roads() => {
                Quote::Infeasible { min_airports: self.min_airports() }
            }
            Ok(terms) => cost(terms, (self.towns - roads, road_length))
                .map_or_else(|| Quote::invalid(BadBid::TotalTooLarge), Quote::Cost),
            Err(cause) => Quote::invalid(cause),
        }
    }

    /// Whether a bid is feasible is a coin toss to the processor, so this does not branch on it.
    #[inline]
    fn total(&self, terms: Terms, roads: u32, road_length: i64) -> i64 {
        let total = cost(terms, (self.towns - roads, road_length)).map_or(INVALID, |c| c.total);
        select_unpredictable(roads > self.roads(), INFEASIBLE, total)
    }

    #[inline]
    pub(crate) fn quote_terms(&self, terms: Result<Terms, BadBid>) -> Quote {
        match terms.ok().and_then(|terms| self.roads_built(terms)) {
            Some(built) => self.outcome(terms, built, self.parts(built).1),
            None => self.outcome(terms, self.roads() + 1, 0),
        }
    }

    /// How many roads the cheapest plan has, if there is a plan.
    #[inline]
    pub(super) fn roads_built(&self, terms: Terms) -> Option<u32> {
        let rank = self.distinct_lengths.count_at_most(as_length(terms.airport_cost()));
        Some(self.roads_needed(rank, terms.max_airports())).filter(|&needed| needed <= self.roads())
    }

    /// `rank` is how many distinct lengths are at most the price.
    #[inline]
    fn roads_needed(&self, rank: u32, max_airports: u64) -> u32 {
        let forced = u64::from(self.towns).saturating_sub(max_airports) as u32;
        self.roads_within[rank as usize].max(forced)
    }

    /// Whether the total of some valid bid might not fit in 63 bits. It takes millions of towns.
    pub(crate) fn may_overflow(&self) -> bool {
        let highest = Terms::new(MAX_AIRPORT_COST, 1).ok();
        highest.and_then(|terms| cost(terms, (self.towns, self.parts(self.roads()).1))).is_none()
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
        towns.saturating_mul(32).saturating_add(1024)
    }
}

/// `None` if the total does not fit.
#[inline]
fn cost(terms: Terms, (airports, road_length): (u32, i64)) -> Option<Cost> {
    let total = (terms.airport_cost() as i64).checked_mul(airports.into())?;
    Some(Cost { total: total.checked_add(road_length)?, airports, road_length })
}

/// Starts to fetch `place` into the cache, where the processor has a safe way to ask.
#[inline]
fn prefetch(place: &u64) {
    #[cfg(target_arch = "x86_64")]
    safe_arch::prefetch_t0(place);
    #[cfg(not(target_arch = "x86_64"))]
    let _ = place;
}

/// A price above every possible length compares as the longest does.
fn as_length(price: u64) -> u32 {
    price.min(u32::MAX.into()) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_total_beyond_63_bits_is_an_invalid_bid() {
        let table = Table::from_lengths(10_000_000, &[]);
        assert!(table.may_overflow() && !Table::from_lengths(9_000_000, &[]).may_overflow());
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
