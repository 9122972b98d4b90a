//! Reads towns, regions and bids as people save them: CSV, TSV, `.xlsx` or JSON Lines.
//!
//! One reader serves all three tables. `sniff` tells what the bytes are; `delimited`, `workbook`
//! or `json_lines` makes rows of them; `header` and `layout` find the columns; `records` reads each
//! row's numbers; `map` and `bids` make the model's types. Nothing is rounded, and whatever could
//! be read in two ways is refused or reported.

#![allow(dead_code, unused_imports)]

mod bids;
mod columns;
mod currency;
mod delimited;
mod error;
mod header;
mod input;
mod json_lines;
mod layout;
mod lines;
mod map;
mod number;
mod one_currency;
mod records;
mod row;
mod sniff;
mod source;
mod summaries;
mod workbook;

pub(crate) use bids::{BadRow, BidReader, parse_count, parse_money, whole_bid};
pub(crate) use columns::{Renaming, TableKind};
pub(crate) use error::ReadError;
use error::{Origin, Problem};
pub(crate) use input::{MemoryMeter, ReadOptions, TableInput, WarningSink};
pub(crate) use map::{Places, SurveyedMap, UnitOptions, apply_units, read_map};
pub(crate) use number::DecimalMark;
pub(crate) use sniff::{Encoding, Input};
