//! The outcome of a ranking, and all that a buyer must be told about it.

use std::{io::Write, sync::Arc};

use super::{
    batch::BidCounts,
    error::JobError,
    reporter::{CollectedMessages, Reporter},
    wording::{bid_name, count_of_bids, with_currency},
};
use crate::{
    formats::{
        amounts::road_price_in_force,
        results::{AwardRecord, LeftOutBid, Style, Verdict, note_of, write_award},
    },
    model::{Instance, Quote, RankedBid, Ranking, RejectedBid, Units},
};

/// A winner's price is suspect if the next bid's is more than this many times as high.
const LOW_BID_FACTOR: i64 = 10;

/// A ranking, with its verdict and the bids that it leaves out.
#[derive(Debug)]
pub(crate) struct Award {
    pub instance: Instance,
    pub ranking: Ranking,
    pub verdict: Verdict,
    pub counts: BidCounts,
    /// The bids without a total, in their order, as far as `RankOptions::keep_left_out` keeps them.
    pub left_out: Vec<LeftOutBid>,
    /// The rank that `RankOptions::place_of_total` has.
    pub place: Option<u64>,
    /// The bid that the feed changed, if it has a row at that position.
    pub changed: Option<ChangedBid>,
    pub(super) low_bid_warnings: Vec<String>,
}

/// What came of a bid whose amounts were replaced.
#[derive(Debug)]
pub(crate) struct ChangedBid {
    pub company: String,
    pub quote: Quote,
}

impl Award {
    /// Writes the ranking. A workbook also holds the terms, the bids left out, the
    /// `earlier_warnings` about the files, and the warnings that [`report`](Self::report) gives.
    pub fn write(
        &self,
        output: &mut dyn Write,
        style: Style,
        earlier_warnings: &[String],
    ) -> Result<(), JobError> {
        let own_messages = CollectedMessages::default();
        self.report_to(&own_messages);
        let warnings = [earlier_warnings, &own_messages.warnings()].concat();
        let Self { instance, ranking, left_out, .. } = self;
        let record = AwardRecord { instance, ranking, left_out, warnings: &warnings };
        Ok(write_award(output, style, &record)?)
    }

    /// Says who wins, what casts doubt on that, and which bids are not in the ranking.
    pub fn report(&self, reporter: &Arc<dyn Reporter>) {
        self.report_to(reporter.as_ref());
    }

    /// Says how many bids could not be ranked, and why the first few could not.
    pub fn report_left_out(&self, reporter: &dyn Reporter) {
        let Ranking { infeasible_count, first_infeasible, invalid_count, first_invalid, .. } =
            &self.ranking;
        self.report_rejected("infeasible", *infeasible_count, first_infeasible, reporter);
        self.report_rejected("invalid", *invalid_count, first_invalid, reporter);
    }

    fn report_to(&self, reporter: &dyn Reporter) {
        self.report_verdict(reporter);
        for warning in &self.low_bid_warnings {
            reporter.warning(warning);
        }
        self.report_beyond_top(reporter);
        self.report_left_out(reporter);
    }

    fn report_verdict(&self, reporter: &dyn Reporter) {
        let Some((first, others)) = self.ranking.ranked.split_first() else {
            return reporter.note(match self.counts.bids {
                0 => "no winner: there are no bids",
                _ => "no winner: no bid is feasible",
            });
        };
        let money = |amount| with_currency(amount, self.instance.units);
        let total = money(first.cost.total);
        if let Verdict::Tie { bids } = self.verdict {
            return reporter.warning(&format!("{bids} bids tie for first place, at {total}"));
        }
        let mut message = format!("{} wins at {total}", name_of(first));
        if let Some(runner_up) = others.first() {
            let margin = money(runner_up.cost.total - first.cost.total);
            message += &format!(", {margin} below {}", name_of(runner_up));
        }
        reporter.note(&message);
    }

    fn report_beyond_top(&self, reporter: &dyn Reporter) {
        let shown = self.ranking.ranked.len() as u64;
        let feasible = self.counts.bids - self.counts.infeasible - self.counts.invalid;
        if shown < feasible {
            reporter.note(&format!("shown: {shown} of {feasible} feasible bids; --top shows more"));
        }
        if self.ranking.tied_beyond_top > 0 {
            reporter.warning(&format!(
                "--top cuts through a tie: {} with the same total as the last row not shown",
                count_of_bids(self.ranking.tied_beyond_top)
            ));
        }
    }

    fn report_rejected(
        &self,
        status: &str,
        count: u64,
        examples: &[RejectedBid],
        reporter: &dyn Reporter,
    ) {
        if count == 0 {
            return;
        }
        let all = count_of_bids(self.counts.bids);
        reporter.note(&format!("left out as {status}: {count} of {all}"));
        for RejectedBid { index, company, quote } in examples {
            reporter.note(&format!("  {}: {}", bid_name(*index, company), note_of(quote)));
        }
        let more = count - examples.len() as u64;
        if more > 0 {
            reporter.note(&format!("  and {more} more; `spanquote quote` lists them all"));
        }
    }
}

/// A warning for each price of the first bid that is under a tenth of the second bid's. A buyer
/// must query such a bid, and it is also what a misread decimal mark looks like.
pub(super) fn low_bid_warnings(ranking: &Ranking, units: Option<Units>) -> Vec<String> {
    let [first, second, ..] = &ranking.ranked[..] else { return Vec::new() };
    let compare = |column: &str, price: i64, next_price: i64| {
        (price * LOW_BID_FACTOR < next_price).then(|| {
            format!(
                "{} is abnormally low: its {column} of {} is under a tenth of the {} of {}; \
                 check it before you award",
                name_of(first),
                with_currency(price, units),
                with_currency(next_price, units),
                name_of(second)
            )
        })
    };
    let road_price = |row: &RankedBid| road_price_in_force(row.bid.road_price, units).unwrap_or(0);
    let airports = compare("airport_cost", first.bid.airport_cost, second.bid.airport_cost);
    let roads = compare("road_price", road_price(first), road_price(second));
    airports.into_iter().chain(roads).collect()
}

fn name_of(row: &RankedBid) -> String {
    bid_name(row.index, &row.bid.company)
}
