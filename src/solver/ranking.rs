//! Keeps the cheapest bids of a stream, in memory that does not grow with it.

use std::collections::BTreeMap;

use super::Table;
use crate::model::{
    Bid, BidRef, Cost, InstanceId, MAX_AIRPORT_COST, MAX_NAME_BYTES, Quote, RankedBid, Ranking,
    RejectedBid, cut,
};

/// How many infeasible bids, and how many invalid ones, are kept as examples.
const EXAMPLES: usize = 10;

/// A ranking under way. Adding a bid takes O(log N + log top).
pub(crate) struct Leaderboard {
    top: usize,
    /// By total, then position.
    leaders: BTreeMap<(i64, u64), (Bid, Cost)>,
    /// The lowest total among the bids left out, and how many of them have it.
    best_left_out: Option<(i64, u64)>,
    bid_count: u64,
    infeasible: Rejected,
    invalid: Rejected,
}

#[derive(Default)]
struct Rejected {
    count: u64,
    first: Vec<RejectedBid>,
}

impl Rejected {
    fn add(&mut self, index: u64, bid: BidRef, quote: Quote) {
        self.count += 1;
        if self.first.len() < EXAMPLES {
            let company = cut(bid.company, MAX_NAME_BYTES).to_owned();
            self.first.push(RejectedBid { index, company, quote });
        }
    }
}

impl Leaderboard {
    pub fn new(top: usize) -> Self {
        Self {
            top,
            leaders: BTreeMap::new(),
            best_left_out: None,
            bid_count: 0,
            infeasible: Rejected::default(),
            invalid: Rejected::default(),
        }
    }

    /// An upper bound on the memory of a leaderboard and its response.
    pub fn max_bytes(top: usize) -> usize {
        top * (3 * MAX_NAME_BYTES + 512)
    }

    /// Enters the next bid, given its quote from the same table.
    pub fn add(&mut self, bid: BidRef, quote: Quote) {
        let index = self.bid_count;
        self.bid_count += 1;
        match quote {
            Quote::Cost(cost) => self.admit(index, bid, cost),
            Quote::Infeasible { .. } => self.infeasible.add(index, bid, quote),
            Quote::Invalid { .. } => self.invalid.add(index, bid, quote),
        }
    }

    fn admit(&mut self, index: u64, bid: BidRef, cost: Cost) {
        if self.leaders.len() >= self.top {
            match self.leaders.last_entry() {
                Some(last) if cost.total < last.key().0 => {
                    let (_, displaced) = last.remove();
                    self.leave_out(displaced.total);
                }
                _ => return self.leave_out(cost.total),
            }
        }
        self.leaders.insert((cost.total, index), (bid.to_bid(), cost));
    }

    fn leave_out(&mut self, total: i64) {
        match &mut self.best_left_out {
            Some((best, count)) if total >= *best => *count += u64::from(total == *best),
            best => *best = Some((total, 1)),
        }
    }

    pub fn finish(self, instance_id: InstanceId, table: Option<&Table>) -> Ranking {
        let left_out = self.best_left_out.map(|(total, _)| total);
        let mut totals = self.leaders.keys().map(|&(total, _)| total).chain(left_out);
        let (lowest, runner_up) = (totals.next(), totals.next());

        let mut ranked: Vec<RankedBid> = Vec::with_capacity(self.leaders.len());
        for (((_, index), (bid, cost)), place) in self.leaders.into_iter().zip(1..) {
            let tied = ranked.last().filter(|above| above.cost.total == cost.total);
            let rank = tied.map_or(place, |above| above.rank);
            let rival = if place == 1 { runner_up } else { lowest };
            let price_to_win = rival.and_then(|rival| price_to_win(table?, &bid, rival));
            ranked.push(RankedBid { rank, index, bid, cost, price_to_win });
        }

        let last = ranked.last().map(|last| last.cost.total);
        let tied = self.best_left_out.filter(|&(total, _)| Some(total) == last);
        Ranking {
            instance_id,
            ranked,
            tied_beyond_top: tied.map_or(0, |(_, count)| count),
            bid_count: self.bid_count,
            infeasible_count: self.infeasible.count,
            first_infeasible: self.infeasible.first,
            invalid_count: self.invalid.count,
            first_invalid: self.invalid.first,
        }
    }
}

/// Every plan has an airport, so the total rises strictly with the price and bisection applies.
fn price_to_win(table: &Table, bid: &Bid, rival_total: i64) -> Option<i64> {
    let wins = |airport_cost| {
        let repriced = BidRef { airport_cost, ..bid.borrowed() };
        let cost = table.quote_terms(repriced.terms(table.units())).cost();
        cost.is_some_and(|cost| cost.total < rival_total)
    };
    let (mut winning, mut losing) = (0_i64, MAX_AIRPORT_COST + 1);
    while losing - winning > 1 {
        let price = winning.midpoint(losing);
        if wins(price) { winning = price } else { losing = price }
    }
    (winning > 0).then_some(winning)
}
