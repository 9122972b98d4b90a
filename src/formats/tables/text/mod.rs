//! Makes rows of text: CSV and its kin, and JSON.

pub(super) mod delimited;
pub(super) mod json;
pub(super) mod lines;
