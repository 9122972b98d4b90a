//! A map's rows or its columns, laid out in the order in which a sweep visits them.

use std::{hint::select_unpredictable, mem};

use super::{axis::Axis, both, index::BATCH, radix::counts_to_starts};

/// A town on its line: `[position, coordinate, town]`. Plain arrays come zeroed from the allocator
/// for free, which structs do not.
pub(super) type Stop = [u32; 3];
/// A region on the first line that it covers: `[first position, end position, end line]`.
pub(super) type Obstacle = [u32; 3];

/// A *position* on a line is the number of a line that crosses it.
pub(super) struct Lines {
    pub positions: usize,
    stops: Runs<Stop>,
    obstacles: Runs<Obstacle>,
}

/// Items by line, and where each line's end.
struct Runs<T> {
    items: Vec<T>,
    ends: Vec<u32>,
}

impl<T> Runs<T> {
    fn iter(&self) -> impl Iterator<Item = &[T]> {
        let run = |start: &mut u32, &end| mem::replace(start, end) as usize..end as usize;
        self.ends.iter().scan(0, move |start, end| Some(&self.items[run(start, end)]))
    }
}

impl Lines {
    /// The columns and the rows. Takes O(N + M).
    pub fn pair(mut x: Axis, mut y: Axis) -> (Self, Self) {
        let (across_columns, across_rows) = both(|| obstacles(&x, &y), || obstacles(&y, &x));
        // The stops can have this memory, and fresh pages are dear.
        (x.spans, y.spans) = (Vec::new(), Vec::new());
        let (in_columns, in_rows) = both(|| stops(&x, &y), || stops(&y, &x));
        (
            Self { positions: y.ends.len(), stops: in_columns, obstacles: across_columns },
            Self { positions: x.ends.len(), stops: in_rows, obstacles: across_rows },
        )
    }

    /// How many pairs of neighbours there are.
    pub fn gaps(&self) -> usize {
        self.stops.items.len() - self.stops.ends.len()
    }

    /// Each line's towns by position, and the regions that begin on it.
    pub fn iter(&self) -> impl Iterator<Item = (&[Stop], &[Obstacle])> {
        self.stops.iter().zip(self.obstacles.iter())
    }
}

/// The towns are already in order of position, so one stable pass is the whole sort.
fn stops(lines: &Axis, crossing: &Axis) -> Runs<Stop> {
    let mut places = lines.ends.clone();
    let mut items = vec![[0; 3]; crossing.order.len()];
    let coordinates = crossing.coordinates();
    for batch in crossing.order.rchunks(BATCH) {
        // Reading apart from writing lets the cache misses overlap.
        let mut slots = [0; BATCH];
        for (line, &[_, town]) in slots.iter_mut().zip(batch) {
            *line = lines.line_of[town as usize];
        }
        for slot in slots[..batch.len()].iter_mut().rev() {
            let place = &mut places[*slot as usize];
            *place -= 1;
            *slot = *place;
        }
        for (&slot, &[position, town]) in slots.iter().zip(batch) {
            items[slot as usize] = [position, coordinates[position as usize], town];
        }
    }
    places.copy_from_slice(&lines.ends);
    Runs { items, ends: places }
}

/// Leaves out the regions that cover no line, or lie beyond all towns.
fn obstacles(lines: &Axis, crossing: &Axis) -> Runs<Obstacle> {
    let (line_count, positions) = (lines.ends.len(), crossing.ends.len() as u32);
    let spans = lines.spans.iter().zip(&crossing.spans);
    let regions = spans.map(|(&[line, end_line], &[first, end])| {
        let matters = (line < end_line) & (first < positions) & (end > 0);
        // The others all land in one spare slot, which saves a branch that no processor can predict.
        (select_unpredictable(matters, line as usize, line_count), matters, [first, end, end_line])
    });

    let mut places = vec![0; line_count + 1];
    regions.clone().for_each(|(line, matters, _)| places[line] += u32::from(matters));
    counts_to_starts(&mut places);
    let mut items = vec![[0; 3]; places[line_count] as usize + 1];
    for (line, matters, obstacle) in regions {
        items[places[line] as usize] = obstacle;
        places[line] += u32::from(matters);
    }
    Runs { items, ends: places }
}
