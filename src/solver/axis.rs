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
    /// For each line, how many towns are on earlier lines.
    pub starts: Vec<u32>,
    /// `[line, town]` for every town, by line and then by town.
    pub order: Vec<[u32; 2]>,
    /// Each town's line.
    pub line_of: Vec<u32>,
    /// For each region, `[first, end]`: it covers the lines `first..end`.
    pub spans: Vec<[u32; 2]>,
}

impl Axis {
    /// Takes O(N + M) on evenly spread towns, and O(N + M log N) at worst.
    pub fn new(map: &Map, axis: usize) -> Self {
        let towns = map.points().iter().zip(0..);
        let mut order: Vec<[u32; 2]> =
            towns.map(|(point, town)| [unsigned(point[axis]), town]).collect();
        radix::sort_by_key(&mut order, |&[coordinate, _]| coordinate);

        let mut coordinates = Vec::new();
        let mut starts = Vec::new();
        let mut line_of = vec![0; order.len()];
        for ([key, town], position) in order.iter_mut().zip(0..) {
            if coordinates.last() != Some(key) {
                coordinates.push(*key);
                starts.push(position);
            }
            *key = coordinates.len() as u32 - 1;
            line_of[*town as usize] = *key;
        }

        let lines = Index::new(coordinates);
        let spans = spans(&lines, map.rects(), axis);
        Self { lines, starts, order, line_of, spans }
    }

    /// Each line's coordinate, shifted so that differences are lengths.
    pub fn coordinates(&self) -> &[u32] {
        self.lines.keys()
    }
}

fn spans(lines: &Index, rects: &[Rect], axis: usize) -> Vec<[u32; 2]> {
    let mut spans = Vec::with_capacity(rects.len());
    let mut edges = [0; BATCH];
    for batch in rects.chunks(BATCH / 2) {
        for (rect, edges) in batch.iter().zip(edges.as_chunks_mut().0) {
            *edges = [unsigned(rect.min[axis]).saturating_sub(1), unsigned(rect.max[axis])];
        }
        let counts = lines.count_at_most(&edges);
        spans.extend(batch.iter().zip(counts.as_chunks().0).map(|(rect, &[before, through])| {
            // No line comes before the lowest coordinate, though one may be at it.
            [if rect.min[axis] == i32::MIN { 0 } else { before }, through]
        }));
    }
    spans
}

/// Keeps order and differences.
fn unsigned(coordinate: i32) -> u32 {
    coordinate.abs_diff(i32::MIN)
}
