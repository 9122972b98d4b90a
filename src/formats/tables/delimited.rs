//! CSV and TSV.
//!
//! The usual parsers let a quote that is never closed swallow the rows below it. Here it spoils
//! only its own row, because a bid that silently vanishes may have been the winner.

use std::{io, mem};

use super::{
    Problem,
    header::HeaderSearch,
    layout::Layout,
    lines::{Line, Lines, MAX_LINE_BYTES},
    number::is_numeric,
    row::{Row, Rows, trim},
};

const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];
/// How many line breaks the quoted cells of one row may hold.
const MAX_BREAKS: usize = 200;

const UNCLOSED: &str = "a quote is opened and not closed; close it or remove it";
const STRAY: &str = "text follows a closing quote; inside a quoted cell, write each \" twice";

pub(super) struct Delimited {
    lines: Lines,
    separator: u8,
    /// Where a row has its numbers. Empty until the header is found.
    numbers: Vec<usize>,
    /// The first line of the current row.
    line: Line,
    /// Its other lines, where a quoted cell has line breaks.
    continuation: Vec<Line>,
    quoted: String,
}

/// How a line ended.
enum End {
    Row,
    InsideQuotes,
    AtStrayText,
}

impl Delimited {
    /// Reads up to the header. The separator is the one that turns a line into that header.
    pub fn open(lines: Lines, mut search: HeaderSearch<'_>) -> Result<(Self, Layout), Problem> {
        let mut file = Self {
            lines,
            separator: b',',
            numbers: Vec::new(),
            line: Line::default(),
            continuation: Vec::new(),
            quoted: String::new(),
        };
        let mut separators = SEPARATORS.to_vec();
        let mut row = Row::default();
        while !search.is_exhausted() && file.lines.read(&mut file.line)? {
            if let Some(separator) = declared_separator(&file.line.text) {
                separators = vec![separator];
                continue;
            }
            for &separator in &separators {
                file.separator = separator;
                file.split_row(&mut row)?;
                if let Some(layout) = search.offer(&row)? {
                    file.numbers.clone_from(&layout.numbers);
                    return Ok((file, layout));
                }
                file.unread_continuation();
            }
        }
        Err(search.give_up())
    }

    pub fn has_commas(&self) -> bool {
        self.separator == b','
    }

    /// Splits the row that starts on `self.line`.
    fn split_row(&mut self, row: &mut Row) -> io::Result<()> {
        row.reset(self.line.number);
        self.continuation.clear();
        if self.line.is_too_long {
            row.flaw = Some(Line::too_long());
            return Ok(());
        }
        let mut end = split(&self.line.text, false, self.separator, &mut self.quoted, row);
        let mut bytes = self.line.text.len();
        while matches!(end, End::InsideQuotes)
            && self.continuation.len() < MAX_BREAKS
            && bytes <= MAX_LINE_BYTES
        {
            let mut line = Line::default();
            if !self.lines.read(&mut line)? {
                break;
            }
            bytes += if line.is_too_long { MAX_LINE_BYTES } else { line.text.len() };
            self.quoted.push('\n');
            end = split(&line.text, true, self.separator, &mut self.quoted, row);
            self.continuation.push(line);
        }
        let flaw = match end {
            End::Row if self.continuation.is_empty() || !self.quotes_a_row(row) => return Ok(()),
            End::AtStrayText if self.continuation.is_empty() => STRAY,
            End::Row | End::AtStrayText | End::InsideQuotes => UNCLOSED,
        };
        row.reset(self.line.number);
        row.flaw = Some(flaw.to_owned());
        self.unread_continuation();
        Ok(())
    }

    /// A stray quote further down, as in `5 ft 3"`, closes an open cell as well as its own would.
    /// The sign of it is that a line within the cell reads as a row.
    fn quotes_a_row(&self, row: &Row) -> bool {
        let is_row = |line: &str| {
            let cell = |position| line.split(char::from(self.separator)).nth(position);
            self.numbers.iter().all(|&position| cell(position).map(trim).is_some_and(is_numeric))
        };
        let cells = row.texts().filter(|text| text.contains('\n'));
        !self.numbers.is_empty() && cells.flat_map(str::lines).any(is_row)
    }

    fn unread_continuation(&mut self) {
        for line in self.continuation.drain(..).rev() {
            self.lines.unread(line);
        }
    }
}

impl Rows for Delimited {
    fn next_row(&mut self, row: &mut Row) -> io::Result<bool> {
        let found = self.lines.read(&mut self.line)?;
        if found {
            self.split_row(row)?;
        }
        Ok(found)
    }
}

/// The separator in a line such as `sep=;`, by which Excel is told.
fn declared_separator(line: &str) -> Option<u8> {
    let (key, value) = line.trim_matches('"').split_once('=')?;
    let (&separator, rest) = value.as_bytes().split_first()?;
    let is_plausible = separator == b'\t' || separator.is_ascii_punctuation();
    let is_alone = rest.iter().all(|&byte| byte == separator || byte == b' ');
    (trim(key).eq_ignore_ascii_case("sep") && is_plausible && is_alone).then_some(separator)
}

/// Appends the cells of one line to `row`. `quoted` carries an open cell from line to line.
fn split(
    mut rest: &str,
    mut is_in_quotes: bool,
    separator: u8,
    quoted: &mut String,
    row: &mut Row,
) -> End {
    loop {
        if !is_in_quotes && let Some(inside) = rest.trim_start_matches(' ').strip_prefix('"') {
            quoted.clear();
            (rest, is_in_quotes) = (inside, true);
        }
        let was_quoted = mem::take(&mut is_in_quotes);
        if was_quoted {
            let Some(after) = unquote(rest, quoted) else { return End::InsideQuotes };
            rest = after;
        }
        let length = rest.bytes().position(|byte| byte == separator).unwrap_or(rest.len());
        let (bare, after) = rest.split_at(length);
        if was_quoted && !trim(bare).is_empty() {
            return End::AtStrayText;
        }
        row.push_text(if was_quoted { quoted } else { bare });
        match after.get(1..) {
            Some(next) => rest = next,
            None => return End::Row,
        }
    }
}

/// Copies the inside of a quoted cell, and returns what follows its closing quote.
fn unquote<'a>(mut rest: &'a str, cell: &mut String) -> Option<&'a str> {
    while let Some((inside, after)) = rest.split_once('"') {
        cell.push_str(inside);
        let Some(after_pair) = after.strip_prefix('"') else { return Some(after) };
        cell.push('"');
        rest = after_pair;
    }
    cell.push_str(rest);
    None
}
