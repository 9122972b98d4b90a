//! The fast path for a row of CSV that needs no judgement: bare numbers in their columns, and a
//! name. It reads the file's own bytes in one pass, and allocates nothing.
//!
//! It accepts only what `cells` would read in the same way, without a warning and without learning
//! anything about the file. Every other row is left for `cells`.

use std::ops::Range;

use super::{cells::is_coordinate, summary_labels::SummaryLabel};
use crate::{
    formats::tables::{
        conventions::rules::{RowNumbers, TableRules},
        header::{columns::ColumnContent, layout::ColumnLayout},
        text::lines::LineReader,
        values::{
            digit_run::read_digits,
            fixed::POWERS_OF_TEN,
            number::{DecimalMark, FLOAT_DIGITS, shortest},
            row::{RawRow, trim},
        },
    },
    model::Decimal,
};

/// What a plain row of one file looks like.
pub(super) struct PlainForm {
    separator: u8,
    cells: Vec<PlainCell>,
    /// Until the file's decimal mark is settled, a plain number is a whole one.
    mark: Option<u8>,
    money_decimals: u32,
    has_units: bool,
    /// Among rows with names, one without may be a summary.
    has_names: bool,
    /// Where each of `cells` is in the last line that was read.
    spans: Vec<Range<usize>>,
    has_row_names: bool,
}

enum PlainCell {
    Label,
    /// It is not read, but a summary's label may stand in it.
    Spare,
    Number {
        index: usize,
        content: ColumnContent,
    },
    /// A currency or a status, which must be that of the last good row at this position.
    Repeated {
        position: usize,
        text: String,
    },
    Empty,
}

/// A plain row whose text and name are still among the file's lines.
pub(super) struct PlainLine {
    pub line: u64,
    pub text: Range<usize>,
    pub label: Range<usize>,
}

impl PlainForm {
    pub fn new(
        layout: &ColumnLayout,
        rules: &TableRules,
        separator: u8,
        has_row_names: bool,
    ) -> Self {
        let width = layout.headings.width();
        let cell_at = |position: usize| {
            let is_currency = layout.currencies.iter().any(|column| column.position == position);
            if let Some(index) =
                layout.numbers.iter().position(|column| column.position == position)
            {
                PlainCell::Number { index, content: layout.numbers[index].content }
            } else if layout.label == Some(position) {
                PlainCell::Label
            } else if is_currency || layout.status == Some(position) {
                PlainCell::Repeated { position, text: String::new() }
            } else if position + 1 == width && layout.headings.cell(position).text.is_empty() {
                PlainCell::Empty
            } else {
                PlainCell::Spare
            }
        };
        let row_name = has_row_names.then_some(PlainCell::Spare);
        let cells: Vec<_> = row_name.into_iter().chain((0..width).map(cell_at)).collect();
        Self {
            separator,
            spans: vec![0..0; cells.len()],
            has_row_names,
            cells,
            mark: None,
            money_decimals: rules.money_decimals(),
            has_units: rules.has_units,
            has_names: false,
        }
    }

    /// Learns from a good `row`, and from what is known of the file after it.
    pub fn follow(&mut self, row: &RawRow, mark: Option<DecimalMark>, has_names: bool) {
        self.has_names = has_names;
        self.mark = mark.map(DecimalMark::byte).filter(|&mark| mark != self.separator);
        for cell in &mut self.cells {
            if let PlainCell::Repeated { position, text } = cell {
                row.cell(*position).text.clone_into(text);
            }
        }
    }

    /// Reads the next line into `numbers`, if it is at hand and plain.
    #[inline(always)]
    pub fn read(&mut self, lines: &mut LineReader, numbers: &mut RowNumbers) -> Option<PlainLine> {
        let text = lines.lines_at_hand();
        let bytes = text.as_bytes();
        let mut label = 0..0;
        let mut position = 0;
        for (count, cell) in self.cells.iter().enumerate() {
            if count > 0 {
                (*bytes.get(position)? == self.separator).then_some(())?;
                position += 1;
            }
            let start = position;
            match cell {
                PlainCell::Number { index, content } => {
                    numbers[*index] = self.read_number(bytes, &mut position, *content)?;
                }
                PlainCell::Label => {
                    label = self.read_text(bytes, &mut position)?;
                    (label.is_empty() != self.has_names && is_plain_name(&text[label.clone()]))
                        .then_some(())?;
                }
                PlainCell::Spare => {
                    let range = self.read_text(bytes, &mut position)?;
                    is_plain_name(&text[range]).then_some(())?;
                }
                PlainCell::Repeated { text: expected, .. } => {
                    let range = self.read_text(bytes, &mut position)?;
                    (text[range] == *expected).then_some(())?;
                }
                PlainCell::Empty => {}
            }
            self.spans[count] = start..position;
        }
        let is_whole_line = is_line_end(*bytes.get(position)?) && position <= MAX_PLAIN_BYTES;
        is_whole_line.then(|| {
            let start = lines.position();
            PlainLine {
                line: lines.pass_line(position),
                text: start..start + position,
                label: start + label.start..start + label.end,
            }
        })
    }

    /// Where the cell under each heading is in the last line that was read.
    #[inline]
    pub fn spans(&self) -> &[Range<usize>] {
        &self.spans[usize::from(self.has_row_names)..]
    }

    /// Finds the text of a cell that is bare, or in quotes without a quote or line break inside.
    #[inline(always)]
    fn read_text(&self, bytes: &[u8], position: &mut usize) -> Option<Range<usize>> {
        let is_quoted = *bytes.get(*position)? == b'"';
        let start = *position + usize::from(is_quoted);
        let closer = if is_quoted { b'"' } else { self.separator };
        let length = bytes[start..]
            .iter()
            .position(|&byte| byte == closer || byte == b'"' || is_line_end(byte))?;
        let end = start + length;
        if is_quoted != (bytes[end] == b'"') {
            return None;
        }
        *position = end + usize::from(is_quoted);
        Some(start..end)
    }

    /// Reads a number as `cells` gives it. The inner `None` is an empty road price.
    #[inline(always)]
    fn read_number(
        &self,
        bytes: &[u8],
        position: &mut usize,
        content: ColumnContent,
    ) -> Option<Option<Decimal>> {
        let is_negative = *bytes.get(*position)? == b'-';
        let start = *position + usize::from(is_negative);
        let mut digits = 0;
        let whole_length = read_digits(&bytes[start..], &mut digits);
        let mut end = start + whole_length;
        if whole_length == 0 {
            return (content == ColumnContent::RoadPrice && !is_negative).then_some(None);
        }
        let mut places = 0;
        if self.mark == Some(*bytes.get(end)?) {
            places = read_digits(&bytes[end + 1..], &mut digits);
            end += 1 + places;
            let is_length = content == ColumnContent::Coordinate && self.has_units;
            if places == 3 && !is_length && self.money_decimals < 3 {
                return None;
            }
        }
        if whole_length + places > FLOAT_DIGITS {
            return None;
        }
        *position = end;
        let number = Decimal::new(if is_negative { -digits } else { digits }, places as u32);
        self.in_column(number, content).map(Some)
    }

    #[inline(always)]
    fn in_column(&self, number: Decimal, content: ColumnContent) -> Option<Decimal> {
        match content {
            ColumnContent::Coordinate => {
                let number = shortest(number);
                ((number.places == 0 || self.has_units) && is_coordinate(number)).then_some(number)
            }
            ColumnContent::Price | ColumnContent::RoadPrice => {
                let number =
                    if number.places > self.money_decimals { shortest(number) } else { number };
                let missing = self.money_decimals.checked_sub(number.places)?;
                let digits = number.digits.checked_mul(POWERS_OF_TEN[missing as usize])?;
                (digits != 0).then_some(Decimal::new(digits, self.money_decimals))
            }
            _ if number.places == 3 => None,
            _ => Some(shortest(number)).filter(|number| number.places == 0),
        }
    }
}

/// Far below the longest line, so that the limit on lines is checked in one place.
const MAX_PLAIN_BYTES: usize = 1 << 16;

#[inline]
fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Whether `name` is read just as it stands, and is no summary's label.
#[inline(always)]
fn is_plain_name(name: &str) -> bool {
    let is_bare = match name.as_bytes() {
        [b'\'', ..] => false,
        [b'!'..=b'~', .., b'!'..=b'~'] => true,
        _ => trim(name).len() == name.len(),
    };
    is_bare && SummaryLabel::of(name).is_none()
}
