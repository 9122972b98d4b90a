//! The instance that a stream of bids keeps from its first request to its end.

use std::sync::Arc;

use tonic::Status;

use crate::{
    catalog::{Catalog, Snapshot},
    model::quoted,
};

pub(super) struct Pinned {
    pub snapshot: Arc<Snapshot>,
    /// What the first request said.
    reference: String,
}

impl Pinned {
    pub async fn new(catalog: &Catalog, reference: String) -> Result<Self, Status> {
        Ok(Self { snapshot: catalog.snapshot(&reference.parse()?).await?, reference })
    }

    /// Checks the `instance` of a later request.
    pub fn confirm(&self, instance: &str) -> Result<(), Status> {
        let is_its_id = || instance.parse().ok() == Some(self.snapshot.instance.id);
        if instance.is_empty() || instance == self.reference || is_its_id() {
            return Ok(());
        }
        Err(Status::invalid_argument(format!(
            "this stream keeps the instance \"{}\"; open another stream for {}",
            self.reference,
            quoted(instance, 80)
        )))
    }
}
