//! A batch of rows, formatted as far as is possible without knowing the other rows.

use super::{
    columns::Column,
    csv,
    json::{self, JsonAmounts},
    value::{HeldRows, Value},
};

/// A batch is worth writing once it has this many rows.
const FULL_BATCH_ROWS: usize = 1024;

/// The form in which the rows of a result are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Aligned columns for a terminal.
    Aligned,
    Csv,
    /// A JSON object on each line, with amounts as numbers.
    JsonLines,
    /// One JSON array of objects, with amounts as strings. It is a part of an HTTP reply.
    Json,
    /// An `.xlsx` file. Nothing is written until the result is whole.
    Workbook,
}

/// Rows on their way to a `ResultWriter` of the same style and columns.
pub(super) struct RowBatch {
    style: Style,
    columns: &'static [Column],
    row_count: usize,
    /// The rows in CSV or JSON. In a JSON array, each object has a comma before it.
    pub encoded: Vec<u8>,
    /// The rows of the other styles, whose layout depends on all rows.
    pub held: HeldRows,
}

impl RowBatch {
    pub fn new(style: Style, columns: &'static [Column]) -> Self {
        let held = HeldRows::new(columns.len());
        Self { style, columns, row_count: 0, encoded: Vec::new(), held }
    }

    /// Appends `row`. Values beyond the last column are dropped: they are the ones that need units.
    pub fn push(&mut self, row: &[Value<'_>]) {
        let row = &row[..self.columns.len()];
        match self.style {
            Style::Csv => csv::append_row(row, &mut self.encoded),
            Style::JsonLines => {
                json::append_object(self.columns, row, JsonAmounts::Numbers, &mut self.encoded);
                self.encoded.push(b'\n');
            }
            Style::Json => {
                self.encoded.push(b',');
                json::append_object(self.columns, row, JsonAmounts::Strings, &mut self.encoded);
            }
            Style::Aligned | Style::Workbook => self.held.push(row),
        }
        self.row_count += 1;
    }

    pub fn is_full(&self) -> bool {
        self.row_count >= FULL_BATCH_ROWS
    }

    /// Forgets the rows, and keeps the memory for the next ones.
    pub fn clear(&mut self) {
        self.row_count = 0;
        self.encoded.clear();
        self.held.clear();
    }
}
