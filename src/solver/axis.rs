//! Replaces the coordinates along one axis with their ranks, once, so that the sweeps never search.

use super::{
    index::{BATCH, Index},
    radix,
};
use crate::model::{Map, Rect};

/// A map as seen along one axis. A *line* is a coordinate that some town has; lines are numbered
/// from 0 in rising order.
pub(super) struct Axis {
    lines: Index,
    /// For each line, how many towns are on it or on earlier ones.
    pub ends: Vec<u32>,
    /// `[line, town]` for every town, by line and then by town.
    pub order: Vec<[u32; 2]>,
    /// Each town's line.
    pub line_of: Vec<u32>,
    /// For each region, `[first, end]`: it covers the lines `first..end`.
    pub spans: Vec<[u32; 2]>,
}

impl Axis {
    /// `map` must have a town. Takes O(N + M) on evenly spread towns, and O(N + M log N) at worst.
    pub fn new(map: &Map, axis: usize) -> Self {
        let towns = map.points().iter().zip(0..);
        let mut order: Vec<[u32; 2]> =
            towns.map(|(point, town)| [unsigned(point[axis]), town]).collect();
        radix::sort_by_key(&mut order, |&[coordinate, _]| coordinate);

        let count = 1 + order.windows(2).filter(|pair| pair[0][0] != pair[1][0]).count();
        let (mut coordinates, mut ends) = (Index::zeroed_keys(count), vec![0; count]);
        let mut line_of = vec![0; order.len()];
        let (mut line, mut previous) = (0, order[0][0]);
        for ([key, town], position) in order.iter_mut().zip(1..) {
            line += usize::from(*key != previous);
            (coordinates[line], ends[line], previous) = (*key, position, *key);
            (*key, line_of[*town as usize]) = (line as u32, line as u32);
        }

        let lines = Index::new(coordinates);
        let spans = spans(&lines, map.rects(), axis);
        Self { lines, ends, order, line_of, spans }
    }

    /// Each line's coordinate, shifted so that differences are lengths.
    pub fn coordinates(&self) -> &[u32] {
        self.lines.keys()
    }
}

fn spans(lines: &Index, rects: &[Rect], axis: usize) -> Vec<[u32; 2]> {
    let mut spans = Vec::with_capacity(rects.len());
    for batch in rects.chunks(BATCH / 2) {
        let done = spans.len();
        let edges = |rect: &Rect| [unsigned(rect.min[axis]), unsigned(rect.max[axis])];
        spans.extend(batch.iter().map(edges).map(|[min, max]| [min.saturating_sub(1), max]));
        lines.count_each(spans[done..].as_flattened_mut());
        for (rect, [first, _]) in batch.iter().zip(&mut spans[done..]) {
            // No line comes before the lowest coordinate, though one may be at it.
            *first *= u32::from(rect.min[axis] != i32::MIN);
        }
    }
    spans
}

/// Keeps order and differences.
fn unsigned(coordinate: i32) -> u32 {
    coordinate.abs_diff(i32::MIN)
}
