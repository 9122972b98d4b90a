//! From a map to its [`Table`], and from the table to quotes.
//!
//! Only roads between neighbours in a row or column matter. A sweep per axis drops the blocked
//! ones, and Kruskal's algorithm keeps a minimum spanning forest of the rest. Every bid is then
//! best served by some number of the forest's shortest roads, which the table looks up.

mod axis;
mod barriers;
mod cover;
mod curve;
mod forest;
mod index;
mod layout;
mod outline;
mod plan;
mod quote;
mod radix;
mod ranking;
mod roads;
mod table;
mod threads;

pub(crate) use axis::Axes;
pub(crate) use curve::{CurveError, CurveTracer};
pub(crate) use plan::Blueprint;
pub(crate) use ranking::Leaderboard;
pub(crate) use roads::Candidates;
pub use table::Table;
pub(crate) use threads::{both, with_two_threads};

use crate::model::{Map, MapError};

/// Checks a map against the rules without building its table.
pub(crate) fn check(map: &Map) -> Result<(), MapError> {
    with_two_threads(map.item_count(), || Candidates::find(map).map(drop))
}

/// An upper bound on the memory that building a table or a plan takes, beside the map itself.
pub(crate) fn working_bytes(towns: usize, regions: usize) -> usize {
    towns.saturating_mul(104).saturating_add(regions.saturating_mul(72))
}
