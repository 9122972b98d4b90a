//! What gets built, and how the total depends on the price.

use super::{InstanceId, Quote, Region, Town};

/// A road to build.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Road {
    /// The end that is listed first among the towns.
    pub start: Town,
    /// The other end.
    pub end: Town,
    /// Its length, which is also its cost.
    pub length: i64,
}

/// What to build for one bid. The lists are empty if the bid has no cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The instance that was used.
    pub instance_id: InstanceId,
    /// The bid's quote.
    pub quote: Quote,
    /// The towns that get an airport. Each is the first-listed town of those that it serves.
    pub airports: Vec<Town>,
    /// The roads: by length, then the position of `start`, then that of `end`.
    pub roads: Vec<Road>,
    /// The instance's regions, for drawing the plan.
    pub regions: Vec<Region>,
}

/// From `from_airport_cost` up to the next segment, the total is
/// `road_length + airport_cost * airports`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CurveSegment {
    /// 1 in the first segment.
    pub from_airport_cost: i64,
    /// Fewer in each later segment.
    pub airports: u32,
    /// The length of all roads built.
    pub road_length: i64,
}

/// The total as a function of the price of an airport.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CostCurve {
    /// The instance that was used.
    pub instance_id: InstanceId,
    /// At least one, by rising price.
    pub segments: Vec<CurveSegment>,
}
