//! Quotes the cheapest way to give every town an airport, or a road to one.
//!
//! - [`model`]: towns, regions, bids and quotes, and their rules.
//! - [`solver`]: builds a map's [`Table`](solver::Table) and quotes from it, with no server.
//! - [`client`]: the typed client of a spanquote server.
//!
//! The server and the commands are reached through the `spanquote` binary. `docs/architecture.md`
//! shows how all the modules fit together.

mod api;
mod catalog;
#[doc(hidden)]
pub mod cli;
pub mod client;
mod formats;
pub mod model;
mod server;
pub mod solver;
