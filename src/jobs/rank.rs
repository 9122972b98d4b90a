//! Ranks the bids by their totals, and keeps account of those that have none.

use std::{collections::BTreeMap, mem};

use super::{
    award::{Award, cut_tie},
    backend::Backend,
    batch::BidCounts,
    error::JobError,
    examiner::Examiner,
    feed::BidFeed,
};
use crate::{
    formats::{
        reporter::Reporter,
        results::{KeptCells, QuotedRow, RowStatus, Style},
    },
    model::{DEFAULT_TOP, MAX_TOP, Quote, Verdict, Warning, WarningCode, invalid_bids},
    solver::Leaderboard,
};

/// As many as a ranking has of the infeasible bids, and of the invalid ones.
const LISTED_EXCLUSIONS: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RankOptions {
    /// How many of the cheapest bids to keep: from 1 to `MAX_TOP`.
    pub top: u32,
    /// How many rows of each status without a total to keep in [`Award::left_out`].
    pub keep_left_out: usize,
    /// A total whose rank is wanted in [`Award::place`], even if it is beyond `top`.
    pub place_of_total: Option<i64>,
}

impl RankOptions {
    /// A value of `keep_left_out` for an award's workbook. It is more than a sheet holds, so the
    /// workbook either lists every bid that was left out or is refused.
    pub const ALL_LEFT_OUT: usize = 1 << 20;

    /// The `top` of a ranking in `style`, unless another is asked for. A workbook is filed as the
    /// record of the award, so it should lack no bid.
    pub fn default_top(style: Style) -> u32 {
        if style == Style::Workbook { MAX_TOP } else { DEFAULT_TOP }
    }
}

/// Ranks all of `feed`. It fails rather than rank a part of it.
///
/// `reporter` gets only the warnings about the file. The rest is for [`Award::report`] to say.
pub(crate) fn rank(
    backend: &Backend<'_>,
    feed: BidFeed,
    options: RankOptions,
    reporter: &Reporter,
) -> Result<Award, JobError> {
    rank_seeing(backend, feed, options, reporter, |_| Ok(()))
}

/// The same as [`rank`], but shows each row to `see`, in order.
pub(super) fn rank_seeing(
    backend: &Backend<'_>,
    mut feed: BidFeed,
    options: RankOptions,
    reporter: &Reporter,
    mut see: impl FnMut(&QuotedRow<&str>) -> Result<(), JobError>,
) -> Result<Award, JobError> {
    let mut ranker = Ranker::new(options, feed.changed_index());
    let mut examiner = Examiner::new(backend.instance.units);
    let mut counts = BidCounts::default();
    let mut columns_read = None;
    let headings = mem::take(&mut feed.kept_headings);
    backend.quote_all(feed, &mut |mut batch| {
        reporter.warn_all(batch.batch.warnings.drain(..));
        counts.add(&batch);
        columns_read = batch.batch.columns_read.take();
        for row in batch.take_rows() {
            see(&row)?;
            examiner.add(&row);
            ranker.add(row);
        }
        Ok(())
    })?;

    let instance = backend.instance;
    let mut ranking = backend.finish_ranking(ranker.leaderboard)?;
    let mut doubts = examiner.doubts(&ranking, backend, columns_read.as_ref())?;
    if options.top == 1 {
        ranking.drop_runner_up();
    }
    if ranking.ends_in_first_place() {
        doubts.extend(cut_tie(&ranking).map(|finding| Warning::new(WarningCode::Tie, finding)));
    }
    doubts.extend(invalid_bids(&ranking));
    let by_index = ranker.kept_cells.into_iter().map(|((_, index), cells)| (index, cells));
    Ok(Award {
        kept: KeptCells { headings, by_index: by_index.collect() },
        columns_read,
        first_excluded: ranker.first_excluded,
        instance,
        verdict: Verdict::of(&ranking),
        ranking,
        counts,
        left_out: ranker.left_out,
        place: options.place_of_total.map(|_| ranker.cheaper_bids + 1),
        changed: ranker.changed,
        doubts,
    })
}

/// A ranking under way.
struct Ranker {
    options: RankOptions,
    leaderboard: Leaderboard,
    left_out: Vec<QuotedRow<String>>,
    infeasible_kept: usize,
    invalid_kept: usize,
    excluded_kept: usize,
    first_excluded: Vec<QuotedRow<String>>,
    /// The kept cells of the cheapest bids, by their totals and positions.
    kept_cells: BTreeMap<(i64, u64), String>,
    /// How many totals are below `options.place_of_total`.
    cheaper_bids: u64,
    changed_index: Option<u64>,
    changed: Option<QuotedRow<String>>,
}

impl Ranker {
    fn new(options: RankOptions, changed_index: Option<u64>) -> Self {
        Self {
            options,
            // The winner is checked against the runner-up, even if only the winner is asked for.
            leaderboard: Leaderboard::new(options.top.max(2) as usize),
            left_out: Vec::new(),
            infeasible_kept: 0,
            invalid_kept: 0,
            excluded_kept: 0,
            first_excluded: Vec::new(),
            kept_cells: BTreeMap::new(),
            cheaper_bids: 0,
            changed_index,
            changed: None,
        }
    }

    fn add(&mut self, quoted: QuotedRow<&str>) {
        if self.changed_index == Some(quoted.index) {
            self.changed = Some(quoted.owned());
        }
        if let Some(total) = self.options.place_of_total {
            self.cheaper_bids += u64::from(quoted.cost().is_some_and(|cost| cost.total < total));
        }
        self.keep_if_left_out(&quoted);
        self.keep_cells_if_leading(&quoted);
        let bid = quoted.row.bid();
        match quoted.quote {
            Some(quote) => self.leaderboard.add(bid, quote),
            None if quoted.status() == RowStatus::Excluded => {
                self.leaderboard.skip();
                if self.first_excluded.len() < LISTED_EXCLUSIONS {
                    self.first_excluded.push(quoted.owned());
                }
            }
            None => self.leaderboard.add(bid, Quote::invalid(quoted.note())),
        }
    }

    fn keep_cells_if_leading(&mut self, quoted: &QuotedRow<&str>) {
        let Some(cost) = quoted.cost().filter(|_| !quoted.row.kept.is_empty()) else { return };
        let standing = (cost.total, quoted.index);
        if self.kept_cells.len() == self.options.top as usize {
            match self.kept_cells.last_entry() {
                Some(last) if standing < *last.key() => last.remove(),
                _ => return,
            };
        }
        self.kept_cells.insert(standing, quoted.row.kept.to_owned());
    }

    fn keep_if_left_out(&mut self, quoted: &QuotedRow<&str>) {
        let kept = match quoted.status() {
            RowStatus::Ok => return,
            RowStatus::Infeasible => &mut self.infeasible_kept,
            RowStatus::Invalid => &mut self.invalid_kept,
            RowStatus::Excluded => &mut self.excluded_kept,
        };
        if *kept < self.options.keep_left_out {
            *kept += 1;
            self.left_out.push(quoted.owned());
        }
    }
}
