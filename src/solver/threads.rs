//! The solver's only form of parallelism: two halves at once.

use std::{panic, thread};

/// Below this many items, starting a thread costs more than it saves.
const WORTH_A_THREAD: usize = 4096;

/// Runs both tasks, side by side if they cover enough `items`.
///
/// The second thread is the job's own and not a pool's, so a small build never queues behind a
/// large one, and it inherits its parent's priority.
pub(crate) fn both<A, B: Send>(
    items: usize,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if items < WORTH_A_THREAD {
        return (first(), second());
    }
    thread::scope(|scope| {
        let second = scope.spawn(second);
        (first(), second.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
