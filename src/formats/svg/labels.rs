//! Finds room for labels. The label that asks first gets the best spot.

use super::geometry::{Area, Dimensions, Position, at};

/// The directions in which a label may lie from its point. The diagonals come first, since roads
/// run along the axes.
const DIRECTIONS: [Position; 8] = [
    at(1.0, -1.0),
    at(-1.0, -1.0),
    at(1.0, 1.0),
    at(-1.0, 1.0),
    at(0.0, -1.0),
    at(0.0, 1.0),
    at(1.0, 0.0),
    at(-1.0, 0.0),
];
/// A diagonal has its gap along both axes, so a straight direction needs a longer one to match.
const STRAIGHT_GAP_FACTOR: f64 = 1.6;

/// An area for labels, and the parts of it that are taken or best avoided.
pub(super) struct LabelSpace {
    bounds: Area,
    taken: Vec<Area>,
    avoided: Vec<Area>,
}

impl LabelSpace {
    pub fn new(bounds: Area) -> Self {
        Self { bounds, taken: Vec::new(), avoided: Vec::new() }
    }

    /// Keeps all labels out of `area`.
    pub fn take(&mut self, area: Area) {
        self.taken.push(area);
    }

    /// Keeps the labels of points outside `area` out of it, as far as there is room elsewhere.
    pub fn avoid(&mut self, area: Area) {
        self.avoided.push(area);
    }

    /// Takes a free area of `size` that is one of `gaps` away from `point`, and returns its centre.
    pub fn take_beside(
        &mut self,
        point: Position,
        gaps: &[f64],
        size: Dimensions,
    ) -> Option<Position> {
        let mut centres = Vec::new();
        for &gap in gaps {
            for direction in DIRECTIONS {
                let is_straight = direction.x == 0.0 || direction.y == 0.0;
                let gap = if is_straight { STRAIGHT_GAP_FACTOR * gap } else { gap };
                let x = point.x + direction.x * (gap + size.width / 2.0);
                let y = point.y + direction.y * (gap + size.height / 2.0);
                centres.push(at(x, y));
            }
        }
        centres.sort_by_cached_key(|&centre| self.intrusion(point, Area::around(centre, size)));
        self.take_first_free(centres, size)
    }

    /// Takes an area of `size` around the first of `centres` where it is free, and returns that.
    pub fn take_first_free(
        &mut self,
        centres: impl IntoIterator<Item = Position>,
        size: Dimensions,
    ) -> Option<Position> {
        let mut areas = centres.into_iter().map(|centre| Area::around(centre, size));
        let area = areas.find(|&area| self.is_free(area))?;
        self.take(area);
        Some(area.centre())
    }

    fn is_free(&self, area: Area) -> bool {
        self.bounds.contains(area) && !self.taken.iter().any(|taken| taken.touches(area))
    }

    /// How many pixels of the `label` of `point` lie in avoided areas that `point` is not in.
    fn intrusion(&self, point: Position, label: Area) -> u64 {
        let others = self.avoided.iter().filter(|area| !area.contains_position(point));
        let overlaps = others.filter_map(|area| area.intersection(label));
        overlaps.map(|overlap| overlap.width() * overlap.height()).sum::<f64>() as u64
    }
}
