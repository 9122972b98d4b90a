//! Messages on standard error. They may repeat a file or a server, so all are made printable.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::Arc,
};

use super::progress;
use crate::{
    formats::printable::printable_lines,
    jobs::{CollectedMessages, Reporter},
};

pub(super) fn note(message: impl Display) {
    let line = format!("{}\n", printable_lines(&message.to_string()));
    // If standard error is closed, there is nobody left to tell.
    _ = progress::around(|| io::stderr().write_all(line.as_bytes()));
}

pub(super) fn warning(message: impl Display) {
    note(format_args!("warning: {message}"));
}

pub(super) fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}

/// A reporter that prints a job's messages.
pub(super) fn reporter() -> Arc<dyn Reporter> {
    Arc::new(PrintedMessages::default())
}

/// Prints a job's messages, and keeps them for an award's record.
#[derive(Default)]
pub(super) struct PrintedMessages(CollectedMessages);

impl PrintedMessages {
    /// The notes so far, and then the warnings.
    pub fn so_far(&self) -> Vec<String> {
        [self.0.notes(), self.0.warnings()].concat()
    }
}

impl Reporter for PrintedMessages {
    fn note(&self, message: &str) {
        note(message);
        self.0.note(message);
    }

    fn warning(&self, message: &str) {
        warning(message);
        self.0.warning(message);
    }
}
