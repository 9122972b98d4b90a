//! Finds room for labels, first come, first served.

use super::page::Area;

/// The ways to look from a point: the diagonals first, since roads run straight.
const DIRECTIONS: [[f64; 2]; 8] = [
    [1.0, -1.0],
    [-1.0, -1.0],
    [1.0, 1.0],
    [-1.0, 1.0],
    [0.0, -1.0],
    [0.0, 1.0],
    [1.0, 0.0],
    [-1.0, 0.0],
];

/// An area, and the parts of it that are taken or best avoided.
pub(super) struct Space {
    bounds: Area,
    taken: Vec<Area>,
    avoided: Vec<Area>,
}

impl Space {
    pub fn new(bounds: Area) -> Self {
        Self { bounds, taken: Vec::new(), avoided: Vec::new() }
    }

    pub fn take(&mut self, area: Area) {
        self.taken.push(area);
    }

    /// Keeps the labels of points outside `area` out of it, as far as there is room elsewhere.
    pub fn avoid(&mut self, area: Area) {
        self.avoided.push(area);
    }

    /// Takes a free area of `size` that is one of `gaps` away from `point`, and returns its centre.
    pub fn beside(&mut self, point: [f64; 2], gaps: [f64; 2], size: [f64; 2]) -> Option<[f64; 2]> {
        let centres = gaps.into_iter().flat_map(|gap| {
            DIRECTIONS.map(|way| {
                // A diagonal has the gap along both axes, so the straight ways need a longer one.
                let gap = if way.contains(&0.0) { 1.6 * gap } else { gap };
                [0, 1].map(|axis| point[axis] + way[axis] * (gap + size[axis] / 2.0))
            })
        });
        let intrusion = |centre| {
            let foreign = self.avoided.iter().filter(|a| !a.contains(Area::between(point, point)));
            let overlaps = foreign.filter_map(|area| area.within(Area::around(centre, size)));
            overlaps.map(|overlap| overlap.size().iter().product::<f64>()).sum::<f64>() as u64
        };
        let mut centres: Vec<_> = centres.collect();
        centres.sort_by_cached_key(|&centre| intrusion(centre));
        self.among(centres, size)
    }

    /// Takes an area of `size` around the first of `centres` where it is free.
    pub fn among(
        &mut self,
        centres: impl IntoIterator<Item = [f64; 2]>,
        size: [f64; 2],
    ) -> Option<[f64; 2]> {
        let is_free = |area: &Area| {
            self.bounds.contains(*area) && !self.taken.iter().any(|taken| taken.touches(*area))
        };
        let area = centres.into_iter().map(|centre| Area::around(centre, size)).find(is_free)?;
        self.take(area);
        Some(area.centre())
    }
}
