//! The total as a function of the price of an airport.

use std::iter;

use super::table::Table;
use crate::model::{BadBid, Cost, CostCurve, CurveSegment, InstanceId, Length, Quote, Terms};

/// Why there is no curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum CurveError {
    #[error(transparent)]
    BadBid(#[from] BadBid),
    #[error("no plan meets max_airports {max_airports}; the fewest that will do is {min_airports}")]
    Infeasible { max_airports: i64, min_airports: u32 },
}

impl Table {
    /// The whole curve for a cap and a road price, which is 0 for the instance's.
    pub(crate) fn cost_curve(
        &self,
        instance_id: InstanceId,
        max_airports: Option<i64>,
        road_price: i64,
    ) -> Result<CostCurve, CurveError> {
        let mut tracer = CurveTracer::new(self, max_airports, road_price)?;
        let segments = iter::from_fn(|| tracer.next_segment(self)).collect();
        Ok(CostCurve { instance_id, segments })
    }
}

/// Finds a curve's segments one at a time, by rising price. It does not borrow its table, so a
/// stream of responses can own both.
///
/// The curve ends at the highest valid price, or where totals no longer fit in 63 bits.
pub(crate) struct CurveTracer {
    /// The bid at whose price the next segment starts, and what it costs.
    next: Option<(Terms, Cost)>,
}

impl CurveTracer {
    pub fn new(
        table: &Table,
        max_airports: Option<i64>,
        road_price: i64,
    ) -> Result<Self, CurveError> {
        let max_airports = max_airports.unwrap_or(i64::MAX);
        let terms = Terms::new(1, max_airports, road_price, table.units().as_ref())?;
        match table.quote_terms(Ok(terms)) {
            Quote::Cost(cost) => Ok(Self { next: Some((terms, cost)) }),
            Quote::Infeasible { min_airports } => {
                Err(CurveError::Infeasible { max_airports, min_airports })
            }
            Quote::Invalid { .. } => Err(BadBid::TotalTooLarge.into()),
        }
    }

    /// `table` must be the one that the tracer was made with.
    pub fn next_segment(&mut self, table: &Table) -> Option<CurveSegment> {
        let (terms, cost) = self.next?;
        self.next = next_breakpoint(table, terms, cost);
        Some(CurveSegment {
            from_airport_cost: terms.airport_cost().0,
            airports: cost.airports,
            road_length: cost.road_length,
            road_cost: cost.road_cost,
        })
    }
}

/// The plan changes at the first price that covers the shortest road that is not yet built.
fn next_breakpoint(table: &Table, terms: Terms, cost: Cost) -> Option<(Terms, Cost)> {
    let built = table.towns() - cost.airports;
    if built == table.roads() {
        return None;
    }
    let next_road = table.length_of_shortest(built + 1).0 - table.length_of_shortest(built).0;
    let price = terms.road_rate().cost_rounded_up(Length(next_road))?;
    let terms = terms.with_airport_cost(price)?;
    Some((terms, table.quote_terms(Ok(terms)).cost()?))
}
