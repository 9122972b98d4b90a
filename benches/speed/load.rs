//! Loading over loopback, then all the bids in columns; and the first quote from a cold cache.

use std::time::{Duration, Instant};

use spanquote::client::LoadOptions;
use tempfile::TempDir;

use crate::{
    figures::{Samples, heading, row, times},
    process::SPANQUOTE,
    shapes::{GRID, ORDINARY},
    support::Server,
    workload::{Bench, Workload},
};

const MIB: f64 = (1 << 20) as f64;

pub fn run(bench: &Bench) {
    let columns = ["shape", "size", "baseline, ms", "load and bids, ms", "speed-up"];
    heading("Load and quote", &[&columns[..], &["server, MiB", "cold first quote, ms"]].concat());
    let full_size = ORDINARY.map(|shape| (shape, 1));
    for (shape, scale) in full_size.into_iter().chain([(GRID, 10)]) {
        let workload = bench.workload(shape, scale);
        let [mut baseline, mut ours, mut peak] = <[Samples; 3]>::default();
        for _ in 0..bench.rounds(scale > 1) {
            baseline.add_millis(bench.run_baseline(&workload).time);
            let server = Server::start(&[]);
            ours.add_millis(load_and_quote(bench, &server, &workload));
            peak.add(server.peak_memory().map_or(f64::NAN, |bytes| bytes as f64 / MIB));
        }
        row(&[
            &shape.0,
            &format!("{scale}x"),
            &baseline,
            &ours,
            &times(baseline.median() / ours.median()),
            &format!("{:.0}", peak.median()),
            &cold_starts(bench, &workload),
        ]);
    }
}

pub fn load_and_quote(bench: &Bench, server: &Server, workload: &Workload) -> Duration {
    let client = bench.connect(&server.url());
    let batches = workload.columns();
    let started = Instant::now();
    let instance = bench.runtime.block_on(client.load(&workload.map, &LoadOptions::new())).unwrap();
    bench.quote(&client, &instance.id.to_string(), batches, &workload.totals);
    started.elapsed()
}

fn cold_starts(bench: &Bench, workload: &Workload) -> Samples {
    let stored = StoredMap::new(bench, workload, SPANQUOTE);
    let mut samples = Samples::default();
    for _ in 0..bench.rounds(true) {
        samples.add_millis(stored.time_first_quote(bench, workload, SPANQUOTE));
    }
    samples
}

/// A directory store that holds a workload's map.
pub struct StoredMap {
    folder: TempDir,
    id: String,
}

impl StoredMap {
    pub fn new(bench: &Bench, workload: &Workload, build: &str) -> Self {
        let folder = TempDir::new_in(&bench.folder).unwrap();
        let server = Server::start_build(build, &["--store", folder.path().to_str().unwrap()]);
        Self { folder, id: bench.load(&server.url(), &workload.map) }
    }

    /// The server is new, but the operating system still has the file in its cache.
    pub fn time_first_quote(&self, bench: &Bench, workload: &Workload, build: &str) -> Duration {
        let server = Server::start_build(build, &["--store", self.folder.path().to_str().unwrap()]);
        let client = bench.connect(&server.url());
        let first_bid = workload.bids[..1].iter().copied().collect();
        let started = Instant::now();
        bench.quote(&client, &self.id, vec![first_bid], &workload.totals[..1]);
        started.elapsed()
    }
}
