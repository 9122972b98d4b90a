//! Finds the roads between neighbours that no region blocks, and checks the map on the way.
//!
//! No town lies in a region, so a road along a line is blocked exactly when some region covers
//! that line and begins between the road's two ends.

use super::{axis::Axis, barriers::Barriers, both, cover::Cover, radix};
use crate::model::{Fault, Faults, Item, MAX_NAME_BYTES, Map, MapError};

/// A road that could be built: `[length, town, town]`. A plain array comes zeroed from the
/// allocator for free, which a struct does not.
pub(super) type Link = [u32; 3];

/// The vertical and the horizontal candidates, each by rising length. Takes O((N + M) log N) at
/// worst, and close to O(N + M) on most maps.
pub(super) fn candidates(map: &Map) -> Result<[Vec<Link>; 2], MapError> {
    let (towns, regions) = (map.points().len(), map.rects().len());
    if towns == 0 {
        return Err(MapError::NO_TOWNS);
    }
    if i32::try_from(towns.max(regions)).is_err() {
        return Err(MapError::TOO_LARGE);
    }

    let size = towns + regions;
    let mut faults = Faults::default();
    let (x, y) = both(size, || Axis::new(map, 0), || Axis::new(map, 1));
    // One sweep meets every town, so one is enough to check them; the other thread does the rest.
    let (vertical, (horizontal, other_faults)) =
        both(size, || sweep(&x, &y, Some(&mut faults)), || (sweep(&y, &x, None), lone_faults(map)));
    faults.merge(other_faults);
    faults.verdict(map)?;
    Ok([vertical, horizontal])
}

/// The faults that a town or region has by itself.
fn lone_faults(map: &Map) -> Faults {
    let mut faults = Faults::default();
    for (index, _) in map.rects().iter().enumerate().filter(|(_, rect)| rect.is_inverted()) {
        faults.add(Item::Region(index), Fault::Inverted);
    }
    if map.name_bytes() > MAX_NAME_BYTES {
        let towns = (0..map.points().len()).map(|i| (Item::Town(i), map.town_name(i)));
        let regions = (0..map.rects().len()).map(|i| (Item::Region(i), map.region_name(i)));
        for (item, _) in towns.chain(regions).filter(|(_, name)| name.len() > MAX_NAME_BYTES) {
            faults.add(item, Fault::LongName);
        }
    }
    faults
}

/// Visits the lines of `lines` in order, and the towns on each by their position `along` it.
fn sweep(lines: &Axis, along: &Axis, mut faults: Option<&mut Faults>) -> Vec<Link> {
    let coordinates = along.coordinates();
    let (stops, line_ends) = stops_by_line(lines, along);
    let mut obstacles = obstacles_by_first_line(lines, along).into_iter().peekable();
    let mut barriers = Barriers::new(coordinates.len());
    let mut cover = Cover::new(coordinates.len());
    let mut links = Vec::with_capacity(stops.len() - line_ends.len());

    for ((&start, &end), line) in lines.starts.iter().zip(&line_ends).zip(0..) {
        let stops = &stops[start as usize..end as usize];
        while let Some([[_, end_line], positions]) = obstacles.next_if(|o| o[0][0] == line) {
            barriers.raise(positions[0], end_line);
            if faults.is_some() {
                cover.add(positions, end_line);
            }
        }
        if let Some(faults) = &mut faults {
            check_line(stops, line, &cover, faults);
        }
        for (&[from, town], &[to, neighbour]) in stops.iter().zip(&stops[1..]) {
            if !barriers.between(from, to, line) {
                links.push([
                    coordinates[to as usize] - coordinates[from as usize],
                    town,
                    neighbour,
                ]);
            }
        }
    }

    drop((stops, obstacles));
    radix::sort_by_key(&mut links, |&[length, ..]| length);
    links
}

/// `[position, town]` for every town, by line and then by position; and where each line ends.
/// The towns are already in order `along` the lines, so one stable pass is the whole sort.
fn stops_by_line(lines: &Axis, along: &Axis) -> (Vec<[u32; 2]>, Vec<u32>) {
    let mut places = lines.starts.clone();
    let mut stops = vec![[0; 2]; along.order.len()];
    for &[position, town] in &along.order {
        let place = &mut places[lines.line_of[town as usize] as usize];
        stops[*place as usize] = [position, town];
        *place += 1;
    }
    (stops, places)
}

/// `[lines, positions]` covered by each region that covers any line.
fn obstacles_by_first_line(lines: &Axis, along: &Axis) -> Vec<[[u32; 2]; 2]> {
    let count = lines.spans.iter().filter(|[first, end]| first < end).count();
    let mut obstacles = vec![[[0; 2]; 2]; count + 1];
    let mut kept = 0;
    // Writing each and keeping some avoids a branch that no processor can predict.
    for (&[first, end], &positions) in lines.spans.iter().zip(&along.spans) {
        obstacles[kept] = [[first, end], positions];
        kept += usize::from(first < end);
    }
    obstacles.truncate(count);
    radix::sort_by_key(&mut obstacles, |&[[first, _], _]| first);
    obstacles
}

fn check_line(stops: &[[u32; 2]], line: u32, cover: &Cover, faults: &mut Faults) {
    let mut previous = None;
    for &[position, town] in stops {
        let item = Item::Town(town as usize);
        match previous {
            Some((taken, earlier_town)) if taken == position => {
                faults.add(item, Fault::SamePoint { earlier_town });
            }
            _ => previous = Some((position, town as usize)),
        }
        if cover.contains(position, line) {
            faults.add(item, Fault::InRegion);
        }
    }
}
