//! Consecutive rows of a table of bids, and the same rows with their quotes.

use std::ops::Range;

use super::error::JobError;
use crate::{
    formats::{
        pipeline::Emit,
        results::QuotedRow,
        tables::{BidRow, ColumnsRead, RowFate},
    },
    model::{Bid, BidRef, Quote, Warning},
};

const FULL_ROWS: usize = 2000;
/// Long names and the messages of bad rows fill a batch sooner.
const FULL_TEXT_BYTES: usize = 64 << 10;

/// Consecutive rows. Their texts share one buffer, so a row needs no allocation.
#[derive(Debug, Default)]
pub(super) struct BidBatch {
    /// The position of its first row among all rows.
    pub first_index: u64,
    /// A batch's text is far below 4 GiB, since the reader limits that of a row.
    rows: Vec<BidRow<Range<u32>>>,
    texts: String,
    /// What the reader warned of while it read these rows.
    pub warnings: Vec<Warning>,
    /// Whether the table ends with this batch.
    pub is_last: bool,
    /// The last batch of a table has this.
    pub columns_read: Option<ColumnsRead>,
}

impl BidBatch {
    /// An empty batch with room for as much as `self` holds.
    pub fn with_same_room(&self) -> Self {
        Self {
            rows: Vec::with_capacity(self.rows.len()),
            texts: String::with_capacity(self.texts.len()),
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() >= FULL_ROWS || self.texts.len() >= FULL_TEXT_BYTES
    }

    #[inline(always)]
    pub fn push(&mut self, row: &BidRow<&str>) {
        let stored = row.map(|text| {
            let start = self.texts.len() as u32;
            if !text.is_empty() {
                self.texts.push_str(text);
            }
            start..self.texts.len() as u32
        });
        self.rows.push(stored);
    }

    /// Makes the row at `position` a valid bid with the amounts of `bid`.
    pub fn change(&mut self, position: usize, bid: &Bid) {
        let row = &mut self.rows[position];
        row.amounts = BidRow::of(bid.borrowed()).amounts;
        row.fate = RowFate::Bid;
    }

    /// The valid bids among the rows, without their companies. No quote depends on those.
    pub fn bids(&self) -> impl Iterator<Item = BidRef<'static>> {
        self.rows.iter().filter(|row| row.is_bid()).map(|row| row.amounts.bid_of(""))
    }

    #[inline]
    fn text(&self, range: &Range<u32>) -> &str {
        if range.is_empty() { "" } else { &self.texts[range.start as usize..range.end as usize] }
    }
}

/// A batch, with one quote for each of its [`bids`](BidBatch::bids).
pub(super) struct QuotedBatch {
    pub batch: BidBatch,
    pub quotes: Vec<Quote>,
}

/// Is given a job's batches in order.
pub(super) type TakeBatch<'a> = Emit<'a, QuotedBatch, JobError>;

impl QuotedBatch {
    /// The rows, which take the quotes with them.
    #[inline]
    pub fn take_rows(&mut self) -> impl Iterator<Item = QuotedRow<&str>> {
        let batch = &self.batch;
        let mut quotes = self.quotes.drain(..);
        (batch.first_index..).zip(&batch.rows).map(
            #[inline(always)]
            move |(index, row)| QuotedRow {
                index,
                row: row.map(|range| batch.text(range)),
                quote: if row.is_bid() { quotes.next() } else { None },
            },
        )
    }
}

/// How many rows a job has quoted, and how many of them have no cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BidCounts {
    pub bids: u64,
    pub infeasible: u64,
    pub invalid: u64,
    pub excluded: u64,
}

impl BidCounts {
    pub fn feasible(self) -> u64 {
        self.bids - self.infeasible - self.invalid - self.excluded
    }

    pub(super) fn add(&mut self, batch: &QuotedBatch) {
        self.bids += batch.batch.len() as u64;
        if batch.quotes.len() < batch.batch.len() {
            for row in &batch.batch.rows {
                self.invalid += u64::from(matches!(row.fate, RowFate::Bad(_)));
                self.excluded += u64::from(matches!(row.fate, RowFate::Excluded(_)));
            }
        }
        for quote in &batch.quotes {
            self.infeasible += u64::from(matches!(quote, Quote::Infeasible { .. }));
            self.invalid += u64::from(matches!(quote, Quote::Invalid { .. }));
        }
    }
}
