//! `spanquote solve` beside the baseline.

use crate::{
    figures::{Samples, heading, row, times},
    shapes::{ORDINARY, SKEWED, Shape},
    workload::Bench,
};

pub fn run(bench: &Bench) {
    let columns =
        ["shape", "size", "baseline, ms", "solve, ms", "speed-up", "baseline, MiB", "solve, MiB"];
    heading("solve", &[&columns[..], &["time and memory, relative"]].concat());
    let mut slowest: f64 = 0.0;
    for shape in ORDINARY {
        let (time, memory) = compare(bench, shape, 1, |_, _| String::new());
        compare(bench, shape, 10, |t, m| {
            format!("{} and {} of 1x", times(t / time), times(m / memory))
        });
        slowest = slowest.max(time);
    }
    for shape in SKEWED {
        compare(bench, shape, 1, |time, _| {
            format!("{} the slowest ordinary shape's time", times(time / slowest))
        });
    }
}

/// Returns our median time and memory.
fn compare(
    bench: &Bench,
    shape: Shape,
    scale: usize,
    relate: impl Fn(f64, f64) -> String,
) -> (f64, f64) {
    let workload = bench.workload(shape, scale);
    let [mut theirs, mut ours, mut their_peak, mut our_peak] = <[Samples; 4]>::default();
    for _ in 0..bench.rounds(scale > 1) {
        let usage = bench.run_baseline(&workload);
        theirs.add_millis(usage.time);
        their_peak.add(usage.peak_mib);
        let usage = workload.run_and_check(&[env!("CARGO_BIN_EXE_spanquote"), "solve"]);
        ours.add_millis(usage.time);
        our_peak.add(usage.peak_mib);
    }
    let (time, memory) = (ours.median(), our_peak.median());
    let [their_memory, our_memory] = [their_peak.median(), memory].map(|mib| format!("{mib:.0}"));
    let speed_up = times(theirs.median() / time);
    row(&[
        &shape.0,
        &format!("{scale}x"),
        &theirs,
        &ours,
        &speed_up,
        &their_memory,
        &our_memory,
        &relate(time, memory),
    ]);
    (time, memory)
}
