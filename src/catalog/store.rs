//! Objects in and out, with deadlines, and with an outage never taken for "not found".

use std::{
    error::Error as _,
    io,
    sync::Arc,
    time::{Duration, Instant},
};

use bytes::Bytes;
use futures_util::StreamExt;
use object_store::{
    GetOptions, GetResult, GetResultPayload, ObjectMeta, ObjectStore, ObjectStoreExt, PutMode,
    path::Path,
};
use tokio::time::timeout;

use super::{
    Budget, Error, Location, OpenError, Reservation, Stats, directory, location, writes::Writes,
};
use crate::model::{InstanceId, InstanceName};

pub(super) const INSTANCES: &str = "instances";
pub(super) const NAMES: &str = "names";
pub(super) const FOLDERS: [&str; 2] = [INSTANCES, NAMES];
const MARKER: &str = "spanquote-store";
const MARKER_TEXT: &str =
    "This is a spanquote store. Servers report an outage while this object is missing.\n";

/// A transfer gets one more second for each of these.
const SLOWEST_BYTES_PER_SECOND: u64 = 1 << 20;
/// How long past its deadline a write may hold up later ones. A dead connection never answers.
const LATE_WRITE_PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct StoreOptions {
    pub location: Location,
    /// How long the store may take to answer.
    pub timeout: Duration,
    /// Whether an S3 client may ask the machine's metadata service for credentials.
    pub instance_credentials: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    Instance(InstanceId),
    Name(&'a InstanceName),
    Marker,
}

impl Key<'_> {
    fn path(self) -> Path {
        match self {
            Self::Instance(id) => Path::from_iter([INSTANCES, &id.hex()]),
            Self::Name(name) => Path::from_iter([NAMES, name.as_str()]),
            Self::Marker => MARKER.into(),
        }
    }
}

/// The first bytes of an object.
pub(super) struct Start {
    pub bytes: Bytes,
    /// The entity tag of the version that they were read from.
    pub tag: Option<String>,
}

pub(super) struct Store {
    objects: Arc<dyn ObjectStore>,
    location: Location,
    timeout: Duration,
    writes: Writes,
    stats: Stats,
}

impl Store {
    pub fn open(options: &StoreOptions, stats: Stats) -> Result<Self, OpenError> {
        let (objects, location) = (location::open(options)?, options.location.clone());
        Ok(Self { objects, location, timeout: options.timeout, writes: Writes::default(), stats })
    }

    pub async fn initialize(&self) -> Result<(), Error> {
        if !self.head(Key::Marker).await? {
            self.create(Key::Marker, Bytes::from_static(MARKER_TEXT.as_bytes())).await?;
        }
        Ok(())
    }

    /// A vanished directory or bucket says "not found" to everything, so that answer counts only
    /// while the marker can be read.
    async fn confirm_present(&self) -> Result<(), Error> {
        if self.head(Key::Marker).await? {
            return Ok(());
        }
        Err(Error::Unreachable(format!(
            "its marker object \"{MARKER}\" is missing, so the directory or bucket may be gone"
        )))
    }

    async fn head(&self, key: Key<'_>) -> Result<bool, Error> {
        Ok(self.run("head", 0, or_missing(self.objects.head(&key.path()))).await?.is_some())
    }

    pub async fn exists(&self, key: Key<'_>) -> Result<bool, Error> {
        Ok(self.head(key).await? || self.confirm_present().await.map(|()| false)?)
    }

    async fn get(&self, key: Key<'_>, options: GetOptions) -> Result<Option<GetResult>, Error> {
        let path = key.path();
        let found = self.run("get", 0, or_missing(self.objects.get_opts(&path, options))).await?;
        if found.is_none() {
            self.confirm_present().await?;
        }
        Ok(found)
    }

    /// Up to `limit` bytes from the start of an object.
    pub async fn read_start(&self, key: Key<'_>, limit: u64) -> Result<Option<Start>, Error> {
        let (path, range) = (key.path(), GetOptions::new().with_range(Some(0..limit)));
        let read = async {
            match self.objects.get_opts(&path, range).await {
                Ok(found) => {
                    Ok(Start { tag: found.meta.e_tag.clone(), bytes: found.bytes().await? })
                }
                Err(missing @ object_store::Error::NotFound { .. }) => Err(missing),
                // A range of an empty object is an error, but that is damage and no outage.
                Err(error) => match self.objects.head(&path).await {
                    Ok(meta) if meta.size == 0 => {
                        Ok(Start { tag: meta.e_tag, bytes: Bytes::new() })
                    }
                    _ => Err(error),
                },
            }
        };
        let found = self.run("get", 0, or_missing(read)).await?;
        if found.is_none() {
            self.confirm_present().await?;
        }
        Ok(found)
    }

    /// A whole instance, read only once the budget has room for it.
    pub async fn read_instance(
        &self,
        id: InstanceId,
        budget: &Budget,
    ) -> Result<(Bytes, Reservation), Error> {
        let found = self.get(Key::Instance(id), GetOptions::new()).await?;
        let found = found.ok_or(Error::UnknownId(id))?;
        let size = found.meta.size;
        let memory = budget.reserve(usize::try_from(size).unwrap_or(usize::MAX)).await?;
        let GetResultPayload::Stream(mut chunks) = found.payload else {
            return Ok((self.run("read", size, found.bytes()).await?, memory));
        };
        // A deadline for each chunk notices a dead connection long before one for the whole would.
        let mut object = Vec::with_capacity(memory.bytes());
        let read = async {
            while let Some(chunk) =
                self.within(self.timeout, async { chunks.next().await.transpose() }).await?
            {
                object.extend_from_slice(&chunk);
            }
            Ok(())
        };
        self.count("read", read).await?;
        Ok((object.into(), memory))
    }

    /// Writes an object unless one is there, and tells whether it did.
    pub async fn create(&self, key: Key<'_>, bytes: Bytes) -> Result<bool, Error> {
        self.put(key, bytes, PutMode::Create).await
    }

    pub async fn overwrite(&self, key: Key<'_>, bytes: Bytes) -> Result<(), Error> {
        self.put(key, bytes, PutMode::Overwrite).await.map(drop)
    }

    async fn put(&self, key: Key<'_>, bytes: Bytes, mode: PutMode) -> Result<bool, Error> {
        let (size, conditional) = (bytes.len() as u64, mode == PutMode::Create);
        let (objects, path) = (self.objects.clone(), key.path());
        let put = async move {
            match objects.put_opts(&path, bytes.into(), mode.into()).await {
                Err(object_store::Error::AlreadyExists { .. }) if conditional => Ok(false),
                result => result.map(|_| true),
            }
        };
        match key {
            Key::Name(_) => self.run("put", size, self.follow(key, put)).await,
            // Their bytes never differ, so a late write undoes no load.
            Key::Instance(_) | Key::Marker => self.run("put", size, put).await,
        }
    }

    pub async fn delete(&self, key: Key<'_>) -> Result<(), Error> {
        let (objects, path) = (self.objects.clone(), key.path());
        let delete = or_missing(async move { objects.delete(&path).await });
        self.run("delete", 0, self.follow(key, delete)).await?;
        self.sync(key).await
    }

    async fn follow<T: Send + 'static>(
        &self,
        key: Key<'_>,
        write: impl Future<Output = object_store::Result<T>> + Send + 'static,
    ) -> object_store::Result<T> {
        self.writes.follow(key.path(), self.timeout + LATE_WRITE_PATIENCE, write).await
    }

    /// Waits until no earlier call on this server can still move or delete the object. A change
    /// must do so before it reads what is there.
    pub async fn settle(&self, key: Key<'_>) -> Result<(), Error> {
        timeout(self.timeout, self.writes.settle(&key.path())).await.map_err(|_| {
            Error::Unreachable(format!(
                "an earlier write to the same object has not ended in {:?} (--store-timeout)",
                self.timeout
            ))
        })
    }

    /// Makes it durable that an object is there, or is gone. In a directory, `object_store` does
    /// not do so for a deletion, and another writer's object shows before that writer has.
    pub async fn sync(&self, key: Key<'_>) -> Result<(), Error> {
        let Location::Directory(root) = &self.location else { return Ok(()) };
        let mut folder = root.join(key.path().as_ref());
        folder.pop();
        let sync = async {
            let synced = tokio::task::spawn_blocking(move || directory::sync(&folder)).await?;
            synced.map_err(|error| object_store::Error::Generic {
                store: "directory",
                source: error.into(),
            })
        };
        self.run("sync", 0, sync).await
    }

    /// Visits the objects of a folder whose file names come after `after`, in no promised order.
    pub async fn list(
        &self,
        folder: &str,
        after: Option<&str>,
        mut visit: impl FnMut(&str, &ObjectMeta),
    ) -> Result<(), Error> {
        let prefix = Path::from(folder);
        let mut objects = match after {
            Some(name) => {
                self.objects.list_with_offset(Some(&prefix), &Path::from_iter([folder, name]))
            }
            None => self.objects.list(Some(&prefix)),
        };
        let list = async {
            while let Some(meta) =
                self.within(self.timeout, async { objects.next().await.transpose() }).await?
            {
                visit(meta.location.filename().unwrap_or_default(), &meta);
            }
            Ok(())
        };
        self.count("list", list).await?;
        self.confirm_present().await
    }

    /// Counts one operation, under a deadline that allows for the bytes that it moves.
    async fn run<T>(
        &self,
        operation: &'static str,
        bytes: u64,
        work: impl Future<Output = object_store::Result<T>>,
    ) -> Result<T, Error> {
        let transfer = Duration::from_secs(bytes / SLOWEST_BYTES_PER_SECOND);
        self.count(operation, self.within(self.timeout + transfer, work)).await
    }

    async fn within<T>(
        &self,
        limit: Duration,
        work: impl Future<Output = object_store::Result<T>>,
    ) -> Result<T, Error> {
        let late = |_| Error::Unreachable(format!("no answer in {limit:?} (--store-timeout)"));
        timeout(limit, work).await.map_err(late)?.map_err(classify)
    }

    async fn count<T>(
        &self,
        operation: &'static str,
        work: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        let started = Instant::now();
        let result = work.await;
        let outcome = if result.is_ok() { "ok" } else { "error" };
        self.stats.store_seconds.observe(started.elapsed().as_secs_f64());
        self.stats
            .store_operations
            .get_or_create(&[("operation", operation), ("outcome", outcome)])
            .inc();
        result
    }
}

async fn or_missing<T>(
    work: impl Future<Output = object_store::Result<T>>,
) -> object_store::Result<Option<T>> {
    match work.await {
        Err(object_store::Error::NotFound { .. }) => Ok(None),
        result => result.map(Some),
    }
}

/// The log gets the whole error, with its paths and addresses; a client gets the root cause.
fn classify(error: object_store::Error) -> Error {
    tracing::warn!(error = ?error.to_string(), "a store operation failed");
    let Some(root) = std::iter::successors(error.source(), |cause| (*cause).source()).last() else {
        return Error::Unreachable(error.to_string());
    };
    match root.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge,
        ) => Error::StoreFull(root.to_string()),
        _ => Error::Unreachable(root.to_string()),
    }
}
