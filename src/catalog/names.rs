//! Names: small objects that each hold an id.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::sync::Mutex;

use super::{
    Error, Naming, format,
    store::{Key, NAMES, Start, Store},
};
use crate::model::{InstanceId, InstanceName};

/// More than any record of ours, so that an overlong one is seen to be.
const READ_LIMIT: u64 = 1024;
/// How many small objects a listing reads at once.
pub(super) const PARALLEL_READS: usize = 16;
/// How often a write is tried when the object that stood in its way has gone again.
pub(super) const ATTEMPTS: usize = 3;

pub(super) struct Names {
    store: Arc<Store>,
    /// What the last listing read, by entity tag, so that the next reads only the names that changed.
    listed: Mutex<Arc<Listing>>,
}

type Listing = HashMap<InstanceName, Tagged>;
type Tagged = (Option<String>, InstanceId);

/// What stands under a name that a load wants.
pub(super) enum Claim {
    Free,
    Ours,
    ToOverwrite,
}

/// What to do about a name in a newer format, which may point at any instance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IfTooNew {
    Skip,
    Fail,
}

impl Names {
    pub fn new(store: Arc<Store>) -> Self {
        Self { store, listed: Mutex::default() }
    }

    async fn record(&self, name: &InstanceName) -> Result<Option<Start>, Error> {
        self.store.read_start(Key::Name(name), READ_LIMIT).await
    }

    pub async fn resolve(&self, name: &InstanceName) -> Result<InstanceId, Error> {
        self.read(name).await.map(|(_, id)| id)
    }

    /// The tag comes from the same read as the id. A listing's could be that of an earlier
    /// version, and a bucket gives that tag again when the name moves back.
    async fn read(&self, name: &InstanceName) -> Result<Tagged, Error> {
        let record = self.record(name).await?.ok_or_else(|| Error::UnknownName(name.clone()))?;
        Ok((record.tag, format::read_name(name, &record.bytes)?))
    }

    /// Whether `id` may have the name.
    pub async fn claim(&self, naming: &Naming, id: InstanceId) -> Result<Claim, Error> {
        let Naming { name, replace } = naming;
        let Some(Start { bytes: record, .. }) = self.record(name).await? else {
            return Ok(Claim::Free);
        };
        match format::read_name(name, &record) {
            Ok(holder) if holder == id => Ok(Claim::Ours),
            Ok(_) if *replace => Ok(Claim::ToOverwrite),
            Ok(holder) => Err(Error::NameTaken { name: name.clone(), id: holder }),
            Err(Error::Damaged(..)) if *replace || format::may_have_named(&record, id) => {
                Ok(Claim::ToOverwrite)
            }
            Err(error) => Err(error),
        }
    }

    /// Points the name at `id`. Of two racing creations, one wins. The other reads the name back,
    /// since a retried write can lose to itself.
    pub async fn assign(&self, naming: &Naming, id: InstanceId) -> Result<(), Error> {
        let (key, record) = (Key::Name(&naming.name), Bytes::from(format::name_record(id)));
        self.store.settle(key).await?;
        for _ in 0..ATTEMPTS {
            match self.claim(naming, id).await? {
                Claim::Ours => return self.store.sync(key).await,
                Claim::ToOverwrite => return self.store.overwrite(key, record).await,
                Claim::Free if self.store.create(key, record.clone()).await? => return Ok(()),
                Claim::Free => {}
            }
        }
        Err(Error::Unreachable(format!("the name \"{}\" keeps changing", naming.name)))
    }

    pub async fn delete(&self, name: &InstanceName) -> Result<(), Error> {
        self.store.settle(Key::Name(name)).await?;
        if !self.store.exists(Key::Name(name)).await? {
            return Err(Error::UnknownName(name.clone()));
        }
        self.store.delete(Key::Name(name)).await
    }

    /// The sorted names of each instance that has any. A damaged name points nowhere.
    pub async fn by_instance(
        &self,
        too_new: IfTooNew,
    ) -> Result<BTreeMap<InstanceId, Vec<InstanceName>>, Error> {
        let earlier = self.listed.lock().await.clone();
        let (mut listing, mut changed) = (Listing::new(), Vec::new());
        let sort_out = |file: &str, meta: &object_store::ObjectMeta| {
            let Ok(name) = file.parse::<InstanceName>() else { return };
            match earlier.get(&name) {
                Some(known @ (Some(_), _)) if known.0 == meta.e_tag => {
                    listing.insert(name, known.clone());
                }
                _ => changed.push(name),
            }
        };
        self.store.list(NAMES, None, sort_out).await?;

        let reads = stream::iter(changed).map(|name| async move {
            match self.read(&name).await {
                Ok(tagged) => Ok(Some((name, tagged))),
                Err(Error::UnknownName(_)) => Ok(None),
                Err(error @ Error::TooNew(..)) if too_new == IfTooNew::Fail => Err(error),
                Err(error @ (Error::Damaged(..) | Error::TooNew(..))) => {
                    tracing::warn!(%error, "a name is left out of the listing");
                    Ok(None)
                }
                Err(error) => Err(error),
            }
        });
        let read: Vec<_> = reads.buffer_unordered(PARALLEL_READS).try_collect().await?;
        listing.extend(read.into_iter().flatten());

        let mut names = BTreeMap::<_, Vec<_>>::new();
        for (name, (_, id)) in &listing {
            names.entry(*id).or_default().push(name.clone());
        }
        names.values_mut().for_each(|names| names.sort());
        *self.listed.lock().await = Arc::new(listing);
        Ok(names)
    }
}
