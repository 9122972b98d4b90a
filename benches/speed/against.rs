//! This build beside another, in alternating runs: the way to see what a change costs.

use std::env;

use spanquote::client::Batch;

use crate::{
    figures::{Samples, heading, row},
    load::{StoredMap, load_and_quote},
    process::SPANQUOTE,
    shapes::{GRID, ORDINARY},
    streams::run_streams,
    support::Server,
    traffic::{self, Traffic},
    workload::{Bench, Workload},
};

/// The variable that holds the path of the other `spanquote`.
const OTHER_BUILD: &str = "SPANQUOTE_AGAINST";
/// Telling a few percent from noise takes more rounds than the other parts have.
const ROUNDS_FACTOR: usize = 3;

pub fn run(bench: &Bench) {
    let Ok(other) = env::var(OTHER_BUILD) else {
        return println!("\nskipped: the part `against` needs another build in {OTHER_BUILD}");
    };
    let builds = [other.as_str(), SPANQUOTE];
    heading("Against another build", &["job", "other", "this", "change in time"]);
    for shape in ORDINARY {
        let workload = bench.workload(shape, 1);
        compare(bench, &format!("solve, {}, ms", shape.0), &builds, |build| {
            workload.run_and_check(&[build, "solve"]).time.as_secs_f64() * 1e3
        });
        compare(bench, &format!("load and bids, {}, ms", shape.0), &builds, |build| {
            load_and_quote(bench, &Server::start_build(build, &[]), &workload).as_secs_f64() * 1e3
        });
    }

    let workload = bench.workload(GRID, 1);
    let stored = StoredMap::new(bench, &workload, &other);
    compare(bench, "cold first quote, ms", &builds, |build| {
        stored.time_first_quote(bench, &workload, build).as_secs_f64() * 1e3
    });

    let servers = builds.map(|build| Server::start_build(build, &[]));
    compare_streams(bench, &workload, &servers, "one bid a message", traffic::rows(&workload, 1));
    compare_streams(bench, &workload, &servers, "rows", traffic::rows(&workload, 1000));
    compare_streams(bench, &workload, &servers, "columns", traffic::columns(&workload));
}

fn compare_streams<B: Batch<Answer: Clone> + Clone + Sync>(
    bench: &Bench,
    workload: &Workload,
    servers: &[Server; 2],
    form: &str,
    traffic: Traffic<B>,
) {
    for streams in [1, 8] {
        compare(bench, &format!("{form}, {streams} at once, ns a bid"), servers, |server| {
            let id = bench.load(&server.url(), &workload.map);
            1e3 / run_streams(bench, &traffic, &server.url(), &id, streams).rate
        });
    }
}

/// The two take turns at going first, since the second finds memory that the first has just freed.
fn compare<T>(bench: &Bench, job: &str, other_and_this: &[T; 2], time: impl Fn(&T) -> f64) {
    let mut samples = <[Samples; 2]>::default();
    for round in 0..ROUNDS_FACTOR * bench.rounds(false) {
        for side in [round % 2, 1 - round % 2] {
            samples[side].add(time(&other_and_this[side]));
        }
    }
    let [other, this] = samples;
    let change = 100.0 * (this.median() / other.median() - 1.0);
    row(&[&job, &other, &this, &format!("{change:+.0}%")]);
}
