//! Makes a map's whole steps of real coordinates, whose decimals are known only at the end.

use super::snap::{SnapGrid, SnapMoves};
use crate::{
    formats::tables::values::fixed::{ONE, POWERS_OF_TEN, from_fixed, to_fixed, to_fixed_up},
    model::{Decimal, MAX_LENGTH_DECIMALS, Map, Message, Rect, Setting, message},
};

/// A map whose steps become finer whenever a coordinate needs more decimals.
pub(super) struct MapBuilder {
    map: Map,
    grid: Option<SnapGrid>,
    pub moves: SnapMoves,
    /// The most decimals that any coordinate so far needs.
    pub places: u32,
    /// Once the coordinates do not fit 32 bits, the steps in `map` mean nothing. This is then the
    /// largest magnitude of any coordinate, in fixed point.
    overflow: Option<i128>,
}

impl MapBuilder {
    pub fn new(grid: Option<SnapGrid>) -> Self {
        Self { map: Map::new(), grid, moves: SnapMoves::default(), places: 0, overflow: None }
    }

    pub fn map(&self) -> &Map {
        &self.map
    }

    pub fn fits(&self) -> bool {
        self.overflow.is_none()
    }

    #[inline]
    pub fn add_town(&mut self, mut point: [Decimal; 2], name: &str) {
        if let Some(grid) = self.grid {
            let snapped = point.map(|coordinate| grid.nearest(coordinate));
            self.moves.add(self.map.points().len(), name, point, snapped);
            point = snapped;
        }
        let steps = self.steps_of(&point);
        self.map.push_town(steps, name);
    }

    /// `edges` are `min_x`, `min_y`, `max_x` and `max_y`, or else two opposite corners.
    #[inline]
    pub fn add_region(&mut self, mut edges: [Decimal; 4], has_corners: bool, name: &str) {
        if has_corners || self.grid.is_some() {
            edges = self.arranged(edges, has_corners);
        }
        let [min_x, min_y, max_x, max_y] = self.steps_of(&edges);
        self.map.push_region(Rect { min: [min_x, min_y], max: [max_x, max_y] }, name);
    }

    /// Puts corners in order, and moves edges outward onto the grid.
    fn arranged(&self, mut edges: [Decimal; 4], has_corners: bool) -> [Decimal; 4] {
        for (min, max) in [(0, 2), (1, 3)] {
            let is_inverted = to_fixed(edges[min]) > to_fixed(edges[max]);
            if is_inverted && has_corners {
                edges.swap(min, max);
            } else if is_inverted {
                // Snapping must not mend a region that the map's check would refuse.
                continue;
            }
            if let Some(grid) = self.grid {
                edges[min] = grid.below(edges[min]);
                edges[max] = grid.above(edges[max]);
            }
        }
        edges
    }

    /// Takes the regions of `other`, which has no towns.
    pub fn with_regions_of(mut self, mut other: Self) -> Self {
        let places = self.places.max(other.places);
        self.refine(places);
        other.refine(places);
        if !self.fits() || !other.fits() {
            self.overflow = Some(self.largest().max(other.largest()));
        }
        self.map = self.map.with_regions_of(other.map);
        self
    }

    /// The map and its decimals. The error says which grid would make it fit.
    pub fn finish(self, has_units: bool) -> Result<(Map, u32), Message> {
        let Some(largest) = self.overflow else { return Ok((self.map, self.places)) };
        // Snapping moves a coordinate by less than one step.
        let fits_with = |places: &u32| {
            largest / (ONE / i128::from(POWERS_OF_TEN[*places as usize])) < i128::from(i32::MAX)
        };
        let most_places = if has_units { MAX_LENGTH_DECIMALS } else { 0 };
        let hint = match (0..=most_places).rev().find(fits_with) {
            Some(places) => {
                message!("round them with ", Setting::Snap.set_to(Decimal::new(1, places)))
            }
            None => "move the origin, or use a larger unit".into(),
        };
        let problem = format!(
            "the coordinates reach {} and need {} decimals, which does not fit in 32 bits with at \
             most {MAX_LENGTH_DECIMALS} decimals; ",
            from_fixed(largest, 3),
            self.places
        );
        Err(message!(problem, hint))
    }

    #[inline]
    fn steps_of<const N: usize>(&mut self, coordinates: &[Decimal; N]) -> [i32; N] {
        let places = coordinates.iter().fold(0, |most, coordinate| coordinate.places.max(most));
        if places > self.places {
            self.refine(places);
        }
        let mut steps = [0; N];
        for (step, &coordinate) in steps.iter_mut().zip(coordinates) {
            match self.step_of(coordinate) {
                Some(fitting) => *step = fitting,
                None => self.overflow = Some(self.largest().max(to_fixed_up(coordinate).abs())),
            }
        }
        steps
    }

    #[inline]
    fn step_of(&self, coordinate: Decimal) -> Option<i32> {
        if !self.fits() {
            return None;
        }
        let factor = POWERS_OF_TEN[(self.places - coordinate.places) as usize];
        i32::try_from(coordinate.digits.checked_mul(factor)?).ok()
    }

    /// Gives the steps so far `places` decimals. This happens at most nine times.
    #[cold]
    pub fn refine(&mut self, places: u32) {
        if self.fits() && places > self.places {
            let factor = (places <= MAX_LENGTH_DECIMALS).then(|| 10_i32.pow(places - self.places));
            match factor.filter(|&factor| {
                self.map.coordinates_mut().all(|step| step.checked_mul(factor).is_some())
            }) {
                Some(factor) => self.map.coordinates_mut().for_each(|step| *step *= factor),
                None => self.overflow = Some(self.largest()),
            }
        }
        self.places = places;
    }

    /// The largest magnitude of any coordinate so far, in fixed point.
    fn largest(&mut self) -> i128 {
        self.overflow.unwrap_or_else(|| {
            let steps = self.map.coordinates_mut().map(|step| i64::from(*step).abs()).max();
            to_fixed(Decimal::new(steps.unwrap_or(0), self.places))
        })
    }
}
