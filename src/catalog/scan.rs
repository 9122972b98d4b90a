//! Keeps what the first page of a listing found, so that its later pages need not list the store
//! again.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tokio::time::Instant;

use super::{cursor::ListingNumber, name_index::NamesById};
use crate::model::InstanceId;

/// How long after its end a scan serves later pages.
const MAX_AGE: Duration = Duration::from_secs(60);
/// How many listings are remembered. One that is forgotten costs another scan.
const MAX_LISTINGS: usize = 1024;

/// All ids and names of the store.
pub(super) struct StoreScan {
    /// In rising order.
    pub ids: Vec<InstanceId>,
    pub names: NamesById,
    pub started: Instant,
    pub ended: Instant,
}

#[derive(Default)]
struct ScanState {
    /// The scan that started last.
    newest: Option<Arc<StoreScan>>,
    /// Listings that began before that scan did. Only these may use it, since a listing must show
    /// every change that was acknowledged before its first page.
    listings: VecDeque<ListingNumber>,
}

#[derive(Default)]
pub(super) struct ScanCache {
    state: Mutex<ScanState>,
}

impl ScanCache {
    fn lock(&self) -> MutexGuard<'_, ScanState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A recent scan that is no older than the listing, if there is one.
    pub fn get(&self, listing: ListingNumber) -> Option<Arc<StoreScan>> {
        let state = self.lock();
        let scan = state.newest.as_ref()?;
        let is_usable = state.listings.contains(&listing) && scan.ended.elapsed() < MAX_AGE;
        is_usable.then(|| scan.clone())
    }

    /// Keeps a scan that was made for `listing`.
    pub fn insert(&self, listing: ListingNumber, scan: Arc<StoreScan>) {
        let mut state = self.lock();
        if state.newest.as_ref().is_none_or(|newest| newest.started <= scan.started) {
            state.newest = Some(scan);
        }
        state.listings.push_front(listing);
        state.listings.truncate(MAX_LISTINGS);
    }
}
