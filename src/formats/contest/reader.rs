//! The sections of contest text, in their order.

use std::io::Read;

use super::{
    error::ContestError,
    line_index::{LineIndex, MapLines},
    scanner::Scanner,
};
use crate::model::{BidColumns, Map, MapError, Point, Rect, Terms};

/// A declared count is not trusted beyond this many rows. Past it, memory grows only as they arrive.
const MAX_ROWS_RESERVED: u64 = 1 << 21;

/// What the rows of a section are, for error messages.
#[derive(Clone, Copy)]
struct RowShape<const N: usize> {
    noun: &'static str,
    columns: [&'static str; N],
}

const HEADER: [&str; 3] = ["towns", "regions", "bids"];
const TOWN_ROW: RowShape<2> = RowShape { noun: "town", columns: ["x", "y"] };
const REGION_ROW: RowShape<4> =
    RowShape { noun: "region", columns: ["min_x", "min_y", "max_x", "max_y"] };
const BID_ROW: RowShape<2> = RowShape { noun: "bid", columns: ["airport_cost", "max_airports"] };

/// The towns or the regions, and the line of each.
pub(crate) struct Section<T> {
    pub rows: Vec<T>,
    lines: LineIndex,
}

/// All the bids, and the line of each.
pub(crate) struct ValidBids {
    pub batches: Vec<BidColumns>,
    pub lines: LineIndex,
}

/// A bid as the text has it, valid or not.
pub(crate) struct ContestBid {
    pub line: u64,
    pub airport_cost: i64,
    pub max_airports: i64,
}

/// Reads contest text, holding only a buffer of it. Its towns must be read first, then its regions,
/// and then its bids.
pub(crate) struct Reader<R> {
    scanner: Scanner<R>,
    header_line: u64,
    town_count: u64,
    region_count: u64,
    bid_count: u64,
    bids_read: u64,
}

pub(crate) fn assemble_map(towns: Section<Point>, regions: Section<Rect>) -> (Map, MapLines) {
    let lines = MapLines { towns: towns.lines, regions: regions.lines };
    (Map::unnamed(towns.rows, regions.rows), lines)
}

impl<R: Read> Reader<R> {
    /// Reads the first line. A map that it accepts has 1 to 2^31 - 1 towns, and no more regions.
    pub fn new(input: R) -> Result<Self, ContestError> {
        let mut scanner = Scanner::new(input);
        let Some([towns, regions, bids]) = scanner.next_row(|| "the first line".into(), &HEADER)?
        else {
            let problem = "there is nothing to read; contest text starts with `towns regions bids`";
            return Err(scanner.error(problem));
        };
        let checked = |what: &str, count: i64, max: i64| {
            if (0..=max).contains(&count) {
                return Ok(count as u64);
            }
            Err(scanner
                .error(format!("the count of {what} is {count}; it must be from 0 to {max}")))
        };
        let town_count = checked("towns", towns, i32::MAX.into())?;
        let region_count = checked("regions", regions, i32::MAX.into())?;
        let bid_count = checked("bids", bids, i64::MAX)?;
        if town_count == 0 {
            return Err(scanner.error(MapError::NO_TOWNS));
        }
        let header_line = scanner.line();
        Ok(Self { scanner, header_line, town_count, region_count, bid_count, bids_read: 0 })
    }

    /// How many towns, regions and bids the first line declares.
    pub fn declared_rows(&self) -> usize {
        (self.town_count + self.region_count + self.bid_count).try_into().unwrap_or(usize::MAX)
    }

    /// Reads both the towns and the regions.
    pub fn read_map(&mut self) -> Result<(Map, MapLines), ContestError> {
        Ok(assemble_map(self.read_towns()?, self.read_regions()?))
    }

    pub fn read_towns(&mut self) -> Result<Section<Point>, ContestError> {
        self.read_coordinates(TOWN_ROW, self.town_count, |point| point)
    }

    pub fn read_regions(&mut self) -> Result<Section<Rect>, ContestError> {
        self.read_coordinates(REGION_ROW, self.region_count, |[min_x, min_y, max_x, max_y]| Rect {
            min: [min_x, min_y],
            max: [max_x, max_y],
        })
    }

    fn read_coordinates<T, const N: usize>(
        &mut self,
        shape: RowShape<N>,
        count: u64,
        make_row: impl Fn([i32; N]) -> T,
    ) -> Result<Section<T>, ContestError> {
        let mut rows = Vec::with_capacity(count.min(MAX_ROWS_RESERVED) as usize);
        let mut lines = LineIndex::default();
        let mut keep_if_in_range = |numbers: [i64; N]| {
            let in_range = numbers.iter().all(|&number| i32::try_from(number).is_ok());
            if in_range {
                rows.push(make_row(numbers.map(|number| number as i32)));
            }
            in_range
        };
        let mut index = 0;
        loop {
            lines.record(index, self.scanner.next_line());
            index += self.scanner.take_plain_rows(count - index, &mut keep_if_in_range);
            if index == count {
                return Ok(Section { rows, lines });
            }
            let numbers = self.read_row(shape, index, count)?;
            lines.record(index, self.scanner.line());
            if !keep_if_in_range(numbers) {
                return Err(self.out_of_range(shape, index, numbers));
            }
            index += 1;
        }
    }

    #[cold]
    fn out_of_range<const N: usize>(
        &self,
        RowShape { noun, columns }: RowShape<N>,
        index: u64,
        numbers: [i64; N],
    ) -> ContestError {
        let column = numbers.iter().take_while(|&&number| i32::try_from(number).is_ok()).count();
        self.scanner.error(format!(
            "{} of {noun} {} is {}; a coordinate must be from {} to {}",
            columns[column],
            index + 1,
            numbers[column],
            i32::MIN,
            i32::MAX
        ))
    }

    /// The next bid, or `None` at the proper end of the input.
    #[inline]
    pub fn next_bid(&mut self) -> Result<Option<ContestBid>, ContestError> {
        if self.bids_read == self.bid_count {
            self.expect_end()?;
            return Ok(None);
        }
        let mut plain_row = None;
        self.scanner.take_plain_rows(1, |numbers| {
            plain_row = Some(numbers);
            true
        });
        let [airport_cost, max_airports] = match plain_row {
            Some(numbers) => numbers,
            None => self.read_row(BID_ROW, self.bids_read, self.bid_count)?,
        };
        self.bids_read += 1;
        Ok(Some(ContestBid { line: self.scanner.line(), airport_cost, max_airports }))
    }

    /// Reads all the bids, in batches of `batch_size`. The first invalid bid is an error.
    pub fn read_valid_bids(&mut self, batch_size: usize) -> Result<ValidBids, ContestError> {
        let mut batches = Vec::new();
        let mut lines = LineIndex::default();
        while self.bids_read < self.bid_count {
            let count = (self.bid_count - self.bids_read).min(batch_size as u64);
            batches.push(self.read_batch(count, &mut lines)?);
        }
        self.expect_end()?;
        Ok(ValidBids { batches, lines })
    }

    fn read_batch(
        &mut self,
        count: u64,
        lines: &mut LineIndex,
    ) -> Result<BidColumns, ContestError> {
        let end = self.bids_read + count;
        let mut batch = BidColumns::with_capacity(count as usize);
        let mut keep_if_valid = |[airport_cost, max_airports]: [i64; 2]| {
            let terms = Terms::new(airport_cost, max_airports, 0, None);
            terms.map(|_| batch.push(airport_cost, max_airports))
        };
        loop {
            lines.record(self.bids_read, self.scanner.next_line());
            let wanted = end - self.bids_read;
            self.bids_read +=
                self.scanner.take_plain_rows(wanted, |bid| keep_if_valid(bid).is_ok());
            if self.bids_read == end {
                return Ok(batch);
            }
            let bid = self.read_row(BID_ROW, self.bids_read, self.bid_count)?;
            lines.record(self.bids_read, self.scanner.line());
            self.bids_read += 1;
            if let Err(cause) = keep_if_valid(bid) {
                return Err(self.scanner.error(format!("bid {}: {cause}", self.bids_read)));
            }
        }
    }

    /// Reads the row at `index` of a section of `count`, however it is spaced.
    fn read_row<const N: usize>(
        &mut self,
        RowShape { noun, columns }: RowShape<N>,
        index: u64,
        count: u64,
    ) -> Result<[i64; N], ContestError> {
        let row = self.scanner.next_row(|| format!("{noun} {}", index + 1), &columns)?;
        row.ok_or_else(|| {
            self.scanner.error(format!(
                "the input ends after {index} of the {count} {noun}s that line {} declares",
                self.header_line
            ))
        })
    }

    #[cold]
    fn expect_end(&mut self) -> Result<(), ContestError> {
        if self.scanner.at_end()? {
            return Ok(());
        }
        Err(self.scanner.error(format!(
            "there is more than line {} declares (towns: {}, regions: {}, bids: {}); correct the \
             counts",
            self.header_line, self.town_count, self.region_count, self.bid_count
        )))
    }
}
