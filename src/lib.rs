//! Quotes the cheapest way to give every town an airport, or a road to one.

mod formats;
pub mod model;
pub mod solver;
