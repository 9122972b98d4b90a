//! A map's columns or its rows, laid out in the order in which a sweep visits them.
//!
//! A *position* on a line is the number of a line that crosses it. So the positions on a column are
//! rows, and those on a row are columns.

use std::{hint::select_unpredictable, iter};

use bytemuck::Zeroable;

use super::{
    axis::{Axes, Axis, Span},
    index::BATCH,
    radix::{counts_to_starts, zeroed},
    threads::both,
};
use crate::model::Rect;

/// A town on its line.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Stop {
    pub position: u32,
    pub town: u32,
}

/// A region, on the first line that it covers.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Obstacle {
    /// The positions that it covers. There are none if it lies between two of them.
    pub positions: Span,
    /// The first line beyond it.
    pub end_line: u32,
}

/// All the columns of a map, or all its rows.
pub(super) struct SweepLayout {
    /// The coordinate of each position.
    pub coordinates: Vec<u32>,
    /// On each line, by position.
    pub stops: ByLine<Stop>,
    pub obstacles: ByLine<Obstacle>,
}

/// The items of the first line, then those of the second, and so on.
pub(super) struct ByLine<T> {
    items: Vec<T>,
    /// For each line, how many items are on it or on earlier ones.
    ends: Vec<u32>,
}

impl<T> ByLine<T> {
    pub fn lines(&self) -> impl Iterator<Item = &[T]> {
        let starts = iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.items[start as usize..end as usize])
    }
}

impl SweepLayout {
    /// Lays out the columns and the rows.
    pub fn columns_and_rows(Axes { x, y }: Axes, regions: &[Rect]) -> (Self, Self) {
        let (x_spans, y_spans) = both(|| x.spans(regions), || y.spans(regions));
        let (column_obstacles, row_obstacles) = both(
            || obstacles(&x_spans, &y_spans, x.line_count(), y.line_count()),
            || obstacles(&y_spans, &x_spans, y.line_count(), x.line_count()),
        );
        // The stops reuse this memory.
        drop(x_spans);
        drop(y_spans);
        let (column_stops, row_stops) = both(|| stops(&x, &y), || stops(&y, &x));

        let columns = Self {
            coordinates: y.lines.into_keys(),
            stops: column_stops,
            obstacles: column_obstacles,
        };
        let rows =
            Self { coordinates: x.lines.into_keys(), stops: row_stops, obstacles: row_obstacles };
        (columns, rows)
    }

    /// How many pairs of towns are neighbours on some line.
    pub fn neighbour_count(&self) -> usize {
        self.stops.items.len() - self.stops.ends.len()
    }
}

/// Puts each town on its line of the axis `lines`, in O(N).
///
/// The `crossing` axis has the towns in order of position already, so dealing them out in that
/// order is the whole sort.
fn stops(lines: &Axis, crossing: &Axis) -> ByLine<Stop> {
    let mut next_slots = Vec::with_capacity(lines.line_count());
    next_slots.push(0);
    next_slots.extend_from_slice(&lines.line_ends[..lines.line_count() - 1]);

    let mut items = zeroed(crossing.sorted.len());
    let mut position = 0;
    for batch in crossing.sorted.chunks(BATCH) {
        // Each step is taken for the whole batch before the next, so that cache misses overlap.
        let mut slots = [0; BATCH];
        for (line, town) in slots.iter_mut().zip(batch) {
            *line = lines.line_of_town[town.town as usize];
        }
        for slot in &mut slots[..batch.len()] {
            let next_slot = &mut next_slots[*slot as usize];
            *slot = *next_slot;
            *next_slot += 1;
        }
        for (&slot, town) in slots.iter().zip(batch) {
            position += u32::from(town.coordinate != crossing.lines.keys()[position as usize]);
            items[slot as usize] = Stop { position, town: town.town };
        }
    }
    // Every line is full, so its next slot is its end.
    ByLine { items, ends: next_slots }
}

/// Puts each region on the first line that it covers, in O(N + M). A region that covers no line, or
/// that lies beyond all positions, can touch nothing and is left out.
fn obstacles(
    line_spans: &[Span],
    position_spans: &[Span],
    line_count: usize,
    position_count: usize,
) -> ByLine<Obstacle> {
    let regions = line_spans.iter().zip(position_spans).map(|(lines, &positions)| {
        let matters = (lines.first < lines.end)
            & (positions.first < position_count as u32)
            & (positions.end > 0);
        // The processor cannot predict which regions matter. So the others are not skipped, but
        // overwrite each other in one spare slot after the last line.
        let line = select_unpredictable(matters, lines.first as usize, line_count);
        (line, matters, Obstacle { positions, end_line: lines.end })
    });

    let mut next_slots = vec![0; line_count + 1];
    for (line, matters, _) in regions.clone() {
        next_slots[line] += u32::from(matters);
    }
    counts_to_starts(&mut next_slots);
    let spare_slot = next_slots[line_count] as usize;
    let mut items = zeroed(spare_slot + 1);
    for (line, matters, obstacle) in regions {
        items[next_slots[line] as usize] = obstacle;
        next_slots[line] += u32::from(matters);
    }
    next_slots.truncate(line_count);
    ByLine { items, ends: next_slots }
}
