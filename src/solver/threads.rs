//! The solver's only form of parallelism: two halves at once.

use rayon_core::ThreadPoolBuilder;

/// Below this many items, starting a thread costs more than it saves.
const WORTH_A_THREAD: usize = 4096;

/// Runs `job` with two threads for every [`both`] in it, if it covers enough `items`.
///
/// Threads that last through the job keep their cores and their heaps. They are its own and not a
/// shared pool's, so a small build never queues behind a large one, and they inherit the caller's
/// priority. If none can be started, the job runs on the caller's.
pub(crate) fn with_two_threads<T: Send>(items: usize, job: impl FnOnce() -> T + Send) -> T {
    if items < WORTH_A_THREAD || has_threads() {
        return job();
    }
    match ThreadPoolBuilder::new().num_threads(2).build() {
        Ok(threads) => threads.install(job),
        Err(_) => job(),
    }
}

/// Runs both tasks, side by side if the calling thread has a second one.
pub(crate) fn both<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if has_threads() { rayon_core::join(first, second) } else { (first(), second()) }
}

/// A library user's own rayon pool counts too.
fn has_threads() -> bool {
    rayon_core::current_thread_index().is_some()
}
