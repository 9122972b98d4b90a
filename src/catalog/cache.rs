//! Tables by id, with one fetch for all callers who miss together.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use futures_util::{
    FutureExt,
    future::{BoxFuture, Shared},
};

use super::{Error, Reservation, Stats};
use crate::{
    model::{Instance, InstanceId},
    solver::Table,
};

/// How long a cached table is served before the store is asked whether it still has the instance.
const TRUSTED_FOR: Duration = Duration::from_secs(5);

/// An instance's table. A stream holds one to its end, and its memory counts until then.
pub(crate) struct Snapshot {
    pub instance: Instance,
    pub table: Table,
    memory: Reservation,
}

impl Snapshot {
    /// What a cached table takes beside its arrays.
    pub(super) const OVERHEAD: usize = size_of::<(Self, Entry)>();

    /// Keeps as much of `memory` as the table needs.
    pub(super) fn new(instance: Instance, table: Table, mut memory: Reservation) -> Self {
        let memory = memory.split_off(table.heap_bytes() + Self::OVERHEAD);
        Self { instance, table, memory }
    }
}

type Fetch = Shared<BoxFuture<'static, Result<Arc<Snapshot>, Error>>>;

struct Entry {
    snapshot: Arc<Snapshot>,
    used: Instant,
    checked: Instant,
}

#[derive(Default)]
struct State {
    entries: HashMap<InstanceId, Entry>,
    fetches: HashMap<InstanceId, Fetch>,
}

/// Locked once when a call starts, and never for a bid.
pub(super) struct Cache {
    state: Mutex<State>,
    stats: Stats,
}

impl Cache {
    pub fn new(stats: Stats) -> Self {
        Self { state: Mutex::default(), stats }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The fetch runs as its own task, so it outlives a caller who gives up.
    pub async fn get_or_fetch<F>(
        self: &Arc<Self>,
        id: InstanceId,
        fetch: impl FnOnce() -> F,
    ) -> Result<Arc<Snapshot>, Error>
    where
        F: Future<Output = Result<Snapshot, Error>> + Send + 'static,
    {
        let waiting = {
            let mut state = self.lock();
            if let Some(entry) = state.entries.get_mut(&id) {
                self.stats.cache_hits.inc();
                entry.used = Instant::now();
                return Ok(entry.snapshot.clone());
            }
            self.stats.cache_misses.inc();
            state.fetches.entry(id).or_insert_with(|| self.start(id, fetch())).clone()
        };
        waiting.await
    }

    fn start(
        self: &Arc<Self>,
        id: InstanceId,
        fetch: impl Future<Output = Result<Snapshot, Error>> + Send + 'static,
    ) -> Fetch {
        self.stats.cache_fetches.inc();
        let cache = self.clone();
        let task = tokio::spawn(async move {
            let fetched = fetch.await.map(|snapshot| cache.insert(snapshot));
            cache.lock().fetches.remove(&id);
            fetched
        });
        task.map(|joined| joined.unwrap_or(Err(Error::Crashed))).boxed().shared()
    }

    /// Caches an instance that the store has just been seen to hold.
    pub fn insert(&self, snapshot: Snapshot) -> Arc<Snapshot> {
        let now = Instant::now();
        let mut state = self.lock();
        let entry = state.entries.entry(snapshot.instance.id).or_insert_with(|| {
            self.stats.cached_tables.inc();
            self.stats.cached_bytes.inc_by(snapshot.memory.bytes() as i64);
            Entry { snapshot: Arc::new(snapshot), used: now, checked: now }
        });
        (entry.used, entry.checked) = (now, now);
        entry.snapshot.clone()
    }

    pub fn is_due_for_recheck(&self, id: InstanceId) -> bool {
        self.lock().entries.get(&id).is_some_and(|entry| entry.checked.elapsed() > TRUSTED_FOR)
    }

    pub fn mark_checked(&self, id: InstanceId) {
        if let Some(entry) = self.lock().entries.get_mut(&id) {
            entry.checked = Instant::now();
        }
    }

    pub fn remove(&self, id: InstanceId) {
        let removed = self.lock().entries.remove(&id);
        if let Some(entry) = removed {
            self.stats.cached_tables.dec();
            self.stats.cached_bytes.dec_by(entry.snapshot.memory.bytes() as i64);
        }
    }

    /// Drops the least recently used table that no call holds, and tells whether there was one.
    pub fn evict_idle(&self) -> bool {
        let oldest = (self.lock().entries.iter())
            .filter(|(_, entry)| Arc::strong_count(&entry.snapshot) == 1)
            .min_by_key(|(_, entry)| entry.used)
            .map(|(&id, _)| id);
        let Some(id) = oldest else { return false };
        self.stats.cache_evictions.inc();
        self.remove(id);
        true
    }
}
