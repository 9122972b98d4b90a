//! Finds the roads between neighbours that no region blocks, and checks the map on the way.
//!
//! No town lies in a region, so a road along a line is blocked exactly when some region covers
//! that line and begins between the road's two ends.

use super::{
    axis::Axes,
    barriers::Barriers,
    cover::Cover,
    layout::{Stop, SweepLayout},
    radix::{self, zeroed},
    threads::both,
};
use crate::model::{Fault, Faults, Item, MAX_NAME_BYTES, Map, MapError};

/// A road that could be built, between two towns that are given by their indices in the map.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    pub length: u32,
    pub start: u32,
    pub end: u32,
}

/// All the roads between neighbours that could be built on a valid map.
pub(crate) struct Candidates {
    pub(super) towns: usize,
    /// From the shortest up.
    pub(super) vertical: Vec<Candidate>,
    /// From the shortest up.
    pub(super) horizontal: Vec<Candidate>,
}

impl Candidates {
    /// Checks `map` and finds its roads. Takes O((N + M) log N) at worst, and close to O(N + M) on
    /// most maps.
    pub fn find(map: &Map) -> Result<Self, MapError> {
        if map.points().is_empty() {
            return Err(MapError::NO_TOWNS);
        }
        if i32::try_from(map.points().len().max(map.rects().len())).is_err() {
            return Err(MapError::TOO_LARGE);
        }
        Self::find_along(Axes::new(map.points()), map)
    }

    /// The same for a map whose `axes` are known, and whose counts are therefore in range.
    pub fn find_along(axes: Axes, map: &Map) -> Result<Self, MapError> {
        let (columns, rows) = SweepLayout::columns_and_rows(axes, map.rects());
        // The columns hold every town, so the rows need no check.
        let ((mut faults, vertical), (other_faults, horizontal)) = both(
            || (misplaced_towns(&columns), open_roads(columns)),
            || (malformed_items(map), open_roads(rows)),
        );
        faults.merge(other_faults);
        faults.into_result(map)?;
        Ok(Self { towns: map.points().len(), vertical, horizontal })
    }
}

/// The open roads along the lines, from the shortest up.
fn open_roads(layout: SweepLayout) -> Vec<Candidate> {
    let is_open = open_after_each_stop(&layout);
    let SweepLayout { coordinates, stops, obstacles } = layout;
    // The roads reuse this memory.
    drop(obstacles);

    // The processor cannot predict which roads are open. So each is written, and a blocked one is
    // overwritten by the next. That takes one spare slot.
    let open_count = is_open.iter().filter(|&&is_open| is_open).count();
    let mut roads = zeroed(open_count + 1);
    let mut next_slot = 0;
    let coordinate = |stop: &Stop| coordinates[stop.position as usize];
    let neighbours = stops.all().iter().zip(&stops.all()[1..]);
    for ((from, to), is_open) in neighbours.zip(is_open) {
        let length = coordinate(from).abs_diff(coordinate(to));
        roads[next_slot] = Candidate { length, start: from.town, end: to.town };
        next_slot += usize::from(is_open);
    }
    roads.truncate(open_count);

    // The sort reuses this memory.
    drop(stops);
    drop(coordinates);
    radix::sort_by_key(&mut roads, |road| road.length);
    roads
}

/// Sweeps the lines in order, and tells for each stop whether the road to the next is open.
fn open_after_each_stop(layout: &SweepLayout) -> Vec<bool> {
    let mut barriers = Barriers::new(layout.coordinates.len());
    let mut is_open = Vec::with_capacity(layout.stops.all().len());
    for (line, (stops, obstacles)) in (0..).zip(layout.stops.lines().zip(layout.obstacles.lines()))
    {
        for obstacle in obstacles {
            barriers.raise(obstacle.positions.first, obstacle.end_line);
        }
        for (from, to) in stops.iter().zip(&stops[1..]) {
            is_open.push(!barriers.stands_between(from.position, to.position, line));
        }
        // No road leads from the last stop of a line to the first of the next.
        is_open.push(false);
    }
    is_open
}

/// Sweeps the lines in order, and finds the towns that share a point or lie in a region.
fn misplaced_towns(layout: &SweepLayout) -> Faults {
    let mut faults = Faults::default();
    let mut cover = Cover::new(layout.coordinates.len());
    for (line, (stops, obstacles)) in (0..).zip(layout.stops.lines().zip(layout.obstacles.lines()))
    {
        for obstacle in obstacles {
            cover.add(obstacle.positions, obstacle.end_line);
        }
        // This is the first-listed town at the position that the sweep has reached.
        let mut occupant = stops[0];
        for &stop in stops {
            let town = Item::Town(stop.town as usize);
            if stop.position != occupant.position {
                occupant = stop;
            } else if stop.town != occupant.town {
                faults.add(town, Fault::SamePoint { earlier_town: occupant.town as usize });
            }
            if cover.contains(stop.position, line) {
                faults.add(town, Fault::InRegion);
            }
        }
    }
    faults
}

/// Finds the towns and regions that break a rule by themselves.
fn malformed_items(map: &Map) -> Faults {
    let mut faults = Faults::default();
    for (index, rect) in map.rects().iter().enumerate() {
        if rect.is_inverted() {
            faults.add(Item::Region(index), Fault::Inverted);
        }
    }
    if map.name_bytes() > MAX_NAME_BYTES {
        let towns = (0..map.points().len()).map(|i| (Item::Town(i), map.town_name(i)));
        let regions = (0..map.rects().len()).map(|i| (Item::Region(i), map.region_name(i)));
        for (item, name) in towns.chain(regions) {
            if name.len() > MAX_NAME_BYTES {
                faults.add(item, Fault::LongName);
            }
        }
    }
    faults
}
