//! Bids, one at a time. A bad row spoils only itself: bids are independent of each other.

use super::{Input, ReadError, ReadOptions, Table, records::Records};
use crate::model::{Bid, MAX_NAME_BYTES, cut};

/// A row among the bids that is not a valid bid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BadRow {
    /// Cut to the longest valid name.
    pub company: String,
    /// `None` if it could not be read.
    pub airport_cost: Option<i64>,
    /// `None` if it could not be read.
    pub max_airports: Option<i64>,
    /// Where the row is, and what is wrong with it.
    pub message: String,
}

impl BadRow {
    /// Returns `bid` if it keeps the rules.
    pub fn check(bid: Bid, place: impl FnOnce() -> String) -> Result<Bid, Self> {
        let Err(cause) = bid.terms(None) else { return Ok(bid) };
        Err(Self {
            company: cut(&bid.company, MAX_NAME_BYTES).to_owned(),
            airport_cost: Some(bid.airport_cost),
            max_airports: Some(bid.max_airports),
            message: format!("{}: {cause}", place()),
        })
    }
}

/// Reads a table of bids in memory that does not grow with it, unless it is a workbook.
pub(crate) struct BidReader(Records);

impl BidReader {
    /// Reads as far as the header. Messages call the input `file`.
    pub fn open(file: &str, input: Input, options: &ReadOptions) -> Result<Self, ReadError> {
        Records::open(Table::Bids, file, input, options).map(Self)
    }

    pub fn next_row(&mut self) -> Result<Option<Result<Bid, BadRow>>, ReadError> {
        let Some(record) = self.0.next_record()? else { return Ok(None) };
        let (line, [airport_cost, max_airports, ..]) = (record.line, record.numbers);
        Ok(Some(match record.flaw {
            None => {
                let bid = Bid::new(airport_cost.unwrap_or(0), max_airports.unwrap_or(0));
                BadRow::check(bid.by(record.label), || self.0.origin().place(line))
            }
            Some(flaw) => {
                let company = cut(record.label, MAX_NAME_BYTES).to_owned();
                let message = format!("{}: {flaw}", self.0.origin().place(line));
                Err(BadRow { company, airport_cost, max_airports, message })
            }
        }))
    }
}
