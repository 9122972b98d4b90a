//! A row of cells, whatever kind of file it came from.

use std::{io, ops::Range};

/// A file that yields rows.
pub(super) trait Rows: Send {
    /// Fills `row` with the next one. Returns false at the end.
    fn next_row(&mut self, row: &mut Row) -> io::Result<bool>;
}

/// One cell, trimmed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    /// The file stores it as a number, so a point in `text` is a decimal point.
    pub is_number: bool,
}

/// Cells in one buffer, which is reused so that reading a row allocates nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// Where it starts in its file, counted from 1.
    pub line: u64,
    /// Why it could not be split into cells, if so.
    pub flaw: Option<String>,
    text: String,
    cells: Vec<(Range<usize>, bool)>,
}

impl Row {
    pub fn reset(&mut self, line: u64) {
        self.line = line;
        self.flaw = None;
        self.text.clear();
        self.cells.clear();
    }

    pub fn push(&mut self, cell: Cell<'_>) {
        let start = self.text.len();
        self.text.push_str(trim(cell.text));
        self.cells.push((start..self.text.len(), cell.is_number));
    }

    pub fn push_text(&mut self, text: &str) {
        self.push(Cell { text, is_number: false });
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.flaw.is_none()
    }

    /// The cell at `position`; those beyond the row's end are empty.
    pub fn cell(&self, position: usize) -> Cell<'_> {
        self.cells.get(position).map_or_else(Cell::default, |(range, is_number)| Cell {
            text: &self.text[range.clone()],
            is_number: *is_number,
        })
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|position| self.cell(position).text)
    }
}

/// Takes off spaces, and what exports leave unseen around a value: padding NULs, a DOS end-of-file
/// mark, zero-width spaces, marks of writing direction and the BOM of a joined file.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace()
            || matches!(c, '\0' | '\x1a' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
    })
}
