//! The total as a function of the price of an airport.

use super::Table;
use crate::model::{CurveSegment, Terms};

impl Table {
    /// The segment from the price in `terms` on, or `None` if no plan meets its cap.
    pub(crate) fn segment_from(&self, terms: Terms) -> Option<CurveSegment> {
        let (airports, road_length) = self.parts(self.roads_built(terms)?);
        Some(CurveSegment { from_airport_cost: terms.airport_cost() as i64, airports, road_length })
    }

    /// The next segment starts where the shortest road not yet built costs no more than an airport.
    pub(crate) fn segment_after(&self, segment: &CurveSegment) -> Option<CurveSegment> {
        if segment.airports == self.min_airports() {
            return None;
        }
        let (airports, road_length) = self.parts(self.towns() - segment.airports + 1);
        self.segment_from(Terms::new(road_length - segment.road_length, airports.into()).ok()?)
    }
}
