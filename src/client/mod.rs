//! The typed client. It speaks the [`model`](crate::model)'s types, and needs a tokio runtime.
//!
//! ```no_run
//! use spanquote::client::{Client, LoadOptions};
//! use spanquote::model::{Bid, Map, Town};
//!
//! # async fn example() -> Result<(), spanquote::client::Error> {
//! let client = Client::connect("http://127.0.0.1:50051").await?;
//! let mut map = Map::new();
//! map.add_town(&Town::new(0, 0));
//! client.load(&map, &LoadOptions::new().name("island")).await?;
//!
//! let batches = tokio_stream::iter([vec![Bid::new(7, 1).by("Acme")]]);
//! let mut answers = client.quote("island", batches).await?;
//! while let Some((bids, quotes)) = answers.next().await? {
//!     println!("{}: {:?}", bids[0].company, quotes[0]);
//! }
//! # Ok(())
//! # }
//! ```

mod answers;
mod backoff;
mod batch;
mod builder;
mod error;
mod pool;
mod reports;

use std::{sync::Arc, time::Duration};

pub use answers::Answers;
pub use batch::Batch;
pub use builder::Builder;
pub use error::{Error, ErrorKind};
use tokio::sync::mpsc;
use tokio_stream::{Stream, wrappers::ReceiverStream};

use self::{
    backoff::Backoff,
    error::Failure,
    pool::{Pool, Stub},
};
use crate::{
    api::{self, pb},
    model::{Instance, ListedInstance, Map},
};

/// How long a single call is retried: enough to find another replica, while an outage is still
/// reported promptly.
const CALL_PATIENCE: Duration = Duration::from_secs(2);

/// A connection to a server, or to all the replicas that its name resolves to. Calls take turns
/// among them, and clones share them.
///
/// An `instance` argument takes an id or a name.
#[derive(Clone)]
pub struct Client {
    pool: Arc<Pool>,
    retry_for: Duration,
    /// What its calls say that their amounts are in; empty for instances without units.
    currency: Arc<str>,
}

/// How to name an instance when loading it.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    name: String,
    replace: bool,
}

impl LoadOptions {
    /// No name: the instance is known by its id alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// 1 to 63 of `a-z 0-9 . _ -`, starting with a letter or digit.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Whether to take the name from other content.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }
}

impl Client {
    /// Connects to `server`, such as `http://127.0.0.1:50051`, with the default options.
    pub async fn connect(server: &str) -> Result<Self, Error> {
        Self::builder(server).connect().await
    }

    /// For a token, TLS or another patience with failures.
    pub fn builder(server: &str) -> Builder {
        Builder::new(server)
    }

    /// A client on the same connections whose amounts are in `currency`, such as `EUR`.
    ///
    /// An instance with [`Units`](crate::model::Units) takes only bids in its own currency, and one
    /// without takes only those of a client that has none. Any other call to quote, rank, plan or
    /// trace a curve fails with [`ErrorKind::FailedPrecondition`].
    ///
    /// ```no_run
    /// # use spanquote::{client::{Client, Error}, model::Bid};
    /// # async fn example(client: Client) -> Result<(), Error> {
    /// // Up to 12 airports at 6,149,999.50 euros each.
    /// let plan = client.in_currency("EUR").plan("tender", &Bid::new(614_999_950, 12)).await?;
    /// # Ok(())
    /// # }
    /// ```
    #[must_use]
    pub fn in_currency(&self, currency: &str) -> Self {
        Self { currency: currency.into(), ..self.clone() }
    }

    /// Stores `map`, in pieces, so that any size up to the server's limits works.
    pub async fn load(&self, map: &Map, options: &LoadOptions) -> Result<Instance, Error> {
        let count = |count: usize| count.try_into().unwrap_or(i32::MAX);
        let header = pb::UploadHeader {
            name: options.name.clone(),
            replace: options.replace,
            town_count: count(map.points().len()),
            region_count: count(map.rects().len()),
            units: map.units().map(Into::into),
        };
        let header = &header;
        // A second `replace` could undo someone else's, which came after the first.
        let patience = if options.replace { Duration::ZERO } else { CALL_PATIENCE };
        self.call(patience, |mut stub| async move {
            let (sender, pieces) = mpsc::channel(2);
            let feed = async move {
                for piece in api::upload_pieces(header.clone(), map) {
                    if sender.send(piece).await.is_err() {
                        break;
                    }
                }
                drop(sender);
                std::future::pending().await
            };
            let response = tokio::select! {
                response = stub.upload_instance(ReceiverStream::new(pieces)) => response?,
                never = feed => never,
            };
            let instance = response.into_inner().instance.try_into()?;
            api::check_units_kept(map, &instance)?;
            Ok(instance)
        })
        .await
    }

    /// Describes an instance.
    pub async fn get(&self, instance: &str) -> Result<Instance, Error> {
        self.call(CALL_PATIENCE, |mut stub| async move {
            let request = pb::GetInstanceRequest { instance: instance.into(), with_names: false };
            Ok(stub.get_instance(request).await?.into_inner().instance.try_into()?)
        })
        .await
    }

    /// Every instance, in id order.
    pub async fn list(&self) -> Result<Vec<ListedInstance>, Error> {
        let (mut instances, mut page_token) = (Vec::new(), String::new());
        loop {
            let request = &pb::ListInstancesRequest { page_size: 1000, page_token };
            let page = self.call(CALL_PATIENCE, |mut stub| async move {
                let page = stub.list_instances(request.clone()).await?.into_inner();
                let listed = page.instances.into_iter().map(ListedInstance::try_from);
                Ok((listed.collect::<Result<Vec<_>, _>>()?, page.next_page_token))
            });
            let (listed, next) = page.await?;
            instances.extend(listed);
            if next.is_empty() {
                return Ok(instances);
            }
            page_token = next;
        }
    }

    /// Given a name, removes only the name. Given an id, removes the instance, unless it has names.
    pub async fn delete(&self, instance: &str) -> Result<(), Error> {
        self.call(Duration::ZERO, |mut stub| async move {
            stub.delete_instance(pb::DeleteInstanceRequest { instance: instance.into() }).await?;
            Ok(())
        })
        .await
    }

    /// Streams `batches` of any size, as rows (`Vec<Bid>`) or as
    /// [`BidColumns`](crate::model::BidColumns), and gives each back with its answers.
    ///
    /// If the server goes away, the stream reconnects to the same instance id and resumes at the
    /// first unanswered bid, so the answers have no gap and no repeat.
    pub async fn quote<B: Batch>(
        &self,
        instance: &str,
        batches: impl Stream<Item = B> + Send + 'static,
    ) -> Result<Answers<B>, Error> {
        Answers::open(self.clone(), instance, batches).await
    }

    /// Makes a call, again and again for up to `patience` while it fails in a passing way.
    async fn call<T, F>(&self, patience: Duration, call: impl Fn(Stub) -> F) -> Result<T, Error>
    where
        F: Future<Output = Result<T, Failure>>,
    {
        let mut backoff = Backoff::new(patience.min(self.retry_for));
        loop {
            match self.call_once(&call).await {
                Err(error) if error.kind() == ErrorKind::Unavailable && backoff.pause().await => {}
                result => return result,
            }
        }
    }

    async fn call_once<T, F>(&self, call: impl FnOnce(Stub) -> F) -> Result<T, Error>
    where
        F: Future<Output = Result<T, Failure>>,
    {
        call(self.pool.stub().await?).await.map_err(|failure| self.explain(failure))
    }

    fn explain(&self, failure: Failure) -> Error {
        let error = Error::from_failure(self.pool.server(), failure);
        if error.kind() == ErrorKind::Unavailable {
            self.pool.distrust();
        }
        error
    }
}

impl std::fmt::Debug for Client {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Client").field("server", &self.pool.server()).finish_non_exhaustive()
    }
}
