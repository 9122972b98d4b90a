//! From a map to a durable, named instance.

use bytes::Bytes;

use super::{
    Catalog, Error, Reservation, Size, Snapshot,
    format::{self, Built},
    names::ATTEMPTS,
    offload,
    store::Key,
};
use crate::model::{Instance, InstanceId, InstanceName, Map};

/// The name that a load asks for.
pub(crate) struct Naming {
    pub name: InstanceName,
    /// Whether to take it from other content.
    pub replace: bool,
}

/// An object whose memory counts for as long as anything holds it: a write that outlives its
/// call, or the memory store.
struct Counted {
    object: Vec<u8>,
    _memory: Reservation,
}

impl AsRef<[u8]> for Counted {
    fn as_ref(&self) -> &[u8] {
        &self.object
    }
}

impl Catalog {
    /// Checks, builds and stores `map`, whose memory `memory` covers. Returns once it is durable.
    ///
    /// The instance is written before its name, so a crash may leave an unnamed instance but never
    /// a name without one.
    pub async fn load(
        &self,
        map: Map,
        mut memory: Reservation,
        naming: Option<Naming>,
    ) -> Result<Instance, Error> {
        memory.grow_to(Size::of(&map).build_bytes() + Snapshot::OVERHEAD).await?;
        let (built, mut memory) = offload(move || (format::build(&map), memory)).await?;
        let Built { instance, table, object, took } = built?;
        self.stats.build_seconds.observe(took.as_secs_f64());
        let object = Bytes::from_owner(Counted { _memory: memory.split_off(object.len()), object });
        let snapshot = Snapshot::new(instance, table, memory);

        let id = instance.id;
        if let Some(naming) = &naming {
            // Asking first spares the store an instance that its loader will be told was refused.
            self.names.claim(naming, id).await?;
        }
        self.make_durable(id, &object).await?;
        if let Some(naming) = &naming {
            self.names.assign(naming, id).await?;
            // Until now it had no name, so another replica was free to delete it.
            if !self.store.exists(Key::Instance(id)).await? {
                self.make_durable(id, &object).await?;
            }
        }
        self.cache.insert(snapshot);
        Ok(instance)
    }

    /// Writes the object unless an intact one is there, whatever the cache holds.
    async fn make_durable(&self, id: InstanceId, object: &Bytes) -> Result<(), Error> {
        let key = Key::Instance(id);
        self.store.settle(key).await?;
        for _ in 0..ATTEMPTS {
            match self.verify_stored(id).await {
                Err(Error::UnknownId(_)) if self.store.create(key, object.clone()).await? => {
                    return Ok(());
                }
                Err(Error::UnknownId(_)) => {}
                Err(error @ Error::Damaged(..)) => {
                    tracing::warn!(%error, "repairing an instance");
                    return self.store.overwrite(key, object.clone()).await;
                }
                Err(error) => return Err(error),
                Ok(()) => return self.store.sync(key).await,
            }
        }
        Err(Error::Unreachable(format!("the instance {id} keeps changing")))
    }

    async fn verify_stored(&self, id: InstanceId) -> Result<(), Error> {
        let stored = self.store.read_instance(id, &self.budget).await?;
        offload(move || {
            let (object, _memory) = stored;
            format::verify(id, &object).map(drop)
        })
        .await?
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use futures_util::FutureExt;

    use super::*;
    use crate::{
        catalog::{Location, StoreOptions},
        model::Town,
    };

    /// A build may end before the test looks, so it has several tries. Memory that went with the
    /// call would show in none of them.
    #[tokio::test]
    async fn a_build_keeps_its_memory_when_its_call_is_cancelled() {
        let options = StoreOptions {
            location: Location::Memory,
            timeout: Duration::from_secs(60),
            instance_credentials: false,
        };
        let is_kept = |_| {
            let (catalog, mut map) = (Catalog::open(&options, 1 << 30).unwrap(), Map::new());
            for x in 0..50_000 {
                map.add_town(&Town::new(x, 0));
            }
            let needed = Size::of(&map).build_bytes();
            let load = catalog.load(map, catalog.budget.empty_reservation(), None);
            load.now_or_never().is_none() && catalog.budget.used() >= needed
        };
        assert!((0..20).any(is_kept));
    }
}
