//! The commands against a running server.

use std::{fs, path::Path, sync::LazyLock};

use tokio::net::TcpSocket;

use crate::{
    desk::{Desk, Run, SAMPLE_ID, TENDER},
    support::Server,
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
