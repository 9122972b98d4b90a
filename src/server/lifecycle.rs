//! Readiness, and the stages of stopping.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use tokio::time::{sleep, timeout};
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tonic_health::{ServingStatus, server::HealthReporter};

use crate::api::pb::quote_service_server::SERVICE_NAME;

/// The end of the shutdown timeout, kept for telling the remaining streams why they end.
const FAREWELL: Duration = Duration::from_secs(1);

pub(super) struct Lifecycle {
    ready: AtomicBool,
    health: HealthReporter,
    /// The listener closes, clients are told to go elsewhere, and health watches end.
    pub closing: CancellationToken,
    /// Calls that are still open end with `UNAVAILABLE`.
    pub expired: CancellationToken,
    pub connections: TaskTracker,
}

impl Lifecycle {
    pub async fn new(health: HealthReporter) -> Self {
        let lifecycle = Self {
            ready: AtomicBool::new(false),
            health,
            closing: CancellationToken::new(),
            expired: CancellationToken::new(),
            connections: TaskTracker::new(),
        };
        lifecycle.set_ready(false).await;
        lifecycle
    }

    /// True from the store's first answer until shutdown. A later outage does not change it: it
    /// would take every replica out at once, although cached instances still work.
    pub fn is_ready(&self) -> bool {
        self.ready.load(Ordering::Relaxed)
    }

    pub async fn set_ready(&self, ready: bool) {
        self.ready.store(ready, Ordering::Relaxed);
        let status = if ready { ServingStatus::Serving } else { ServingStatus::NotServing };
        for service in ["", SERVICE_NAME] {
            self.health.set_service_status(service, status).await;
        }
    }

    /// Returns when all connections have closed, and within `delay + limit` at the latest.
    pub async fn drain(&self, delay: Duration, limit: Duration) {
        tracing::info!(?delay, timeout = ?limit, "stopping");
        self.set_ready(false).await;
        sleep(delay).await;
        self.closing.cancel();
        self.connections.close();

        let farewell = FAREWELL.min(limit / 4);
        if timeout(limit - farewell, self.connections.wait()).await.is_err() {
            tracing::warn!("the shutdown timeout is up; ending the calls that are still open");
            self.expired.cancel();
            _ = timeout(farewell, self.connections.wait()).await;
        }
        tracing::info!("stopped");
    }
}
