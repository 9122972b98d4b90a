//! Replaces the coordinates along one axis with their ranks, once, so that the sweeps never search.

use super::{
    both,
    index::{BATCH, Index},
    radix,
};
use crate::model::{Point, Rect};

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

/// Both axes as far as the towns decide them, so this can be made while regions are still read.
pub(crate) struct SortedTowns(Axis, Axis);

impl SortedTowns {
    /// For 1 to 2^31 - 1 towns. Takes O(N).
    pub fn new(towns: &[Point]) -> Self {
        let (x, y) = both(|| Axis::without_spans(towns, 0), || Axis::without_spans(towns, 1));
        Self(x, y)
    }

    /// The x and the y axis. Takes O(M) on evenly spread towns, and O(M log N) at worst.
    pub(super) fn with_regions(self, rects: &[Rect]) -> (Axis, Axis) {
        let Self(mut x, mut y) = self;
        (x.spans, y.spans) = (vec![[0; 2]; rects.len()], vec![[0; 2]; rects.len()]);

        // One axis can have far more lines than the other, so each thread takes half of both.
        let half = rects.len() / 2;
        let (x_spans, y_spans) = (x.spans.split_at_mut(half), y.spans.split_at_mut(half));
        let find = |rects, x_spans, y_spans| {
            find_spans(&x.lines, rects, 0, x_spans);
            find_spans(&y.lines, rects, 1, y_spans);
        };
        both(
            || find(&rects[..half], x_spans.0, y_spans.0),
            || find(&rects[half..], x_spans.1, y_spans.1),
        );
        (x, y)
    }
}

impl Axis {
    fn without_spans(towns: &[Point], axis: usize) -> Self {
        let towns = towns.iter().zip(0..);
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

        Self { lines: Index::new(coordinates), ends, order, line_of, spans: Vec::new() }
    }

    /// Each line's coordinate, shifted so that differences are lengths.
    pub fn coordinates(&self) -> &[u32] {
        self.lines.keys()
    }
}

fn find_spans(lines: &Index, rects: &[Rect], axis: usize, spans: &mut [[u32; 2]]) {
    for (rects, spans) in rects.chunks(BATCH / 2).zip(spans.chunks_mut(BATCH / 2)) {
        for (rect, span) in rects.iter().zip(&mut *spans) {
            *span = [unsigned(rect.min[axis]).saturating_sub(1), unsigned(rect.max[axis])];
        }
        lines.count_each(spans.as_flattened_mut());
        for (rect, [first, _]) in rects.iter().zip(spans) {
            // No line comes before the lowest coordinate, though one may be at it.
            *first *= u32::from(rect.min[axis] != i32::MIN);
        }
    }
}

/// Keeps order and differences.
fn unsigned(coordinate: i32) -> u32 {
    coordinate.abs_diff(i32::MIN)
}
