//! Reads towns, regions and bids as people save them: CSV, TSV, `.xlsx` or JSON Lines.
//!
//! One reader serves all three tables. `sniff` tells what the bytes are; `delimited`, `workbook`
//! or `json_lines` makes rows of them; `header` and `layout` find the columns; `records` reads each
//! row's numbers; `map` and `bids` make the model's types. Nothing is rounded, and whatever could
//! be read in two ways is refused or reported.

mod bids;
mod columns;
mod currency;
mod delimited;
mod error;
mod header;
mod json_lines;
mod layout;
mod lines;
mod map;
pub(crate) mod number;
mod one_currency;
mod records;
mod row;
mod sniff;
mod source;
mod summaries;
mod workbook;

pub(crate) use bids::{BadRow, BidReader};
pub(crate) use columns::{Renaming, Table};
pub(crate) use error::ReadError;
use error::{Origin, Problem};
pub(crate) use map::{read_regions, read_towns};
pub(crate) use number::DecimalMark;
pub(crate) use sniff::{Encoding, Input};

/// What a file cannot say about itself.
#[derive(Clone, Debug)]
pub(crate) struct ReadOptions {
    /// For text without a byte-order mark.
    pub encoding: Option<Encoding>,
    /// Settles `1.200` and `1,200`.
    pub decimal_mark: Option<DecimalMark>,
    /// For a workbook.
    pub sheet: Option<String>,
    /// Headings that we would not recognise.
    pub renamings: Vec<Renaming>,
    /// Is told of each guess.
    pub warn: fn(&str),
}
