//! The commands against a running server.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    path::Path,
    process::Stdio,
    sync::LazyLock,
};

use tokio::net::TcpSocket;

use crate::{
    desk::{BIDS_HEADER, Desk, EUROS, Run, SAMPLE_ID, TENDER},
    support::{PATIENCE, Server},
};

fn on(server: &Server, desk: &Desk, arguments: &str) -> Run {
    Run::of(desk.command(arguments).env("SPANQUOTE_SERVER", server.url()))
}

/// An address that is bound, so that no other test's server takes it, and where nothing listens.
fn dead_server() -> String {
    static SOCKET: LazyLock<TcpSocket> = LazyLock::new(|| {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        socket
    });
    format!("http://{}", SOCKET.local_addr().unwrap())
}

#[test]
fn a_server_answers_as_the_files_do() {
    let (server, desk) = (Server::start(&[]), Desk::new());
    on(&server, &desk, &format!("load {TENDER} --name tender")).exits(0);
    let commands = [
        "quote --bids bids.csv",
        "rank --bids bids.csv",
        "plan --airport-cost 6150000 --max-airports 10",
        "curve --bids bids.csv --format svg",
    ];
    for command in commands {
        let from_files = desk.run(&format!("{command} {TENDER}")).exits(0).says("instance sha256:");
        assert_eq!(on(&server, &desk, &format!("{command} --instance tender")), from_files);
    }
}

#[test]
fn an_instance_brings_its_units() {
    let (server, desk) = (Server::start(&[]), Desk::with_example());
    on(&server, &desk, &format!("load {TENDER} {EUROS} --name tender")).exits(0);
    let commands = [
        "quote --bids bids.csv",
        "rank --bids bids.csv",
        "rank --bids bids.csv --top 1",
        "plan --airport-cost 6149999.50 --max-airports 10 --bid-road-price 391250.75",
        "curve --bid-road-price 350000 --max-airports 9",
        "curve --bids bids.csv --format svg",
    ];
    for command in commands {
        let from_files = desk.run(&format!("{command} {TENDER} {EUROS}")).exits(0);
        assert_eq!(on(&server, &desk, &format!("{command} --instance tender")), from_files);
    }
    assert_eq!(on(&server, &desk, "show tender --format jsonl").column("currency"), ["EUR"]);
    on(&server, &desk, "curve --instance tender --currency EUR").exits(0);
    on(&server, &desk, "curve --instance tender --currency USD").exits(2).says("is in EUR");
}

#[test]
fn many_batches_with_ties_and_bad_rows_give_the_same_on_a_server() {
    let (server, desk) = (Server::start(&[]), Desk::new());
    let row = |index: u32| match index % 7 {
        0 => format!("Vague {index},tbd,4\n"),
        cap => format!("Firm {index},{},{cap}\n", 5 + index * 31 % 997),
    };
    desk.write("bids.csv", format!("{BIDS_HEADER}\n{}", (0..9000).map(row).collect::<String>()));
    on(&server, &desk, "load --contest sample.txt --name sample").exits(0);
    let sources = ["--contest sample.txt", "--instance sample"];
    for command in ["quote", "rank --top 1", "rank --top 2500"] {
        let run = |source| on(&server, &desk, &format!("{command} --bids bids.csv {source}"));
        let [from_files, from_server] = sources.map(run);
        assert!(from_files.exits(3) == from_server, "{command}");
    }
    let [from_files, from_server] = sources.map(|source| {
        on(&server, &desk, &format!("rank --bids bids.csv {source} -o award.xlsx")).exits(3);
        fs::read(desk.path("award.xlsx")).unwrap()
    });
    assert!(from_files == from_server);
}

#[test]
fn a_table_that_breaks_off_is_not_ranked_by_half_on_a_server() {
    let (server, desk) = (Server::start(&[]), Desk::new());
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    write!(zipped, "B,H\n{}", "7,4\n".repeat(100_000)).unwrap();
    desk.write("bids.csv.gz", &zipped.finish().unwrap()[..300_000]);
    on(&server, &desk, "load --contest sample.txt --name sample").exits(0);
    let run = on(&server, &desk, "rank --instance sample --bids bids.csv.gz");
    assert_eq!(run.exits(1).says("bids.csv.gz").stdout, "");
}

#[test]
fn a_lone_bid_on_a_pipe_is_answered_before_the_next_is_written() {
    let (server, desk) = (Server::start(&[]), Desk::new());
    on(&server, &desk, "load --contest sample.txt --name sample").exits(0);
    for source in ["--contest sample.txt", "--instance sample"] {
        let mut command = desk.command(&format!("quote --bids - {source}"));
        command.env("SPANQUOTE_SERVER", server.url()).stderr(Stdio::null());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut bids = child.stdin.take().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let (sender, rows) = std::sync::mpsc::channel();
        std::thread::spawn(move || lines.skip(1).try_for_each(|row| sender.send(row.unwrap())));

        writeln!(bids, "{BIDS_HEADER}").unwrap();
        for (bid, quote) in [("Acme,7,4", "ok,28,4,0,"), ("Bolt,10,3", "ok,38,2,18,")] {
            writeln!(bids, "{bid}").unwrap();
            assert_eq!(rows.recv_timeout(PATIENCE).unwrap(), format!("{bid},{quote}"));
        }
        drop(bids);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn an_instance_is_loaded_listed_shown_and_deleted() {
    let (server, desk) = (Server::start(&[]), Desk::new());
    let run = |arguments: &str| on(&server, &desk, arguments);
    let loaded = run("load --contest sample.txt --name b").exits(0).stdout;
    assert_eq!(
        loaded,
        format!("id,names,town_count,region_count,min_airports\n{SAMPLE_ID},b,4,2,2\n")
    );
    run("load --contest sample.txt --name a").exits(0);
    for command in ["list", "show b", &format!("show {SAMPLE_ID}")] {
        assert_eq!(run(command).rows(), [format!("{SAMPLE_ID},a b,4,2,2")]);
    }

    run(&format!("load {TENDER} --name a")).exits(1).says("--replace");
    run(&format!("load {TENDER} --name a --replace")).exits(0);
    run(&format!("delete {SAMPLE_ID}")).exits(1);
    run("delete b").exits(0).says("deleted the name b");
    run(&format!("delete {SAMPLE_ID}")).exits(0);
    run("show b").exits(1);
    assert_eq!(run("list --format jsonl").column("town_count"), ["40"]);
}

#[test]
fn a_connection_failure_names_the_server_and_what_to_do() {
    let (server, desk) = (dead_server(), Desk::new());
    for command in ["list", "load --contest sample.txt", "rank --instance a --bids bids.csv"] {
        desk.run(&format!("{command} --server {server}"))
            .exits(1)
            .says(&server)
            .says("spanquote serve");
    }
}

#[test]
fn a_missing_token_names_its_option() {
    let desk = Desk::new();
    let tokens = desk.write("tokens", "secret\n").path("tokens");
    let server = Server::start(&["--read-token-file", tokens.to_str().unwrap()]);
    on(&server, &desk, "list").exits(1).says("--token-file");
    on(&server, &desk, "list --token-file tokens").exits(0);
}

#[test]
fn a_map_in_files_needs_no_server_even_if_one_is_set() {
    let (server, desk) = (dead_server(), Desk::new());
    let run = Run::of(desk.command("quote --contest sample.txt").env("SPANQUOTE_SERVER", &server));
    assert!(!run.exits(0).stderr.contains("warning"));
    desk.run(&format!("quote --contest sample.txt --server {server}"))
        .exits(0)
        .says("--server is not used");
}

#[test]
fn a_refused_map_gives_its_line_before_any_server_is_tried() {
    let (server, desk) = (dead_server(), Desk::new());
    for case in
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/refused")).unwrap()
    {
        desk.write("case.txt", fs::read(case.unwrap().path()).unwrap());
        let refusal = desk.run("solve case.txt").exits(1).stderr;
        desk.run(&format!("load --contest case.txt --server {server}")).exits(1).says(&refusal);
        desk.run("quote --contest case.txt").exits(1).says(&refusal);
    }
}
