//! The gRPC server.
//!
//! `transport` carries calls between sockets and `service`, which answers them. The other modules
//! are what both need: settings, tokens, metrics, and the stages of starting and stopping.

mod admin;
mod auth;
mod lifecycle;
mod limits;
mod metrics;
mod routes;
mod service;
mod settings;
mod status;
mod tls;
mod transport;
mod watched;

use std::{sync::Arc, time::Duration};

pub(crate) use limits::any_duration;
pub(crate) use settings::{SettingError, Settings};
use tokio::{io::DuplexStream, net::TcpListener, sync::Semaphore};

use self::{
    auth::Tokens, lifecycle::Lifecycle, limits::Limits, metrics::Metrics, routes::Services,
    tls::Tls,
};
use crate::catalog::{Catalog, Location, StoreOptions};

/// How often a store that has never answered is tried again.
const STORE_RETRY: Duration = Duration::from_secs(1);

/// What every connection and call shares.
struct Shared {
    catalog: Catalog,
    limits: Limits,
    lifecycle: Lifecycle,
    metrics: Metrics,
    services: Services,
    tokens: Tokens,
    stream_slots: Semaphore,
    /// Health and reflection need no token, so they must not compete with calls that do.
    open_slots: Semaphore,
}

impl Shared {
    async fn new(
        store: &StoreOptions,
        limits: Limits,
        tokens: Tokens,
    ) -> Result<Arc<Self>, SettingError> {
        let catalog = Catalog::open(store, limits.memory_budget())
            .map_err(|error| SettingError::new(format!("--store {}", store.location), error))?;
        let metrics = Metrics::new(&catalog);
        let (health, health_service) = tonic_health::server::health_reporter();
        let service = service::Service::new(catalog.clone(), limits, metrics.bids.clone());
        Ok(Arc::new(Self {
            services: Services::new(service, health_service),
            lifecycle: Lifecycle::new(health).await,
            stream_slots: Semaphore::new(limits.max_streams as usize),
            open_slots: Semaphore::new(limits.max_streams as usize),
            catalog,
            limits,
            metrics,
            tokens,
        }))
    }

    /// A fault of a local store is a bad setting.
    async fn open_local_store(&self, location: &Location) -> Result<(), SettingError> {
        let refuse = |error| SettingError::new(format!("--store {location}"), error);
        self.catalog.initialize().await.map_err(refuse)?;
        self.lifecycle.set_ready(true).await;
        Ok(())
    }

    /// A bucket may come up after its servers, which stay unready until it does.
    async fn wait_for_store(&self) {
        while !self.lifecycle.is_ready() {
            match self.catalog.initialize().await {
                Ok(()) => self.lifecycle.set_ready(true).await,
                Err(error) => {
                    tracing::warn!(error = ?error.to_string(), "not ready: waiting for the store");
                    tokio::time::sleep(STORE_RETRY).await;
                }
            }
        }
    }
}

/// A server whose settings have been checked and whose ports are bound.
pub(crate) struct Server {
    shared: Arc<Shared>,
    settings: Settings,
    tls: Option<Tls>,
    listener: TcpListener,
    admin: Option<TcpListener>,
}

impl Server {
    /// Binds nothing unless every other setting is good.
    pub async fn bind(settings: Settings) -> Result<Self, SettingError> {
        tls::install_crypto();
        let tokens = Tokens::watch(&settings)?;
        let tls = Tls::watch(&settings)?;
        let shared = Shared::new(&settings.store_options(), settings.limits, tokens).await?;
        if !matches!(settings.store, Location::Bucket { .. }) {
            shared.open_local_store(&settings.store).await?;
        }

        let listener = transport::bind("--listen", settings.listen)?;
        let admin = settings.admin_listen.map(|address| transport::bind("--admin-listen", address));
        Ok(Self { shared, tls, listener, admin: admin.transpose()?, settings })
    }

    /// Serves until `stop` resolves, then drains, and returns by the shutdown deadline.
    pub async fn run(self, stop: impl Future<Output = ()>) {
        let Self { shared, settings, tls, listener, admin } = self;
        let address =
            |listener: &TcpListener| listener.local_addr().ok().map(tracing::field::display);
        tracing::info!(
            address = address(&listener),
            admin = admin.as_ref().and_then(address),
            store = %settings.store,
            memory_budget = shared.catalog.budget().limit(),
            version = env!("CARGO_PKG_VERSION"),
            "listening"
        );
        if settings.is_open_to_strangers() {
            tracing::warn!(
                "listening beyond loopback with no token or client CA: anyone who can connect may \
                 load, quote and delete; see --write-token-file and --tls-client-ca"
            );
        }

        let admin = admin.map(|listener| tokio::spawn(admin::serve(listener, shared.clone())));
        tokio::spawn(transport::accept(listener, tls, shared.clone()));
        let mut stop = std::pin::pin!(stop);
        tokio::select! {
            () = shared.wait_for_store() => stop.await,
            () = &mut stop => {}
        }
        shared.lifecycle.drain(settings.shutdown_delay, settings.shutdown_timeout).await;
        admin.inspect(|task| task.abort());
    }
}

/// The same service with no port, on the memory store, for commands that are given a map.
#[derive(Clone)]
pub(crate) struct InProcess(Arc<Shared>);

impl InProcess {
    pub async fn start() -> Result<Self, SettingError> {
        let store = StoreOptions {
            location: Location::Memory,
            timeout: Limits::NEVER,
            instance_credentials: false,
        };
        // Its one client may well sit behind a pager.
        let limits = Limits { stall_timeout: Limits::NEVER, ..Limits::default() };
        let shared = Shared::new(&store, limits, Tokens::default()).await?;
        shared.open_local_store(&store.location).await?;
        Ok(Self(shared))
    }

    pub fn connect(&self) -> DuplexStream {
        transport::connect_in_memory(self.0.clone())
    }
}
