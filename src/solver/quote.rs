//! From a bid to its quote.
//!
//! Every bid takes the same three steps, whether it comes alone, as a row or in columns.
//! [`Table::price`] is the one loop that takes the last two.
//!
//! 1. [`Terms::new`] checks its numbers.
//! 2. [`Table::choose_roads`] looks up how many of the forest's roads it builds.
//! 3. [`Terms::cost_of`] prices those roads, and the airports that are still needed.

use std::hint::select_unpredictable;

use super::{index::LOOKUP_BATCH, table::Table};
use crate::model::{
    BadBid, Bid, BidColumns, BidRef, Cost, INFEASIBLE, INVALID, MAX_AIRPORT_COST, Money, Quote,
    Terms, Units,
};

/// How many rows are looked up together. A stream may send one bid at a time, and that bid pays for
/// setting up a whole batch, so this is smaller than the batch of columns.
const ROW_BATCH: usize = 32;

impl Table {
    /// Answers one bid, in O(log N) at worst.
    ///
    /// ```
    /// use spanquote::model::{Bid, Map, Town, Units};
    /// use spanquote::solver::Table;
    ///
    /// // Two towns are 18.25 km apart, and a kilometre of road costs 400,000.00 euros.
    /// let mut map = Map::new();
    /// map.add_town(&Town::new(0, 0));
    /// map.add_town(&Town::new(1825, 0));
    /// map.set_units(Units::new("km", 2, "EUR", 2)?.with_road_price(40_000_000)?);
    /// let table = Table::build(&map)?;
    ///
    /// // At 6,149,999.50 euros, a second airport is cheaper than the road.
    /// let bid = Bid::new(614_999_950, 2);
    /// assert_eq!(table.quote(&bid).cost().unwrap().airports, 2);
    ///
    /// // A company that builds a kilometre for 300,000.00 builds the road.
    /// let cost = table.quote(&bid.with_road_price(30_000_000)).cost().unwrap();
    /// assert_eq!((cost.airports, cost.road_cost, cost.total), (1, 547_500_000, 1_162_499_950));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn quote(&self, bid: &Bid) -> Quote {
        self.quote_terms(bid.terms(self.units()))
    }

    /// Each bid's total, or [`INFEASIBLE`] or [`INVALID`]. Several times as fast as
    /// [`quote`](Self::quote) in a loop.
    ///
    /// ```
    /// use spanquote::model::{INFEASIBLE, INVALID, Map, Town};
    /// use spanquote::solver::Table;
    ///
    /// let mut map = Map::new();
    /// for (x, y) in [(0, 0), (4, 0), (9, 9)] {
    ///     map.add_town(&Town::new(x, y));
    /// }
    /// let bids = [(3, 3), (5, 3), (5, 1), (0, 3)].into_iter().collect();
    /// assert_eq!(Table::build(&map)?.totals(&bids), [9, 14, INFEASIBLE, INVALID]);
    /// # Ok::<(), spanquote::model::MapError>(())
    /// ```
    pub fn totals(&self, bids: &BidColumns) -> Vec<i64> {
        let mut totals = vec![0; bids.len()];
        self.price_columns(bids, &mut totals, |cost| cost.total);
        totals
    }

    /// Sets each bid's place in `answers` to what `keep` takes from its cost. For a bid that has
    /// none, the total is [`INFEASIBLE`] or [`INVALID`], and the other numbers are 0.
    pub(crate) fn price_columns<Answer>(
        &self,
        bids: &BidColumns,
        answers: &mut [Answer],
        keep: impl Fn(Cost) -> Answer,
    ) {
        // Each arm gets its own copy of the loop, so bids without units pay nothing for them. That
        // saves a server about 6% of its time for columns.
        match (self.units(), bids.road_prices()) {
            (None, []) => self.price_columns_in(None, bids, &[], answers, keep),
            (units, prices) => self.price_columns_in(units.as_ref(), bids, prices, answers, keep),
        }
    }

    #[inline(always)]
    fn price_columns_in<Answer>(
        &self,
        units: Option<&Units>,
        bids: &BidColumns,
        road_prices: &[i64],
        answers: &mut [Answer],
        keep: impl Fn(Cost) -> Answer,
    ) {
        let mut own_road_prices = road_prices.chunks(LOOKUP_BATCH);
        let batches =
            bids.airport_costs().chunks(LOOKUP_BATCH).zip(bids.max_airports().chunks(LOOKUP_BATCH));
        for ((airport_costs, max_airports), answers) in
            batches.zip(answers.chunks_mut(LOOKUP_BATCH))
        {
            let road_prices = own_road_prices.next().unwrap_or(&[0; LOOKUP_BATCH]);
            let numbers = airport_costs.iter().zip(max_airports).zip(road_prices);
            let terms = numbers.map(|((&airport_cost, &max_airports), &road_price)| {
                Terms::new(airport_cost, max_airports, road_price, units)
            });
            let roads = &mut [0; LOOKUP_BATCH];
            for (answer, priced) in answers.iter_mut().zip(self.price(terms, roads)) {
                *answer = keep(priced.in_columns());
            }
        }
    }

    /// Hands each of `bids` to `answer` with its quote, in order. Only an invalid bid allocates.
    #[inline]
    pub(crate) fn quote_each<'a>(
        &self,
        bids: impl IntoIterator<Item = BidRef<'a>>,
        mut answer: impl FnMut(BidRef<'a>, Quote),
    ) {
        let mut bids = bids.into_iter();
        let mut batch = [BidRef::default(); ROW_BATCH];
        loop {
            let mut count = 0;
            for bid in bids.by_ref().take(ROW_BATCH) {
                batch[count] = bid;
                count += 1;
            }
            let terms = batch[..count].iter().map(|bid| bid.terms(self.units()));
            for (&bid, priced) in batch.iter().zip(self.price(terms, &mut [0; ROW_BATCH])) {
                answer(bid, priced.into_quote(self));
            }
            if count < ROW_BATCH {
                return;
            }
        }
    }

    /// Answers one bid, given the result of its check.
    pub(super) fn quote_terms(&self, terms: Result<Terms, BadBid>) -> Quote {
        let [roads] = self.choose_roads([terms].into_iter());
        self.price_with(terms, roads).into_quote(self)
    }

    /// Prices up to `N` bids. `roads` is room for how many each builds.
    #[inline(always)]
    fn price<const N: usize>(
        &self,
        bids: impl Iterator<Item = Result<Terms, BadBid>> + Clone,
        roads: &mut [u32; N],
    ) -> impl Iterator<Item = Priced> {
        *roads = self.choose_roads(bids.clone());
        bids.zip(&*roads).map(|(terms, &roads)| self.price_with(terms, roads))
    }

    /// Looks up how many roads each of up to `N` bids builds. If the forest has fewer, the bid is
    /// infeasible. The number for an invalid bid means nothing.
    ///
    /// Each step is taken for all bids before the next, so that their cache misses overlap.
    #[inline(always)]
    pub(super) fn choose_roads<const N: usize>(
        &self,
        bids: impl Iterator<Item = Result<Terms, BadBid>>,
    ) -> [u32; N] {
        const { assert!(N <= 256, "a bid's slot must fit in one byte") };
        let mut built = [0; N];
        // For the bids that need a lookup: each one's slot in `built`, and the length to look up.
        let mut lookup_slots = [0_u8; N];
        let mut lookup_values = [0; N];
        let mut lookup_count = 0;
        // With `enumerate`, the compiler passes each bid through memory, and columns take 10% longer.
        for (terms, slot) in bids.zip(0..N) {
            let Ok(terms) = terms else { continue };
            // A bid builds the roads that cost no more than an airport, or as many as its cap forces.
            let longest_worthwhile = terms.longest_worthwhile_road();
            let forced = u64::from(self.towns()).saturating_sub(terms.max_airports()) as u32;
            let estimate = self.outline().estimate(longest_worthwhile, forced);
            built[slot] = estimate.at_least;
            self.prefetch_length_of_shortest(estimate.at_least);

            // To spare a branch, the entry is always written, and kept only if it is needed.
            lookup_slots[lookup_count] = slot as u8;
            lookup_values[lookup_count] = longest_worthwhile;
            lookup_count += usize::from(estimate.needs_lookup);
        }

        // This turns each length into a number of roads, in place.
        let lookup_values = &mut lookup_values[..lookup_count];
        self.count_roads_within(lookup_values);
        for (&slot, &worthwhile) in lookup_slots.iter().zip(&*lookup_values) {
            let slot = usize::from(slot);
            built[slot] = built[slot].max(worthwhile);
            self.prefetch_length_of_shortest(built[slot]);
        }
        built
    }

    /// A cap is at least 1, so even an infeasible bid has fewer `roads` than there are towns.
    #[inline(always)]
    fn price_with(&self, terms: Result<Terms, BadBid>, roads: u32) -> Priced {
        let terms = match terms {
            Ok(terms) => terms,
            Err(cause) => return Priced { cost: Err(cause), is_infeasible: false },
        };
        let cost = terms.cost_of(self.towns() - roads, self.length_of_shortest(roads));
        Priced { cost: cost.ok_or(BadBid::TotalTooLarge), is_infeasible: roads > self.roads() }
    }

    /// Whether the total of some valid bid without units might not fit in 63 bits. That takes
    /// millions of towns.
    pub(crate) fn may_overflow(&self) -> bool {
        let all_roads = Money(self.length_of_shortest(self.roads()).0 as i64);
        let all_airports = Money(MAX_AIRPORT_COST).times(self.towns());
        all_airports.and_then(|airports| airports.plus(all_roads)).is_none()
    }
}

/// What a bid comes to.
struct Priced {
    /// This means nothing for an infeasible bid.
    cost: Result<Cost, BadBid>,
    is_infeasible: bool,
}

impl Priced {
    #[inline(always)]
    fn into_quote(self, table: &Table) -> Quote {
        match self.cost {
            _ if self.is_infeasible => Quote::Infeasible { min_airports: table.min_airports() },
            Ok(cost) => Quote::Cost(cost),
            Err(cause) => Quote::invalid(cause),
        }
    }

    /// The processor cannot predict whether a bid is feasible, so this does not branch on it.
    #[inline(always)]
    fn in_columns(self) -> Cost {
        let cost = self.cost.unwrap_or(Cost::only(INVALID));
        let unless_infeasible = |number| select_unpredictable(self.is_infeasible, 0, number);
        Cost {
            total: select_unpredictable(self.is_infeasible, INFEASIBLE, cost.total),
            airports: select_unpredictable(self.is_infeasible, 0, cost.airports),
            road_length: unless_infeasible(cost.road_length),
            road_cost: unless_infeasible(cost.road_cost),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng};

    use super::*;

    #[test]
    fn columns_and_rows_cost_the_least_that_any_number_of_roads_does() {
        let mut rng = StdRng::seed_from_u64(1);
        for (towns, roads, longest) in [(1, 0, 1), (700, 699, 40), (1500, 1024, 100_000)] {
            let mut lengths: Vec<u32> = (0..roads).map(|_| rng.random_range(1..=longest)).collect();
            lengths.sort_unstable();
            let table = Table::from_lengths(towns as u32, &lengths, None);
            let least_total = |price: i64, cap: i64| {
                let mut least = (towns <= cap).then_some(towns * price);
                let mut road_cost = 0;
                for (&length, airports) in lengths.iter().zip((1..towns).rev()) {
                    road_cost += i64::from(length);
                    let total = road_cost + airports * price;
                    if airports <= cap && least.is_none_or(|least| total < least) {
                        least = Some(total);
                    }
                }
                if price < 1 || cap < 1 { INVALID } else { least.unwrap_or(INFEASIBLE) }
            };

            let highest_price = i64::from(longest) * 5 / 4;
            let bid = |_| (rng.random_range(0..=highest_price), rng.random_range(0..towns + 50));
            let bids: Vec<_> = (0..3000).map(bid).collect();
            let expected: Vec<_> = bids.iter().map(|bid| least_total(bid.0, bid.1)).collect();
            assert_eq!(table.totals(&bids.iter().copied().collect()), expected);
            for (&(price, cap), total) in bids.iter().zip(expected) {
                let cost = table.quote(&Bid::new(price, cap)).cost();
                assert_eq!(cost.map(|cost| cost.total), (total > 0).then_some(total));
            }
        }
    }

    #[test]
    fn a_total_beyond_63_bits_is_an_invalid_bid() {
        let table = Table::from_lengths(10_000_000, &[], None);
        assert!(table.may_overflow() && !Table::from_lengths(9_000_000, &[], None).may_overflow());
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
