//! Reads towns, regions and bids as people save them: CSV, workbooks or JSON.
//!
//! One reader serves all three tables, in three stages that stream:
//!
//! 1. **Find the table** (`source`). `sniff` tells what the bytes are, `text` or `workbook` makes
//!    rows of them, `header` finds the columns, and `shape` tells where the table ends.
//! 2. **Settle the file's conventions** (`conventions`): one decimal mark, one currency and one
//!    length unit. They come from the options, the headings, and the first good rows that show them.
//! 3. **Read each row against them** (`cells`), and set aside those that sum up others (`summaries`).
//!
//! `records` runs the stages, and `bids` and `map` make the model's types of what it yields.
//! Whatever could be read in two ways is refused or reported.

mod bids;
mod cells;
mod conventions;
mod error;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod header;
mod input;
mod map;
mod marks;
mod memory;
mod origin;
mod plain;
mod records;
mod row;
mod rules;
mod shape;
mod sniff;
mod source;
mod summaries;
mod summary_labels;
#[cfg(test)]
mod tests;
mod text;
mod values;
mod workbook;

pub(crate) use bids::{BadRow, BidReader, whole_bid};
pub(crate) use error::ReadError;
pub(crate) use header::columns::{Renaming, TableKind};
pub(crate) use input::{Encoding, Input, ReadOptions, TableInput};
pub(crate) use map::{SurveyedMap, TableLines, UnitOptions, apply_units, read_map};
pub(crate) use memory::MemoryMeter;
pub(crate) use origin::WarningSink;
pub(crate) use values::{
    number::DecimalMark,
    typed::{parse_count, parse_money},
};
