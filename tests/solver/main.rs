//! The solver's answers, checked against known cases and against slow, plain oracles.

#![allow(clippy::unwrap_used)]

mod cases;
mod oracle;
mod quotes;
mod reports;
mod strategies;
#[path = "../support/mod.rs"]
mod support;
