//! Loading over loopback, then all the bids in columns; and the first quote from a cold cache.

use std::time::{Duration, Instant};

use spanquote::{
    client::{Client, LoadOptions},
    model::BidColumns,
};

use crate::{
    figures::{Samples, heading, row, times},
    shapes::{ORDINARY, SKEWED},
    support::Server,
    workload::{Bench, Workload},
};

pub fn run(bench: &Bench) {
    let columns = ["shape", "size", "baseline, ms", "load, ms", "load and bids, ms", "speed-up"];
    heading("Load and quote", &[&columns[..], &["server, MiB", "cold first quote, ms"]].concat());
    let ordinary = ORDINARY.into_iter().flat_map(|shape| [(shape, 1), (shape, 10)]);
    for (shape, scale) in ordinary.chain(SKEWED.map(|shape| (shape, 1))) {
        let workload = bench.workload(shape, scale);
        let [mut baseline, mut load, mut whole, mut peak] = <[Samples; 4]>::default();
        for _ in 0..bench.rounds(scale > 1) {
            baseline.add_millis(bench.run_baseline(&workload).time);
            let server = Server::start(&[]);
            let (client, batches) = (bench.connect(&server.url()), workload.columns(8000));
            let started = Instant::now();
            bench.runtime.block_on(async {
                let instance = client.load(&workload.map, &LoadOptions::new()).await.unwrap();
                load.add_millis(started.elapsed());
                quote(&client, &instance.id.to_string(), batches, &workload.totals).await;
                whole.add_millis(started.elapsed());
            });
            peak.add(server.peak_memory().map_or(f64::NAN, |bytes| bytes as f64 / 1024.0 / 1024.0));
        }
        let (speed_up, peak) =
            (times(baseline.median() / whole.median()), format!("{:.0}", peak.median()));
        row(&[
            &shape.0,
            &format!("{scale}x"),
            &baseline,
            &load,
            &whole,
            &speed_up,
            &peak,
            &cold_starts(bench, &workload),
        ]);
    }
}

/// A new server on a directory store; the operating system still has the file in its cache.
fn cold_starts(bench: &Bench, workload: &Workload) -> Samples {
    let store = tempfile::tempdir_in(&bench.folder).unwrap();
    let options = ["--store", store.path().to_str().unwrap()];
    let (_, id) = bench.serve(workload, &options);
    let first_quote = || -> Duration {
        let server = Server::start(&options);
        let (client, started) = (bench.connect(&server.url()), Instant::now());
        let bid = workload.bids[..1].iter().copied().collect();
        bench.runtime.block_on(quote(&client, &id, vec![bid], &workload.totals[..1]));
        started.elapsed()
    };
    let mut samples = Samples::default();
    (0..bench.rounds(true)).for_each(|_| samples.add_millis(first_quote()));
    samples
}

async fn quote(client: &Client, id: &str, batches: Vec<BidColumns>, mut expected: &[i64]) {
    let mut answers = client.quote(id, tokio_stream::iter(batches)).await.unwrap();
    while let Some((_, totals)) = answers.next().await.unwrap() {
        assert!(
            expected.split_off(..totals.len()) == Some(&totals),
            "a total disagrees with the baseline"
        );
    }
    assert!(expected.is_empty());
}
