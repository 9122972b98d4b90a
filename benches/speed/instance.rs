//! A CSV of bids against a stored instance: by `quote --instance`, by polars, and over HTTP.

use std::fs;

use crate::{
    figures::{Runs, Samples, heading, row, times},
    process::{SPANQUOTE, python_has},
    shapes::ORDINARY,
    tender::{Amounts, Tender},
    workload::Bench,
};

const POLARS_PEER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/polars_peer.py");

pub fn run(bench: &Bench) {
    if !python_has("polars") {
        return println!("\nskipped: the part `instance` needs polars in the python3 on the PATH");
    }
    let ours = ["shape", "quote --instance, ms", "MiB"];
    let peers = ["polars, ms", "speed-up", "HTTP, ms", "HTTP's time, of the command's"];
    heading("Bids against a stored instance", &[&ours[..], &peers].concat());
    for shape in ORDINARY {
        let workload = bench.workload(shape, 1);
        let tender = Tender::write(bench, &workload, Amounts::Whole);
        let (server, id) = bench.serve(&workload, &["--http-listen", "127.0.0.1:0"]);
        let server_url = server.url();
        let on_server =
            |command| vec![SPANQUOTE, command, "--server", &server_url, "--instance", &id];

        let curve = bench.folder.path().join("curve.csv");
        fs::write(&curve, bench.run(&on_server("curve")).output).unwrap();
        let by_polars = ["python3", POLARS_PEER, curve.to_str().unwrap(), &tender.bids];
        let by_command = [on_server("quote"), vec!["--bids", &tender.bids]].concat();
        let url = format!("http://{}/v1/instances/{id}/quotes", server.http);
        let upload = ["--request", "POST", "--upload-file", &tender.bids, &url];
        let by_http = [&["curl", "-sS", "--fail", "-H", "Accept: text/csv"][..], &upload].concat();

        let [mut command, mut http] = <[Runs; 2]>::default();
        let mut polars = Samples::default();
        for _ in 0..bench.rounds(false) {
            let quoted = bench.run(&by_command);
            tender.check_quotes(&quoted.output);
            command.add(&quoted);

            let posted = bench.run(&by_http);
            assert!(posted.output == quoted.output, "HTTP disagrees with the command");
            http.add(&posted);

            // The peer reports its own time, which leaves out starting Python and importing polars.
            let peer = bench.run(&by_polars);
            assert!(peer.output == quoted.output, "polars disagrees with the command");
            polars.add(peer.messages.trim().parse().unwrap());
        }
        row(&[
            &shape.0,
            &command.millis,
            &command.memory(),
            &polars,
            &command.speed_up_over(&polars),
            &http.millis,
            &times(http.millis.median() / command.millis.median()),
        ]);
    }
}
