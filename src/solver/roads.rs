//! Finds the roads between neighbours that no region blocks, and checks the map on the way.
//!
//! No town lies in a region, so a road along a line is blocked exactly when some region covers
//! that line and begins between the road's two ends.

use super::{
    axis::SortedTowns,
    barriers::Barriers,
    both,
    cover::Cover,
    lines::{Lines, Stop},
    radix,
};
use crate::model::{Fault, Faults, Item, MAX_NAME_BYTES, Map, MapError};

/// A road that could be built: `[length, town, town]`.
pub(super) type Link = [u32; 3];

/// The vertical and the horizontal candidates, each by rising length. Takes O((N + M) log N) at
/// worst, and close to O(N + M) on most maps. `sorted` is of the map's towns, if that is done already.
pub(super) fn candidates(
    map: &Map,
    sorted: Option<SortedTowns>,
) -> Result<[Vec<Link>; 2], MapError> {
    let (towns, regions) = (map.points().len(), map.rects().len());
    if towns == 0 {
        return Err(MapError::NO_TOWNS);
    }
    if i32::try_from(towns.max(regions)).is_err() {
        return Err(MapError::TOO_LARGE);
    }

    let mut faults = Faults::default();
    let (x, y) = sorted.unwrap_or_else(|| SortedTowns::new(map.points())).with_regions(map.rects());
    let (columns, rows) = Lines::pair(x, y);
    // One sweep meets every town, so one is enough to check them; the other thread does the rest.
    let (vertical, (horizontal, other_faults)) =
        both(|| sweep(columns, Some(&mut faults)), || (sweep(rows, None), lone_faults(map)));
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

/// The roads along `lines`, by rising length.
fn sweep(lines: Lines, mut faults: Option<&mut Faults>) -> Vec<Link> {
    let mut barriers = Barriers::new(lines.positions);
    let mut cover = Cover::new(lines.positions);
    let (mut links, mut kept) = (vec![[0; 3]; lines.gaps()], 0);

    for ((stops, obstacles), line) in lines.iter().zip(0..) {
        for &[first, end, end_line] in obstacles {
            barriers.raise(first, end_line);
            if faults.is_some() {
                cover.add([first, end], end_line);
            }
        }
        if let Some(faults) = &mut faults {
            check_line(stops, line, &cover, faults);
        }
        for (&[from, start, town], &[to, end, neighbour]) in stops.iter().zip(&stops[1..]) {
            // Writing each and keeping some avoids a branch that no processor can predict.
            links[kept] = [end - start, town, neighbour];
            kept += usize::from(!barriers.between(from, to, line));
        }
    }

    drop((lines, barriers, cover));
    links.truncate(kept);
    radix::sort_by_key(&mut links, |&[length, ..]| length);
    links
}

fn check_line(stops: &[Stop], line: u32, cover: &Cover, faults: &mut Faults) {
    let mut previous = None;
    for &[position, _, town] in stops {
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
