//! The Python package, beside the Rust client and plain grpcio.

use std::process::Command;

use crate::{
    figures::{Samples, heading, named_figure, percent, row, times},
    process::python_has,
    shapes::GRID,
    streams::run_streams,
    traffic,
    workload::Bench,
};

pub fn run(bench: &Bench) {
    if !python_has("grpc, google.protobuf, narwhals, numpy") {
        return println!("\nskipped: the part `python` needs what clients/python depends on");
    }
    let workload = bench.workload(GRID, 1);
    let (server, id) = bench.serve(&workload, &[]);
    let columns = traffic::columns(&workload);
    let mut script = Command::new("python3");
    script.current_dir(env!("CARGO_MANIFEST_DIR")).env("PYTHONPATH", "clients/python/src");
    let bid_count = (10 * workload.bids.len()).to_string();
    script.args(["benches/python_client.py", &server.address, &id, &bid_count]);

    let [mut rust, mut totals, mut quote, mut plain] = <[Samples; 4]>::default();
    for _ in 0..bench.rounds(true) {
        rust.add(run_streams(bench, &columns, &server.url(), &id, 1).rate * 1e3);
        let done = script.output().unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
        totals.add(named_figure(&done.stdout, "totals") / 1e3);
        quote.add(named_figure(&done.stdout, "quote") / 1e3);
        plain.add(named_figure(&done.stdout, "plain_grpcio") / 1e3);
    }

    heading("From Python", &["client", "thousands of bids a second", "against"]);
    let of_rust = format!("{} of the Rust client", percent(totals.median() / rust.median()));
    let of_plain = format!("{} plain grpcio", times(quote.median() / plain.median()));
    row(&[&"Rust, in columns", &rust, &""]);
    row(&[&"`Client.totals`", &totals, &of_rust]);
    row(&[&"`Client.quote`", &quote, &of_plain]);
    row(&[&"plain grpcio, one bid a message", &plain, &""]);
}
