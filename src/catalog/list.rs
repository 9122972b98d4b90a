//! The store's instances, a page at a time.

use std::collections::BTreeSet;

use futures_util::{StreamExt, TryStreamExt, stream};

use super::{
    Catalog, Error, format,
    names::{IfTooNew, PARALLEL_READS},
    store::{INSTANCES, Key},
};
use crate::model::{Instance, InstanceId, ListedInstance};

pub(crate) struct Page {
    pub instances: Vec<ListedInstance>,
    /// Where the next page starts after, if there is one.
    pub last: Option<InstanceId>,
}

impl Catalog {
    /// The first `size` instances with ids above `after`.
    pub async fn list(&self, after: Option<InstanceId>, size: usize) -> Result<Page, Error> {
        // A store promises no order, so the lowest ids are picked out as they pass.
        let (mut ids, mut more) = (BTreeSet::new(), false);
        let keep_lowest = |file: &str, _: &_| {
            ids.extend(InstanceId::from_hex(file));
            if ids.len() > size {
                more = ids.pop_last().is_some();
            }
        };
        self.store.list(INSTANCES, after.map(|id| id.hex()).as_deref(), keep_lowest).await?;
        let last = ids.last().copied().filter(|_| more);

        let mut names = self.names.by_instance(IfTooNew::Skip).await?;
        let reads = stream::iter(ids).map(|id| self.describe(id)).buffered(PARALLEL_READS);
        let described: Vec<_> = reads.try_collect().await?;
        let instances = described.into_iter().flatten().map(|(id, instance)| {
            let names = names.remove(&id).unwrap_or_default();
            let names = names.iter().map(ToString::to_string).collect();
            ListedInstance { id, names, instance: instance.map_err(|error| error.to_string()) }
        });
        Ok(Page { instances: instances.collect(), last })
    }

    /// The names that point at `id`, sorted. No instance is read.
    pub async fn names_of(&self, id: InstanceId) -> Result<Vec<String>, Error> {
        let mut names = self.names.by_instance(IfTooNew::Skip).await?;
        Ok(names.remove(&id).unwrap_or_default().iter().map(ToString::to_string).collect())
    }

    /// `None` if the instance has just been deleted. One that is damaged does not fail the page.
    async fn describe(
        &self,
        id: InstanceId,
    ) -> Result<Option<(InstanceId, Result<Instance, Error>)>, Error> {
        let header = self.store.read_start(Key::Instance(id), format::HEADER_BYTES as u64).await?;
        Ok(header.map(|header| (id, format::describe(id, &header.bytes))))
    }
}
