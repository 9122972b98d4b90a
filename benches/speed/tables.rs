//! `quote` and `rank` from three CSV files, beside the baseline on contest text.

use crate::{
    figures::{Runs, heading, row},
    process::SPANQUOTE,
    shapes::ORDINARY,
    tender::{Amounts, Tender},
    workload::Bench,
};

pub fn run(bench: &Bench) {
    let quote = ["quote, ms", "speed-up", "MiB"];
    let rank = ["rank, ms", "speed-up", "MiB"];
    heading("From tables", &[&["shape", "units", "baseline, ms"][..], &quote, &rank].concat());
    for shape in ORDINARY {
        let workload = bench.workload(shape, 1);
        for (amounts, units) in [(Amounts::Whole, "no"), (Amounts::WithUnits, "yes")] {
            let tender = Tender::write(bench, &workload, amounts);
            let run = |command| {
                let start = [SPANQUOTE, command, "--bids", &tender.bids];
                bench.run(&[&start[..], &tender.map_options()].concat())
            };

            let [mut baseline, mut quote, mut rank] = <[Runs; 3]>::default();
            for _ in 0..bench.rounds(false) {
                baseline.add(&bench.run_baseline(&workload));
                let quoted = run("quote");
                tender.check_quotes(&quoted.output);
                quote.add(&quoted);
                let ranked = run("rank");
                tender.check_ranking(&ranked.output);
                rank.add(&ranked);
            }
            row(&[
                &shape.0,
                &units,
                &baseline.millis,
                &quote.millis,
                &quote.speed_up_over(&baseline.millis),
                &quote.memory(),
                &rank.millis,
                &rank.speed_up_over(&baseline.millis),
                &rank.memory(),
            ]);
        }
    }
}
