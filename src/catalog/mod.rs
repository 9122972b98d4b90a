//! Instances by id and by name: a durable store that replicas share, under a cache of tables.

mod budget;
mod cache;
mod content;
mod directory;
mod error;
mod format;
mod list;
mod load;
mod location;
mod names;
mod offload;
mod stats;
mod store;
mod writes;

use std::{sync::Arc, time::Duration};

pub(crate) use budget::{Budget, Reservation};
pub(crate) use cache::Snapshot;
pub(crate) use content::{Size, instance_id};
pub(crate) use error::Error;
pub(crate) use load::Naming;
pub(crate) use location::{Location, OpenError};
pub(crate) use offload::{offload, offload_if};
pub(crate) use stats::Stats;
pub(crate) use store::StoreOptions;

use self::{
    cache::Cache,
    names::{IfTooNew, Names},
    store::{Key, Store},
};
use crate::{
    model::{InstanceId, Map, Reference},
    solver::Table,
};

/// How long a call on a cached table waits to hear whether it has been deleted. The check goes on
/// after that, but an outage of the store must not hold the call up.
const RECHECK_PATIENCE: Duration = Duration::from_secs(1);

/// A handle on the store and the cache; clones share them.
#[derive(Clone)]
pub(crate) struct Catalog {
    store: Arc<Store>,
    names: Arc<Names>,
    cache: Arc<Cache>,
    budget: Budget,
    stats: Stats,
}

impl Catalog {
    pub fn open(options: &StoreOptions, budget_bytes: usize) -> Result<Self, OpenError> {
        let stats = Stats::default();
        let store = Arc::new(Store::open(options, stats.clone())?);
        let cache = Arc::new(Cache::new(stats.clone()));
        let evictable = Arc::downgrade(&cache);
        let budget = Budget::new(budget_bytes, move || {
            evictable.upgrade().is_some_and(|cache| cache.evict_idle())
        });
        Ok(Self { names: Arc::new(Names::new(store.clone())), store, cache, budget, stats })
    }

    /// Reaches the store for the first time, and marks it as ours if it is new.
    pub async fn initialize(&self) -> Result<(), Error> {
        self.store.initialize().await
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// The instance that `reference` stands for now. A name is looked up in the store every time.
    pub async fn snapshot(&self, reference: &Reference) -> Result<Arc<Snapshot>, Error> {
        match reference {
            Reference::Id(id) => self.snapshot_of(*id).await,
            Reference::Name(name) => {
                let id = self.names.resolve(name).await?;
                self.snapshot_of(id).await.map_err(|error| match error {
                    Error::UnknownId(id) => Error::DanglingName { name: name.clone(), id },
                    other => other,
                })
            }
        }
    }

    async fn snapshot_of(&self, id: InstanceId) -> Result<Arc<Snapshot>, Error> {
        if self.cache.is_due_for_recheck(id) {
            let recheck = tokio::spawn(self.clone().recheck(id));
            _ = tokio::time::timeout(RECHECK_PATIENCE, recheck).await;
        }
        self.cache.get_or_fetch(id, || self.clone().fetch(id)).await
    }

    /// Forgets a cached instance if another replica has deleted it.
    async fn recheck(self, id: InstanceId) {
        match self.store.exists(Key::Instance(id)).await {
            Ok(false) => self.cache.remove(id),
            Ok(true) | Err(_) => self.cache.mark_checked(id),
        }
    }

    async fn fetch(self, id: InstanceId) -> Result<Snapshot, Error> {
        let (object, mut memory) = self.store.read_instance(id, &self.budget).await?;
        let towns = format::describe(id, &object)?.town_count as usize;
        memory.grow_to(object.len() + Table::max_heap_bytes(towns) + Snapshot::OVERHEAD).await?;
        offload(move || {
            let stored = format::verify(id, &object)?;
            let (instance, table) = (stored.instance, stored.table());
            drop(object);
            Ok(Snapshot::new(instance, table, memory))
        })
        .await?
    }

    /// Reads back the towns and regions of an instance, with memory enough to build a plan on them.
    pub async fn map(&self, id: InstanceId) -> Result<(Map, Reservation), Error> {
        let (object, mut memory) = self.store.read_instance(id, &self.budget).await?;
        let instance = format::describe(id, &object)?;
        let size = Size::within(&instance, object.len());
        memory.grow_to(size.build_bytes()).await?;
        offload(move || Ok((format::verify(id, &object)?.map()?, memory))).await?
    }

    /// Removes a name, or an instance that has none.
    pub async fn delete(&self, reference: &Reference) -> Result<(), Error> {
        let id = match reference {
            Reference::Name(name) => return self.names.delete(name).await,
            Reference::Id(id) => *id,
        };
        if !self.store.exists(Key::Instance(id)).await? {
            return Err(Error::UnknownId(id));
        }
        if let Some(names) = self.names.by_instance(IfTooNew::Fail).await?.remove(&id) {
            return Err(Error::StillNamed { id, names });
        }
        self.store.delete(Key::Instance(id)).await?;
        self.cache.remove(id);
        Ok(())
    }
}
