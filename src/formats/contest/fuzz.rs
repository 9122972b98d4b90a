//! Compares the reader with a plain parser, for the fuzzer and the unit tests.

use std::io::Read;

use super::{
    error::ContestError,
    reader::{ContestBid, Reader},
};
use crate::model::{Item, Rect, Terms};

/// The reader refuses a longer number, even if zeros make up its length.
const MAX_WORD_BYTES: usize = 32;

/// A town, a region or a bid.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct NumberedRow {
    pub line: u64,
    pub numbers: Vec<i64>,
}

/// Reads `text` as contest text, and panics unless a plain parser reads the same.
pub fn contest(text: &[u8]) {
    compare(text, text.len() / 3);
}

/// Gives the reader `text` in two pieces, as a pipe may. Returns whether the text was valid.
pub(super) fn compare(text: &[u8], first_piece_bytes: usize) -> bool {
    let (front, back) = text.split_at(first_piece_bytes);
    let rows = parse(front.chain(back)).ok();
    assert_eq!(rows, parse_plainly(text), "{:?}", String::from_utf8_lossy(text));
    assert_eq!(
        parse_valid_bids(text).ok(),
        rows.as_deref().and_then(|rows| valid_bids(text, rows))
    );
    rows.is_some()
}

pub(super) fn parse(input: impl Read) -> Result<Vec<NumberedRow>, ContestError> {
    let mut reader = Reader::new(input)?;
    let (map, lines) = reader.read_map()?;
    let mut rows = Vec::new();
    for (index, point) in map.points().iter().enumerate() {
        let numbers = point.map(i64::from).to_vec();
        rows.push(NumberedRow { line: lines.of(Item::Town(index)), numbers });
    }
    for (index, Rect { min, max }) in map.rects().iter().enumerate() {
        let numbers = min.iter().chain(max).copied().map(i64::from).collect();
        rows.push(NumberedRow { line: lines.of(Item::Region(index)), numbers });
    }
    while let Some(ContestBid { line, airport_cost, max_airports }) = reader.next_bid()? {
        rows.push(NumberedRow { line, numbers: vec![airport_cost, max_airports] });
    }
    Ok(rows)
}

/// The bids by way of batches, as `solve` reads them.
fn parse_valid_bids(text: &[u8]) -> Result<Vec<NumberedRow>, ContestError> {
    let mut reader = Reader::new(text)?;
    reader.read_map()?;
    let bids = reader.read_valid_bids(3)?;
    let mut rows = Vec::new();
    for batch in &bids.batches {
        for (&airport_cost, &max_airports) in batch.airport_costs().iter().zip(batch.max_airports())
        {
            let line = bids.lines.line_of(rows.len());
            rows.push(NumberedRow { line, numbers: vec![airport_cost, max_airports] });
        }
    }
    Ok(rows)
}

/// The bids among the `rows` of `text`, if all of them are valid.
fn valid_bids(text: &[u8], rows: &[NumberedRow]) -> Option<Vec<NumberedRow>> {
    let bid_count = rows_of_numbers(text)?[0].numbers[2] as usize;
    let bids = &rows[rows.len() - bid_count..];
    let is_valid = |bid: &NumberedRow| Terms::new(bid.numbers[0], bid.numbers[1], 0, None).is_ok();
    bids.iter().all(is_valid).then(|| bids.to_vec())
}

/// The format's rules, with no care for speed.
fn parse_plainly(text: &[u8]) -> Option<Vec<NumberedRow>> {
    let all_rows = rows_of_numbers(text)?;
    let (header, rows) = all_rows.split_first()?;
    let &[towns @ (1..), regions @ (0..), bids @ (0..)] = &header.numbers[..] else { return None };
    let (towns, rest) = rows.split_at_checked(towns as usize)?;
    let (regions, rest) = rest.split_at_checked(regions as usize)?;

    let have_width =
        |rows: &[NumberedRow], width| rows.iter().all(|row| row.numbers.len() == width);
    let mut coordinates = towns.iter().chain(regions).flat_map(|row| &row.numbers);
    let is_valid = rest.len() == bids as usize
        && have_width(towns, 2)
        && have_width(regions, 4)
        && have_width(rest, 2)
        && coordinates.all(|&number| i32::try_from(number).is_ok());
    is_valid.then(|| rows.to_vec())
}

/// The lines that are not blank, if they hold nothing but numbers.
fn rows_of_numbers(text: &[u8]) -> Option<Vec<NumberedRow>> {
    // A byte-order mark overrides the encoding, and is removed.
    let (text, ..) = encoding_rs::UTF_8.decode(text);
    let number = |word: &str| word.parse().ok().filter(|_| word.len() <= MAX_WORD_BYTES);
    let mut rows = Vec::new();
    for (line, content) in (1..).zip(text.replace("\r\n", "\n").split(['\r', '\n'])) {
        let words = content.split([' ', '\t', '\x1a']).filter(|word| !word.is_empty());
        let numbers: Vec<i64> = words.map(number).collect::<Option<_>>()?;
        if !numbers.is_empty() {
            rows.push(NumberedRow { line, numbers });
        }
    }
    Some(rows)
}
