//! The problem's words and their rules: towns, regions, bids, quotes and plans.
//!
//! A total adds road length to money, so one step of a coordinate costs one unit of
//! [`Bid::airport_cost`].

mod bid;
mod instance;
mod map;
mod plan;
mod ranking;
mod refusal;
mod text;

pub(crate) use bid::{BadBid, BidRef, Terms};
pub use bid::{Bid, BidColumns, Cost, INFEASIBLE, INVALID, MAX_AIRPORT_COST, Quote};
pub(crate) use instance::{BadReference, InstanceName, Reference};
pub use instance::{Instance, InstanceId, ListedInstance, ParseIdError};
pub use map::{Map, Region, Town};
pub(crate) use map::{Point, Rect};
pub use plan::{CostCurve, CurveSegment, Plan, Road};
pub(crate) use ranking::{DEFAULT_TOP, MAX_TOP};
pub use ranking::{RankedBid, Ranking, RejectedBid};
pub use refusal::MapError;
pub(crate) use refusal::{Fault, Faults, Item};
pub(crate) use text::{cut, quoted};

/// The longest name of a town, region or company, in bytes.
pub const MAX_NAME_BYTES: usize = 256;
