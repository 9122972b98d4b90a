//! What answers each route. A file holds the route's handler, and the types of its request and its
//! reply, whose doc comments go into the OpenAPI document.

pub(super) mod access;
pub(super) mod assets;
pub(super) mod bids;
pub(super) mod curve;
pub(super) mod drawing;
pub(super) mod instances;
pub(super) mod load;
pub(super) mod plan;
pub(super) mod quotes;
pub(super) mod ranking;
