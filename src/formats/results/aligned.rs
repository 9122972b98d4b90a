//! A table for people to read.

use std::{io, iter};

use unicode_width::UnicodeWidthStr;

use super::Cell;
use crate::formats::printable::printable;

const GAP: usize = 2;

/// Holds rows back until they are drained, so that the columns fit them all. In a stream of many
/// drains, a column only ever widens.
pub(super) struct Aligned<const N: usize> {
    /// Each row's cells, separated by tabs. `printable` lets no tab into a cell.
    waiting: Vec<Box<str>>,
    widths: [usize; N],
    holds_numbers: [bool; N],
}

impl<const N: usize> Aligned<N> {
    pub fn new(headings: [&str; N]) -> Self {
        let mut table = Self { waiting: Vec::new(), widths: [0; N], holds_numbers: [false; N] };
        table.push(headings.map(Cell::Text));
        table
    }

    pub fn push(&mut self, row: [Cell<'_>; N]) {
        let texts = row.map(|cell| match cell {
            Cell::Empty => "".into(),
            Cell::Number(number) => number.to_string().into(),
            Cell::Text(text) => printable(text),
        });
        for column in 0..N {
            self.widths[column] = self.widths[column].max(texts[column].width());
            self.holds_numbers[column] |= matches!(row[column], Cell::Number(_));
        }
        self.waiting.push(texts.join("\t").into());
    }

    pub fn drain(&mut self, mut write: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        let mut line = Vec::new();
        for row in self.waiting.drain(..) {
            line.clear();
            // Spaces are owed until there is text to follow them, so no line ends in any.
            let mut owed = 0;
            for (column, text) in row.split('\t').enumerate() {
                let padding = self.widths[column] - text.width();
                let (before, after) =
                    if self.holds_numbers[column] { (padding, 0) } else { (0, padding) };
                owed += before;
                if !text.is_empty() {
                    line.extend(iter::repeat_n(b' ', owed).chain(text.bytes()));
                    owed = 0;
                }
                owed += after + GAP;
            }
            line.push(b'\n');
            write(&line)?;
        }
        Ok(())
    }
}
