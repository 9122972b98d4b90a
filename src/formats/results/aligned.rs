//! A table for people to read.

use std::iter;

use unicode_width::UnicodeWidthStr;

use super::Cell;
use crate::formats::printable::printable;

const GAP: usize = 2;

/// Holds rows back until they are drained, so that the columns fit them all. In a stream of many
/// drains, a column only ever widens.
pub(super) struct Aligned<const N: usize> {
    waiting: Vec<[String; N]>,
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
            Cell::Empty => String::new(),
            Cell::Number(number) => number.to_string(),
            Cell::Text(text) => printable(text).into_owned(),
        });
        for column in 0..N {
            self.widths[column] = self.widths[column].max(texts[column].width());
            self.holds_numbers[column] |= matches!(row[column], Cell::Number(_));
        }
        self.waiting.push(texts);
    }

    pub fn drain(&mut self, output: &mut Vec<u8>) {
        for row in self.waiting.drain(..) {
            // Spaces are owed until there is text to follow them, so no line ends in any.
            let mut owed = 0;
            for (column, text) in row.iter().enumerate() {
                let padding = self.widths[column] - text.width();
                let (before, after) =
                    if self.holds_numbers[column] { (padding, 0) } else { (0, padding) };
                owed += before;
                if !text.is_empty() {
                    output.extend(iter::repeat_n(b' ', owed).chain(text.bytes()));
                    owed = 0;
                }
                owed += after + GAP;
            }
            output.push(b'\n');
        }
    }
}
