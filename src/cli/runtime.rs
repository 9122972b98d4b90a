//! The async runtime of a command that calls a server.

use std::io;

use tokio::runtime::{Builder, Runtime};

/// Starts a runtime whose worker keeps the connection going while this thread blocks on files.
///
/// A command makes one call at a time, so more workers would add only their heaps to its memory.
/// The runtime is never dropped, because that would wait for a name lookup that hangs.
pub(super) fn start() -> io::Result<&'static Runtime> {
    let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
    Ok(Box::leak(Box::new(runtime)))
}
