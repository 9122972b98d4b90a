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

/// An area, and the parts of it that are taken.
pub(super) struct Space {
    bounds: Area,
    taken: Vec<Area>,
}

impl Space {
    pub fn new(bounds: Area) -> Self {
        Self { bounds, taken: Vec::new() }
    }

    pub fn take(&mut self, area: Area) {
        self.taken.push(area);
    }

    /// Takes a free area of `size` that is `gap` away from `point`, and returns its centre.
    pub fn beside(&mut self, [x, y]: [f64; 2], gap: f64, size: [f64; 2]) -> Option<[f64; 2]> {
        let reach = size.map(|length| gap + length / 2.0);
        self.among(DIRECTIONS.map(|[dx, dy]| [x + dx * reach[0], y + dy * reach[1]]), size)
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
