//! What the catalog counts, for the server to export.

use prometheus_client::metrics::{
    counter::Counter,
    family::Family,
    gauge::Gauge,
    histogram::{Histogram, exponential_buckets},
};

/// Clones share their figures.
#[derive(Clone)]
pub(crate) struct CatalogStats {
    pub build_seconds: Histogram,
    pub cache_hits: Counter,
    pub cache_misses: Counter,
    pub cache_fetches: Counter,
    pub cache_evictions: Counter,
    pub cached_tables: Gauge,
    pub cached_bytes: Gauge,
    /// Labelled with the operation and its outcome.
    pub store_operations: Family<[(&'static str, &'static str); 2], Counter>,
    pub store_seconds: Histogram,
}

impl Default for CatalogStats {
    fn default() -> Self {
        let seconds = || Histogram::new(exponential_buckets(0.001, 4.0, 8));
        Self {
            build_seconds: seconds(),
            cache_hits: Counter::default(),
            cache_misses: Counter::default(),
            cache_fetches: Counter::default(),
            cache_evictions: Counter::default(),
            cached_tables: Gauge::default(),
            cached_bytes: Gauge::default(),
            store_operations: Family::default(),
            store_seconds: seconds(),
        }
    }
}
