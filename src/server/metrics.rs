//! Prometheus metrics. Every label takes its values from a fixed list.

use std::time::Duration;

use prometheus_client::{
    encoding::prometheus_text,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::{ConstGauge, Gauge},
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};
use tonic::Code;

use super::status;
use crate::{
    catalog::{Budget, Catalog},
    model::{INFEASIBLE, INVALID, Quote},
};

type Labels<const N: usize> = [(&'static str, &'static str); N];

pub(super) struct Metrics {
    registry: Registry,
    budget: Budget,
    memory_used: Gauge,
    calls: Family<Labels<2>, Counter>,
    call_seconds: Family<Labels<1>, Histogram, fn() -> Histogram>,
    pub bids: BidCounters,
    pub open_streams: Level,
    pub open_connections: Level,
    pub refused_connections: Counter,
    pub stalled_streams: Counter,
}

impl Metrics {
    pub fn new(catalog: &Catalog) -> Self {
        let bids = Family::<Labels<1>, Counter>::default();
        let by_outcome = ["ok", "infeasible", "invalid"]
            .map(|outcome| bids.get_or_create_owned(&[("outcome", outcome)]));
        let mut metrics = Self {
            registry: Registry::with_prefix("spanquote"),
            budget: catalog.budget().clone(),
            memory_used: Gauge::default(),
            calls: Family::default(),
            call_seconds: Family::new_with_constructor(|| {
                Histogram::new(exponential_buckets(0.001, 4.0, 10))
            }),
            bids: BidCounters(by_outcome),
            open_streams: Level::default(),
            open_connections: Level::default(),
            refused_connections: Counter::default(),
            stalled_streams: Counter::default(),
        };

        let (all, stats) = (&mut metrics.registry, catalog.stats().clone());
        let budget = ConstGauge::new(metrics.budget.limit() as i64);
        all.register("calls", "Finished calls", metrics.calls.clone());
        all.register(
            "call_duration_seconds",
            "How long calls were open",
            metrics.call_seconds.clone(),
        );
        all.register("bids", "Bids answered", bids);
        all.register(
            "open_streams",
            "QuoteService calls under way",
            metrics.open_streams.0.clone(),
        );
        all.register(
            "open_connections",
            "Open gRPC connections",
            metrics.open_connections.0.clone(),
        );
        all.register(
            "refused_connections",
            "Connections over the limit",
            metrics.refused_connections.clone(),
        );
        all.register(
            "stalled_streams",
            "Calls ended by the stall timeout",
            metrics.stalled_streams.clone(),
        );
        all.register("memory_budget_bytes", "The memory budget", budget);
        all.register(
            "memory_reserved_bytes",
            "The part of the budget in use",
            metrics.memory_used.clone(),
        );
        all.register(
            "build_duration_seconds",
            "How long tables took to build",
            stats.build_seconds,
        );
        all.register("cache_hits", "Calls that found their table cached", stats.cache_hits);
        all.register("cache_misses", "Calls that waited for a fetch", stats.cache_misses);
        all.register("cache_fetches", "Fetches from the store", stats.cache_fetches);
        all.register("cache_evictions", "Idle tables dropped to make room", stats.cache_evictions);
        all.register("cache_tables", "Tables in the cache", stats.cached_tables);
        all.register("cache_bytes", "Their memory", stats.cached_bytes);
        all.register("store_operations", "Operations on the store", stats.store_operations);
        all.register("store_operation_duration_seconds", "How long they took", stats.store_seconds);
        metrics
    }

    pub fn count_call(&self, method: &'static str, code: Code, took: Duration) {
        self.call_seconds.get_or_create(&[("method", method)]).observe(took.as_secs_f64());
        self.calls.get_or_create(&[("method", method), ("code", status::name(code))]).inc();
    }

    pub fn render(&self) -> Result<String, std::fmt::Error> {
        self.memory_used.set(self.budget.used() as i64);
        let mut text = String::new();
        prometheus_text::encode(&mut text, &self.registry).map(|()| text)
    }
}

/// A gauge of things that come and go.
#[derive(Default)]
pub(super) struct Level(Gauge);

impl Level {
    /// Counts one more, until the result is dropped.
    pub fn enter(&self) -> impl Drop + use<> {
        struct Entered(Gauge);
        impl Drop for Entered {
            fn drop(&mut self) {
                self.0.dec();
            }
        }
        self.0.inc();
        Entered(self.0.clone())
    }
}

/// Bids by outcome. Streams add a [`Tally`] for each response, so no shared counter is touched
/// for each bid.
#[derive(Clone)]
pub(super) struct BidCounters([Counter; 3]);

impl BidCounters {
    pub fn add(&self, Tally { bids, infeasible, invalid }: Tally) {
        let counts = [bids - infeasible - invalid, infeasible, invalid];
        for (counter, count) in self.0.iter().zip(counts).filter(|&(_, count)| count > 0) {
            counter.inc_by(count);
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub bids: u64,
    infeasible: u64,
    invalid: u64,
}

impl Tally {
    #[inline]
    pub fn quote(&mut self, quote: &Quote) {
        self.bids += 1;
        self.infeasible += u64::from(matches!(quote, Quote::Infeasible { .. }));
        self.invalid += u64::from(matches!(quote, Quote::Invalid { .. }));
    }

    #[inline]
    pub fn totals(&mut self, totals: &[i64]) {
        self.bids += totals.len() as u64;
        for &total in totals {
            self.infeasible += u64::from(total == INFEASIBLE);
            self.invalid += u64::from(total == INVALID);
        }
    }
}
