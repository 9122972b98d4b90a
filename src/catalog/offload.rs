//! Keeps long computations off the async workers.

use tokio::sync::oneshot;

use super::Error;

/// Runs `work` on a thread of its own, at a lower priority than the threads that answer bids.
///
/// The work goes on if the caller is cancelled, so it must own the memory reservation that covers
/// it. A pool's thread would not do: an unprivileged process cannot raise a priority again.
pub(crate) async fn offload<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Error> {
    let (sender, receiver) = oneshot::channel();
    let thread = std::thread::Builder::new().name("spanquote-build".into()).spawn(move || {
        yield_to_streams();
        _ = sender.send(work());
    });
    thread.map_err(|error| Error::NoThread(error.to_string()))?;
    receiver.await.map_err(|_| Error::Crashed)
}

/// As [`offload`], but work that is not `large` is done on the spot, which is quicker.
pub(crate) async fn offload_if<T: Send + 'static>(
    large: bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Error> {
    if large { offload(work).await } else { Ok(work()) }
}

/// Only Linux keeps a priority for each thread. Five steps down leave a build a quarter of a core
/// that a stream would otherwise fill, so neither starves.
fn yield_to_streams() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}
