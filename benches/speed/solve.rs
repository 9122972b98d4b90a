//! `spanquote solve` beside the baseline.

use crate::{
    figures::{Runs, heading, row},
    process::SPANQUOTE,
    shapes::{ORDINARY, SKEWED, Shape},
    workload::Bench,
};

pub fn run(bench: &Bench) {
    heading(
        "solve",
        &["shape", "size", "baseline, ms", "solve, ms", "speed-up", "baseline, MiB", "solve, MiB"],
    );
    for shape in ORDINARY {
        compare(bench, shape, 1);
        compare(bench, shape, 10);
    }
    for shape in SKEWED {
        compare(bench, shape, 1);
    }
}

fn compare(bench: &Bench, shape: Shape, scale: usize) {
    let workload = bench.workload(shape, scale);
    let mut baseline = Runs::default();
    let mut ours = Runs::default();
    for _ in 0..bench.rounds(scale > 1) {
        baseline.add(&bench.run_baseline(&workload));
        ours.add(&workload.run_and_check(&[SPANQUOTE, "solve"]));
    }
    row(&[
        &shape.0,
        &format!("{scale}x"),
        &baseline.millis,
        &ours.millis,
        &ours.speed_up_over(&baseline.millis),
        &baseline.memory(),
        &ours.memory(),
    ]);
}
