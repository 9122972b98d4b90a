//! Writes that are under way, so that one which outlives its call cannot undo a later one.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use object_store::path::Path;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

/// Each write's path, with a token that is cancelled when the write ends.
#[derive(Default)]
pub(super) struct Writes(Mutex<Vec<(Path, CancellationToken)>>);

impl Writes {
    fn under_way(&self) -> MutexGuard<'_, Vec<(Path, CancellationToken)>> {
        let mut writes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        writes.retain(|(_, ended)| !ended.is_cancelled());
        writes
    }

    /// Runs `write` to its end even if the caller stops waiting, since dropping it would not call
    /// it back from the disk or the network. After `limit`, it is taken for lost.
    pub async fn follow<T: Send + 'static>(
        &self,
        path: Path,
        limit: Duration,
        write: impl Future<Output = object_store::Result<T>> + Send + 'static,
    ) -> object_store::Result<T> {
        let ended = CancellationToken::new();
        self.under_way().push((path, ended.clone()));
        let ended = ended.drop_guard();
        let task = tokio::spawn(async move {
            let _ended = ended;
            timeout(limit, write).await
        });
        task.await?
            .map_err(|late| object_store::Error::Generic { store: "write", source: late.into() })?
    }

    /// Waits for the writes to `path` that have begun by now. Later ones overlap the caller's own
    /// call, so either order is right, and callers need not queue.
    pub async fn settle(&self, path: &Path) {
        let earlier: Vec<_> =
            self.under_way().iter().filter(|(written, _)| written == path).cloned().collect();
        for (_, ended) in earlier {
            ended.cancelled().await;
        }
    }
}
