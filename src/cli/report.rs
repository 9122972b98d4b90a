//! Messages on standard error. They may repeat a file or a server, so all are made printable.

use std::{
    fmt::Display,
    io::{self, Write},
};

use super::progress;
use crate::{
    formats::printable::printable_lines,
    model::{InstanceId, MAX_NAME_BYTES, quoted},
};

pub(super) fn note(message: impl Display) {
    let line = format!("{}\n", printable_lines(&message.to_string()));
    // With standard error closed there is nobody left to tell.
    let _ = progress::around(|| io::stderr().write_all(line.as_bytes()));
}

pub(super) fn warning(message: impl Display) {
    note(format_args!("warning: {message}"));
}

pub(super) fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}

/// For the audit trail: a name can be pointed at another map, and an id cannot.
pub(super) fn instance(id: InstanceId) {
    note(format_args!("instance {id}"));
}

/// As in `bid 7 "Acme"`, for the bid at `index` from 0.
pub(super) fn bid(index: u64, company: &str) -> String {
    let position = index.saturating_add(1);
    match company {
        "" => format!("bid {position}"),
        _ => format!("bid {position} {}", quoted(company, MAX_NAME_BYTES)),
    }
}

/// As in `1 bid` and `2 bids`.
pub(super) fn bids(count: u64) -> String {
    format!("{count} bid{}", if count == 1 { "" } else { "s" })
}
