//! The Python package: its streams beside the Rust client and plain grpcio, and its tables beside
//! `quote --instance`.

use std::{fs, process::Command};

use crate::{
    figures::{Samples, heading, named_figure, percent, row, times},
    process::{SPANQUOTE, python_has},
    shapes::{GRID, ORDINARY},
    streams::run_streams,
    support::Server,
    tender::{Amounts, Tender},
    traffic,
    workload::Bench,
};

pub fn run(bench: &Bench) {
    if !python_has("grpc, google.protobuf, narwhals, numpy") {
        return println!("\nskipped: the part `python` needs what clients/python depends on");
    }
    compare_streams(bench);
    if !python_has("pandas, polars, pyarrow") {
        return println!("\nskipped: tables from Python need pandas, polars and pyarrow");
    }
    compare_tables(bench);
}

fn compare_streams(bench: &Bench) {
    let workload = bench.workload(GRID, 1);
    let (server, id) = bench.serve(&workload, &[]);
    let columns = traffic::columns(&workload);
    let bid_count = (10 * workload.bids.len()).to_string();
    let script = ["benches/python_client.py", &server.address, &id, &bid_count];

    let [mut rust, mut totals, mut quote, mut plain] = <[Samples; 4]>::default();
    for _ in 0..bench.rounds(true) {
        rust.add(run_streams(bench, &columns, &server.url(), &id, 1).rate * 1e3);
        let report = run_script(bench, &script);
        totals.add(named_figure(report.as_bytes(), "totals") / 1e3);
        quote.add(named_figure(report.as_bytes(), "quote") / 1e3);
        plain.add(named_figure(report.as_bytes(), "plain_grpcio") / 1e3);
    }

    heading("From Python", &["client", "thousands of bids a second", "against"]);
    let of_rust = format!("{} of the Rust client", percent(totals.median() / rust.median()));
    let of_plain = format!("{} plain grpcio", times(quote.median() / plain.median()));
    row(&[&"Rust, in columns", &rust, &""]);
    row(&[&"`Client.totals`", &totals, &of_rust]);
    row(&[&"`Client.quote`", &quote, &of_plain]);
    row(&[&"plain grpcio, one bid a message", &plain, &""]);
}

fn compare_tables(bench: &Bench) {
    let command = ["shape", "units", "quote --instance, ms"];
    let tables = ["polars, ms", "speed-up", "Arrow, ms", "pandas, ms", "with Arrow's amounts, ms"];
    heading("A table from Python", &[&command[..], &tables, &["polars, rank, ms"]].concat());
    for shape in ORDINARY {
        let workload = bench.workload(shape, 1);
        for (amounts, units) in [(Amounts::Whole, "no"), (Amounts::WithUnits, "yes")] {
            let tender = Tender::write(bench, &workload, amounts);
            let (command, report) = quote_tender(bench, &tender);
            let polars = rounds_of("polars", &report);
            row(&[
                &shape.0,
                &units,
                &command,
                &polars,
                &times(command.median() / polars.median()),
                &rounds_of("arrow", &report),
                &rounds_of("pandas", &report),
                &rounds_of("pandas_with_arrow_amounts", &report),
                &rounds_of("rank", &report),
            ]);
        }
    }
}

/// The command's milliseconds, and the report of the script, which checks its tables against the
/// command's output.
fn quote_tender(bench: &Bench, tender: &Tender) -> (Samples, String) {
    let server = Server::start(&[]);
    let url = server.url();
    let load = [SPANQUOTE, "load", "--server", &url, "--name", "tender"];
    bench.run(&[&load[..], &tender.map_options()].concat());

    let by_command =
        [SPANQUOTE, "quote", "--server", &url, "--instance", "tender", "--bids", &tender.bids];
    let mut command = Samples::default();
    let mut output = Vec::new();
    for _ in 0..bench.rounds(true) {
        let quoted = bench.run(&by_command);
        tender.check_quotes(&quoted.output);
        command.add_millis(quoted.time);
        output = quoted.output;
    }

    let quotes = bench.folder.path().join("quotes.csv");
    fs::write(&quotes, output).unwrap();
    let quotes = quotes.to_str().unwrap();
    let rounds = bench.rounds(true).to_string();
    let script = ["benches/python_tables.py", &url, "tender", &tender.bids, quotes, &rounds];
    (command, run_script(bench, &script))
}

/// Runs a script on the checkout's own package, and gives what it printed.
fn run_script(bench: &Bench, arguments: &[&str]) -> String {
    let mut python = Command::new("python3");
    python.current_dir(env!("CARGO_MANIFEST_DIR")).env("PYTHONPATH", "clients/python/src");
    // Modules are compiled only once, as those of an ordinary installation are.
    python.env("PYTHONPYCACHEPREFIX", bench.folder.path()).env_remove("PYTHONDONTWRITEBYTECODE");
    let done = python.args(arguments).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

/// The figures of all the lines of a report that begin with this name.
fn rounds_of(name: &str, report: &str) -> Samples {
    let mut samples = Samples::default();
    for line in report.lines() {
        let (kind, figure) = line.split_once(' ').unwrap();
        if kind == name {
            samples.add(figure.parse().unwrap());
        }
    }
    samples
}
