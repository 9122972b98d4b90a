//! Contest text: a line `N M C`, then N lines `x y`, M lines `min_x min_y max_x max_y` and C
//! lines `airport_cost max_airports`. The output is one total to a line, `-1` for infeasible.

mod digits;
mod rows;
mod totals;

use std::io::{self, Read};

use self::rows::Rows;
pub(crate) use self::totals::print_totals;
use crate::{
    model::{BidColumns, Item, Map, MapError, Point, Rect, Terms},
    solver::both,
};

/// The most rows that a declared count gets room for before they have been seen.
const TRUSTED_COUNT: u64 = 1 << 21;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ContestError {
    #[error("line {line}: {problem}")]
    At { line: u64, problem: String },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A part of the file.
#[derive(Clone, Copy)]
struct Section<const N: usize> {
    item: &'static str,
    columns: [&'static str; N],
}

const HEADER: [&str; 3] = ["towns", "regions", "bids"];
const TOWNS: Section<2> = Section { item: "town", columns: ["x", "y"] };
const REGIONS: Section<4> =
    Section { item: "region", columns: ["min_x", "min_y", "max_x", "max_y"] };
const BIDS: Section<2> = Section { item: "bid", columns: ["airport_cost", "max_airports"] };

/// Reads contest text in order, holding only a buffer of it.
pub(crate) struct Reader<R> {
    rows: Rows<R>,
    header_line: u64,
    towns: u64,
    regions: u64,
    bids: u64,
    bids_read: u64,
}

impl<R: Read + Send> Reader<R> {
    /// Reads the first line.
    pub fn new(input: R) -> Result<Self, ContestError> {
        let mut rows = Rows::new(input);
        let Some(counts) = rows.next(|| "the first line".into(), &HEADER)? else {
            return Err(rows
                .error("there is nothing to read; contest text starts with `towns regions bids`"));
        };
        let limits = [i32::MAX.into(), i32::MAX.into(), i64::MAX];
        for ((count, what), limit) in counts.into_iter().zip(HEADER).zip(limits) {
            if !(0..=limit).contains(&count) {
                return Err(rows.error(format!(
                    "the count of {what} is {count}; it must be from 0 to {limit}"
                )));
            }
        }
        let [towns, regions, bids] = counts.map(i64::unsigned_abs);
        if towns == 0 {
            return Err(rows.error(MapError::NO_TOWNS));
        }
        Ok(Self { header_line: rows.line(), rows, towns, regions, bids, bids_read: 0 })
    }

    /// How many towns, regions and bids the first line promises.
    pub fn declared_rows(&self) -> usize {
        (self.towns + self.regions + self.bids).try_into().unwrap_or(usize::MAX)
    }

    pub fn read_map(&mut self) -> Result<(Map, MapLines), ContestError> {
        self.read_map_beside(|_| ()).map(|(map, lines, ())| (map, lines))
    }

    /// The same, and runs `other` on the towns while the regions are read.
    pub fn read_map_beside<T: Send>(
        &mut self,
        other: impl FnOnce(&[Point]) -> T + Send,
    ) -> Result<(Map, MapLines, T), ContestError> {
        let (points, towns) = self.read_places(TOWNS, self.towns, |point| point)?;
        let rect = |[min_x, min_y, max_x, max_y]: [i32; 4]| Rect {
            min: [min_x, min_y],
            max: [max_x, max_y],
        };
        let (read, made) =
            both(|| self.read_places(REGIONS, self.regions, rect), || other(&points));
        let (rects, regions) = read?;
        Ok((Map::unnamed(points, rects), MapLines { towns, regions }, made))
    }

    fn read_places<T, const N: usize>(
        &mut self,
        section: Section<N>,
        count: u64,
        place: impl Fn([i32; N]) -> T,
    ) -> Result<(Vec<T>, LineIndex), ContestError> {
        let mut places = Vec::with_capacity(count.min(TRUSTED_COUNT) as usize);
        let mut lines = LineIndex::default();
        loop {
            let index = places.len() as u64;
            lines.note(index, self.rows.next_line());
            let mut accept = |numbers: [i64; N]| {
                let fits = numbers.iter().all(|&number| i32::try_from(number).is_ok());
                if fits {
                    places.push(place(numbers.map(|number| number as i32)));
                }
                fits
            };
            let index = index + self.rows.take_plain::<N, true>(count - index, &mut accept);
            if index == count {
                return Ok((places, lines));
            }
            let numbers = self.row(section, index, count)?;
            lines.note(index, self.rows.line());
            if !accept(numbers) {
                return Err(self.out_of_range(section, index, numbers));
            }
        }
    }

    #[cold]
    fn out_of_range<const N: usize>(
        &self,
        Section { item, columns }: Section<N>,
        index: u64,
        numbers: [i64; N],
    ) -> ContestError {
        let column = numbers.iter().take_while(|&&number| i32::try_from(number).is_ok()).count();
        self.rows.error(format!(
            "{} of {item} {} is {}; a coordinate must be from {} to {}",
            columns[column],
            index + 1,
            numbers[column],
            i32::MIN,
            i32::MAX
        ))
    }

    /// The next bid's line, price and cap, valid or not; `None` at the proper end of the input.
    #[inline]
    pub fn next_bid(&mut self) -> Result<Option<ContestBid>, ContestError> {
        if self.bids_read == self.bids {
            return self.expect_end().map(|()| None);
        }
        let mut bid = [0; 2];
        let accept = |numbers| {
            bid = numbers;
            true
        };
        if self.rows.take_plain::<2, false>(1, accept) == 0 {
            bid = self.row(BIDS, self.bids_read, self.bids)?;
        }
        self.bids_read += 1;
        let [airport_cost, max_airports] = bid;
        Ok(Some(ContestBid { line: self.rows.line(), airport_cost, max_airports }))
    }

    /// All the bids, in batches of `size`, refusing the first that is invalid.
    pub fn read_valid_bids(
        &mut self,
        size: usize,
    ) -> Result<(Vec<BidColumns>, LineIndex), ContestError> {
        let (mut batches, mut lines) = (Vec::new(), LineIndex::default());
        while self.bids_read < self.bids {
            let count = (self.bids - self.bids_read).min(size as u64);
            batches.push(self.read_batch(count, &mut lines)?);
        }
        self.expect_end().map(|()| (batches, lines))
    }

    fn read_batch(
        &mut self,
        count: u64,
        lines: &mut LineIndex,
    ) -> Result<BidColumns, ContestError> {
        let (mut batch, end) = (BidColumns::with_capacity(count as usize), self.bids_read + count);
        loop {
            let mut accept = |[airport_cost, max_airports]: [i64; 2]| {
                Terms::new(airport_cost, max_airports, 0, None)
                    .map(|_| batch.push(airport_cost, max_airports))
            };
            lines.note(self.bids_read, self.rows.next_line());
            self.bids_read +=
                self.rows.take_plain::<2, false>(end - self.bids_read, |bid| accept(bid).is_ok());
            if self.bids_read == end {
                return Ok(batch);
            }
            let bid = self.row(BIDS, self.bids_read, self.bids)?;
            lines.note(self.bids_read, self.rows.line());
            self.bids_read += 1;
            accept(bid)
                .map_err(|cause| self.rows.error(format!("bid {}: {cause}", self.bids_read)))?;
        }
    }

    fn row<const N: usize>(
        &mut self,
        section: Section<N>,
        index: u64,
        count: u64,
    ) -> Result<[i64; N], ContestError> {
        let Section { item, columns } = section;
        self.rows.next(|| format!("{item} {}", index + 1), &columns)?.ok_or_else(|| {
            let header = self.header_line;
            self.rows.error(format!(
                "the input ends after {index} of the {count} {item}s that line {header} declares"
            ))
        })
    }

    #[cold]
    fn expect_end(&mut self) -> Result<(), ContestError> {
        if self.rows.at_end()? {
            return Ok(());
        }
        let Self { header_line, towns, regions, bids, .. } = *self;
        Err(self.rows.error(format!(
            "there is more than line {header_line} declares (towns: {towns}, regions: {regions}, \
             bids: {bids}); correct the counts"
        )))
    }
}

/// A bid as the text has it, valid or not.
pub(crate) struct ContestBid {
    pub line: u64,
    pub airport_cost: i64,
    pub max_airports: i64,
}

/// Which line each town and region is on.
pub(crate) struct MapLines {
    towns: LineIndex,
    regions: LineIndex,
}

impl MapLines {
    pub fn of(&self, item: Item) -> u64 {
        match item {
            Item::Town(index) => self.towns.line_of(index),
            Item::Region(index) => self.regions.line_of(index),
        }
    }
}

/// The lines of a section's rows. Only a row after a blank line takes any room.
#[derive(Default)]
pub(crate) struct LineIndex {
    /// From this row on, a row's line is its index plus this much.
    runs: Vec<(u64, u64)>,
    offset: u64,
}

impl LineIndex {
    #[inline]
    fn note(&mut self, index: u64, line: u64) {
        if line - index != self.offset {
            self.offset = line - index;
            self.runs.push((index, self.offset));
        }
    }

    pub fn line_of(&self, index: usize) -> u64 {
        let earlier = &self.runs[..self.runs.partition_point(|&(first, _)| first <= index as u64)];
        index as u64 + earlier.last().map_or(0, |&(_, offset)| offset)
    }
}

#[cfg(test)]
mod tests;
