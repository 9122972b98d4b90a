//! Where a job's notes and warnings go.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Receives what a job has to say beside its result.
///
/// A message may repeat text from a file, so whoever shows it must keep it from being run.
pub(crate) trait Reporter: Send + Sync {
    /// Something that is good to know, such as who wins.
    fn note(&self, message: &str);

    /// Something to check before the result is trusted.
    fn warning(&self, message: &str);
}

/// A reporter that keeps its messages, in order.
#[derive(Debug, Default)]
pub(crate) struct CollectedMessages {
    notes: Mutex<Vec<String>>,
    warnings: Mutex<Vec<String>>,
}

impl CollectedMessages {
    pub fn notes(&self) -> Vec<String> {
        lock(&self.notes).clone()
    }

    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }
}

impl Reporter for CollectedMessages {
    fn note(&self, message: &str) {
        lock(&self.notes).push(message.to_owned());
    }

    fn warning(&self, message: &str) {
        lock(&self.warnings).push(message.to_owned());
    }
}

/// Locks `mutex`, even if a thread panicked while it held the lock.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
