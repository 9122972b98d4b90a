//! Starts the async tasks of a server.

use futures_util::FutureExt;
use tokio::task::JoinHandle;

/// As `tokio::spawn`. With a box, tokio's code for a task is compiled once for each kind of result,
/// and not for each future, which shortens the build.
pub(crate) fn spawn_task<T: Send + 'static>(
    task: impl Future<Output = T> + Send + 'static,
) -> JoinHandle<T> {
    tokio::spawn(task.boxed())
}
