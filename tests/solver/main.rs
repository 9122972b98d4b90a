//! The solver's answers, checked against known cases and against slow, plain oracles.

#![allow(clippy::unwrap_used)]

mod cases;
mod fractions;
mod oracle;
mod quotes;
mod reports;
mod service;
mod strategies;
#[path = "../support/mod.rs"]
mod support;
mod tenders;
mod units;
