//! Consecutive rows of a table of bids, and the same rows with their quotes.

use std::ops::Range;

use super::error::JobError;
use crate::{
    formats::tables::BadRow,
    model::{Bid, BidRef, Quote},
};

/// Consecutive rows. Their companies share one buffer, so a valid row needs no allocation.
#[derive(Debug, Default)]
pub(super) struct BidBatch {
    rows: Vec<StoredRow>,
    companies: String,
    /// What the reader warned of while it read these rows.
    pub warnings: Vec<String>,
    /// Whether the table ends with this batch.
    pub is_last: bool,
}

#[derive(Debug)]
enum StoredRow {
    Valid { company: Range<usize>, airport_cost: i64, max_airports: i64, road_price: i64 },
    Bad(Box<BadRow>),
}

/// A row, and what came of it.
#[derive(Clone, Copy)]
pub(super) enum QuotedRow<'a> {
    Bid(BidRef<'a>, &'a Quote),
    Bad(&'a BadRow),
}

/// Is given each batch in turn, with one quote for each of its rows. An error ends the job.
pub(super) type BatchVisitor<'a> = dyn FnMut(&BidBatch, &[Quote]) -> Result<(), JobError> + 'a;

impl BidBatch {
    /// An empty batch with room for as much as `self` holds.
    pub fn with_same_room(&self) -> Self {
        Self {
            rows: Vec::with_capacity(self.rows.len()),
            companies: String::with_capacity(self.companies.len()),
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn push(&mut self, row: Result<BidRef<'_>, BadRow>) {
        let stored = self.store(row);
        self.rows.push(stored);
    }

    /// Gives the row at `position` the amounts of `bid`. Its company stays.
    pub fn change(&mut self, position: usize, bid: &Bid) {
        let company = match &self.rows[position] {
            StoredRow::Valid { company, .. } => self.companies[company.clone()].to_owned(),
            StoredRow::Bad(row) => row.company.clone(),
        };
        self.rows[position] = self.store(Ok(BidRef { company: &company, ..bid.borrowed() }));
    }

    /// One bid for each row. A bad row gives an invalid bid, so that quotes and rows stay in step.
    pub fn bids(&self) -> impl Iterator<Item = BidRef<'_>> {
        self.rows().map(Result::unwrap_or_default)
    }

    /// Pairs the rows with the quotes of [`bids`](Self::bids).
    pub fn with_quotes<'a>(&'a self, quotes: &'a [Quote]) -> impl Iterator<Item = QuotedRow<'a>> {
        self.rows().zip(quotes).map(|(row, quote)| match row {
            Ok(bid) => QuotedRow::Bid(bid, quote),
            Err(bad_row) => QuotedRow::Bad(bad_row),
        })
    }

    fn rows(&self) -> impl Iterator<Item = Result<BidRef<'_>, &BadRow>> {
        self.rows.iter().map(|row| match *row {
            StoredRow::Valid { ref company, airport_cost, max_airports, road_price } => {
                let company = &self.companies[company.clone()];
                Ok(BidRef { company, airport_cost, max_airports, road_price })
            }
            StoredRow::Bad(ref bad_row) => Err(&**bad_row),
        })
    }

    fn store(&mut self, row: Result<BidRef<'_>, BadRow>) -> StoredRow {
        match row {
            Ok(BidRef { company, airport_cost, max_airports, road_price }) => {
                let start = self.companies.len();
                self.companies.push_str(company);
                let company = start..self.companies.len();
                StoredRow::Valid { company, airport_cost, max_airports, road_price }
            }
            Err(bad_row) => StoredRow::Bad(Box::new(bad_row)),
        }
    }
}

/// How many rows a job has quoted, and how many of them have no cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BidCounts {
    pub bids: u64,
    pub infeasible: u64,
    pub invalid: u64,
}

impl BidCounts {
    pub(super) fn add(&mut self, quotes: &[Quote]) {
        self.bids += quotes.len() as u64;
        for quote in quotes {
            self.infeasible += u64::from(matches!(quote, Quote::Infeasible { .. }));
            self.invalid += u64::from(matches!(quote, Quote::Invalid { .. }));
        }
    }
}
