//! The round trip of one bid: on an idle server, and beside other clients' work.

use std::{
    thread,
    time::{Duration, Instant},
};

use spanquote::{
    client::{Client, LoadOptions},
    model::{Bid, INFEASIBLE},
};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;

use crate::{
    figures::{Samples, heading, percent, row},
    shapes::GRID,
    traffic::columns,
    workload::{Bench, Workload},
};

/// Without a pause, quick round trips would crowd the slow ones out of the sample.
const PAUSE: Duration = Duration::from_micros(500);

pub fn run(bench: &Bench) {
    heading(
        "One bid's round trip",
        &["beside", "p50, µs", "p99, µs", "slowest, µs", "load, ms", "p99, of the load's time"],
    );
    let workload = bench.workload(GRID, 1);
    report(bench, &workload, "nothing", |_, _| {
        thread::sleep(bench.window);
        None
    });
    let traffic = columns(&workload);
    report(bench, &workload, "columns at full speed", |client, id| {
        let deadline = Instant::now() + bench.window;
        bench
            .runtime
            .block_on(traffic.clone().stream(client, id.into(), move || Instant::now() < deadline));
        None
    });
    let large = bench.workload(GRID, 10);
    report(bench, &workload, "a 10x load", |client, _| {
        let started = Instant::now();
        bench.runtime.block_on(client.load(&large.map, &LoadOptions::new())).unwrap();
        Some(started.elapsed())
    });
}

/// `work` is what another client does meanwhile; if that is a load, it returns how long it took.
fn report(
    bench: &Bench,
    workload: &Workload,
    name: &str,
    work: impl Fn(Client, &str) -> Option<Duration> + Sync,
) {
    let [mut p50, mut p99, mut slowest] = <[Samples; 3]>::default();
    let mut loads = None::<Samples>;
    for _ in 0..bench.rounds(true) {
        let (server, id) = bench.serve(workload, &[]);
        let other = bench.connect(&server.url());
        let (trips, load) = round_trips(&server.url(), &id, workload, || work(other, &id));
        p50.add(trips.median());
        p99.add(trips.percentile(99));
        slowest.add(trips.percentile(100));
        load.inspect(|&time| loads.get_or_insert_default().add_millis(time));
    }
    let (load, share) = loads
        .map(|loads| (loads.to_string(), percent(p99.median() / 1e3 / loads.median())))
        .unwrap_or_default();
    row(&[&name, &p50, &p99, &slowest, &load, &share]);
}

/// Asks one bid at a time, from a runtime of its own, for as long as `work` runs.
fn round_trips<T: Send>(
    url: &str,
    id: &str,
    workload: &Workload,
    work: impl FnOnce() -> T + Send,
) -> (Samples, T) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let (sender, bids) = mpsc::unbounded_channel();
    let client = runtime.block_on(Client::connect(url)).unwrap();
    let mut answers =
        runtime.block_on(client.quote(id, UnboundedReceiverStream::new(bids))).unwrap();
    thread::scope(|scope| {
        let work = scope.spawn(work);
        let mut trips = Samples::default();
        for (&(price, cap), &total) in workload.bids.iter().zip(&workload.totals).cycle() {
            let started = Instant::now();
            sender.send(vec![Bid::new(price, cap)]).unwrap();
            let (_, quotes) = runtime.block_on(answers.next()).unwrap().unwrap();
            trips.add(started.elapsed().as_secs_f64() * 1e6);
            assert_eq!(quotes[0].cost().map_or(INFEASIBLE, |cost| cost.total), total);
            if work.is_finished() {
                break;
            }
            thread::sleep(PAUSE);
        }
        (trips, work.join().unwrap())
    })
}
