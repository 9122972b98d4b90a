//! Replaces the coordinates along one axis with their ranks, so that the sweeps never search.
//!
//! A *line* is a coordinate that some town has: a column on the x axis, and a row on the y axis.
//! The lines of an axis are numbered from 0, by rising coordinate.

use bytemuck::Zeroable;

use super::{
    index::{BATCH, Index},
    radix::{self, zeroed},
    threads::both,
};
use crate::model::{Point, Rect};

/// The towns of a map, as seen along one axis.
pub(super) struct Axis {
    pub lines: AxisLines,
    /// For each line, how many towns are on it or on earlier ones.
    pub line_ends: Vec<u32>,
    /// Every town, by line and then in the map's order.
    pub sorted: Vec<SortedTown>,
    /// Each town's line.
    pub line_of_town: Vec<u32>,
}

/// Where the lines of an axis are.
pub(super) struct AxisLines {
    /// Which coordinate of a [`Point`] this axis is.
    dimension: usize,
    /// The coordinate of each line, as [`unsigned`] gives it.
    pub coordinates: Index,
}

#[derive(Clone, Copy, Zeroable)]
pub(super) struct SortedTown {
    /// As [`unsigned`] gives it.
    pub coordinate: u32,
    pub town: u32,
}

/// The lines `first..end` of an axis.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Span {
    pub first: u32,
    pub end: u32,
}

/// Both axes of a map. They depend on its towns alone.
pub(crate) struct Axes {
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Axes {
    /// For fewer than 2^31 towns. Takes O(N).
    pub fn new(towns: &[Point]) -> Self {
        let (x, y) = both(|| Axis::new(towns, 0), || Axis::new(towns, 1));
        Self { x, y }
    }
}

impl Axis {
    fn new(towns: &[Point], dimension: usize) -> Self {
        let mut sorted: Vec<SortedTown> = (0..)
            .zip(towns)
            .map(|(town, point)| SortedTown { coordinate: unsigned(point[dimension]), town })
            .collect();
        radix::sort_by_key(&mut sorted, |town| town.coordinate);

        let lines = radix::distinct_keys(&sorted, |town| town.coordinate);
        let mut line_of_town = vec![0; towns.len()];
        let mut line = 0;
        for town in &sorted {
            line += usize::from(town.coordinate != lines.keys[line]);
            line_of_town[town.town as usize] = line as u32;
        }
        Self {
            lines: AxisLines { dimension, coordinates: Index::new(lines.keys) },
            line_ends: lines.ends,
            sorted,
            line_of_town,
        }
    }

    /// Frees the towns, and keeps only the lines.
    pub fn into_lines(self) -> AxisLines {
        self.lines
    }
}

impl AxisLines {
    pub fn count(&self) -> usize {
        self.coordinates.keys().len()
    }

    /// The lines that each region covers. Takes O(M) on evenly spread towns, and O(M log N) at
    /// worst.
    pub fn spans(&self, regions: &[Rect]) -> Vec<Span> {
        let mut spans = zeroed(regions.len());
        for (regions, spans) in regions.chunks(BATCH).zip(spans.chunks_mut(BATCH)) {
            self.find_spans(regions, spans);
        }
        spans
    }

    /// A span starts after the lines that are below the region, and ends after those that are not
    /// above it.
    fn find_spans(&self, regions: &[Rect], spans: &mut [Span]) {
        let mut below = [0; BATCH];
        let mut not_above = [0; BATCH];
        for (index, region) in regions.iter().enumerate() {
            below[index] = unsigned(region.min[self.dimension]).saturating_sub(1);
            not_above[index] = unsigned(region.max[self.dimension]);
        }
        self.coordinates.count_each(&mut below[..regions.len()]);
        self.coordinates.count_each(&mut not_above[..regions.len()]);
        for (index, region) in regions.iter().enumerate() {
            // Nothing is below the lowest coordinate, though a line may be at it.
            let first = if region.min[self.dimension] == i32::MIN { 0 } else { below[index] };
            spans[index] = Span { first, end: not_above[index] };
        }
    }
}

/// Shifts a coordinate so that the lowest is 0. Order and differences stay the same.
fn unsigned(coordinate: i32) -> u32 {
    coordinate.abs_diff(i32::MIN)
}
