//! Where results go, and that names stay text on the way.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    process::Stdio,
    sync::mpsc,
    thread,
};

use crate::{
    desk::{BIDS_HEADER, Desk, Run, SAMPLE_ID, TABLES, on_sample},
    support::PATIENCE,
};

#[test]
fn the_extension_chooses_the_format_unless_one_is_given() {
    let desk = Desk::new();
    let cases = [
        ("a.CSV", "", "from_airport_cost,airports"),
        ("a.txt", "", "from_airport_cost  airports"),
        ("a.jsonl", "", "{\"from_airport_cost\":1,"),
        ("a.svg", "", "<svg "),
        ("a.json", "--format jsonl", "{\"from_airport_cost\":1,"),
    ];
    for (file, format, start) in cases {
        let run = desk.run(&format!("curve --contest sample.txt --output {file} {format}"));
        assert_eq!(run.exits(0).stdout, "");
        assert!(desk.read(file).starts_with(start), "{file}");
    }
}

#[test]
fn a_pipe_gets_the_id_and_no_progress() {
    assert_eq!(
        Desk::new().run("quote --contest sample.txt").stderr,
        format!("instance {SAMPLE_ID}\n")
    );
}

#[test]
fn a_failure_after_some_rows_leaves_the_old_file_and_no_draft() {
    let desk = Desk::new();
    desk.write("cut.txt", format!("1 0 50001\n0 0\n{}", "9 1\n".repeat(50_000)))
        .write("out.csv", "old");
    let count_files = || fs::read_dir(desk.path("")).unwrap().count();
    let files = count_files();
    desk.run("quote --contest cut.txt --output out.csv").exits(1);
    assert_eq!((desk.read("out.csv").as_str(), count_files()), ("old", files));
    desk.run("quote --contest sample.txt --output out.csv").exits(0);
    assert_eq!((desk.read("out.csv").lines().count(), count_files()), (4, files));
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::new();
    desk.write("secret.csv", "old");
    fs::set_permissions(desk.path("secret.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("secret.csv", desk.path("link.csv")).unwrap();
    desk.run("quote --contest sample.txt --output link.csv").exits(0);
    assert!(desk.read("secret.csv").starts_with(BIDS_HEADER));
    assert_eq!(fs::metadata(desk.path("secret.csv")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_file_that_cannot_be_read_or_written_is_named() {
    let desk = Desk::new();
    desk.run("quote --contest sample.txt --output no/out.csv")
        .exits(1)
        .says("cannot write no/out.csv");
    desk.run("quote --contest missing.txt").exits(1).says("cannot read missing.txt");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let desk = Desk::new();
    desk.write("bids.csv", format!("B,H\n{}", "7,4\n".repeat(200_000)));
    let mut command = desk.command("quote --contest sample.txt --bids bids.csv");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8(ended.stderr).unwrap(), format!("instance {SAMPLE_ID}\n"));
    assert!(ended.status.success());
}

#[test]
fn a_closed_pipe_ends_it_while_it_waits_for_more_bids() {
    let desk = Desk::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = desk.command("quote --contest sample.txt --bids -");
    let mut child =
        command.stdin(Stdio::piped()).stdout(writer).stderr(Stdio::null()).spawn().unwrap();
    let mut bids = child.stdin.take().unwrap();
    writeln!(bids, "{BIDS_HEADER}\nAcme,7,4").unwrap();
    let (sender, status) = mpsc::channel();
    thread::spawn(move || sender.send(child.wait().unwrap()));
    assert!(status.recv_timeout(PATIENCE).unwrap().success());
}

#[test]
fn a_closed_pipe_hides_no_warning_of_a_ranking() {
    let desk = Desk::new();
    desk.write("bids.csv", format!("B,H\nbad,4\n{}", "7,4\n".repeat(10_000)));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Run::of(desk.command("rank --contest sample.txt --bids bids.csv --top 9000").stdout(writer))
        .exits(3)
        .says("10000 bids tie for first place");
}

#[test]
fn a_result_never_replaces_an_input() {
    let desk = Desk::new();
    for file in TABLES {
        let before = desk.read(file);
        desk.quote_tender(&format!("--output ./{file}")).exits(2).says("which is read");
        assert_eq!(desk.read(file), before);
    }
}

#[cfg(unix)]
#[test]
fn dev_stdout_is_written_and_not_replaced() {
    let desk = Desk::new();
    let log = fs::File::options().append(true).open(desk.write("log", "old\n").path("log"));
    Run::of(desk.command("quote --contest sample.txt -o /dev/stdout").stdout(log.unwrap()))
        .exits(0);
    assert!(desk.read("log").starts_with(&format!("old\n{BIDS_HEADER}")));
}

#[test]
fn a_formula_in_a_name_is_text_in_csv_and_unchanged_in_json() {
    let bids = format!("{BIDS_HEADER}\n=SUM(A1),7,4\n");
    assert_eq!(on_sample("quote", &bids).rows(), ["'=SUM(A1),7,4,ok,28,4,0,"]);
    assert_eq!(on_sample("rank --format jsonl", &bids).column("company"), ["=SUM(A1)"]);
}

#[test]
fn no_escape_code_reaches_the_terminal() {
    let is_harmless =
        |run: Run| !(run.stdout + &run.stderr).contains(['\x1b', '\u{9b}', '\u{202e}']);
    let name = "a\x1b[2J\u{9b}31m\u{202e}z";
    let bids = format!("{BIDS_HEADER}\n{name},7,4\n{name},1,1\n{name},{name},4\n");
    for command in ["quote", "rank"] {
        for format in ["table", "csv", "jsonl"] {
            assert!(is_harmless(
                on_sample(&format!("{command} --format {format}"), &bids).exits(3)
            ));
        }
    }
    assert!(is_harmless(on_sample("quote", format!("{name},{name}\n")).exits(1)));
    assert!(is_harmless(Desk::new().run(&format!("quote --contest {name}")).exits(1)));
}

#[test]
fn every_command_has_examples_in_its_help_and_is_completed() {
    let desk = Desk::new();
    let completions = desk.run("completions bash").exits(0).stdout;
    let commands = "load list show delete quote rank plan curve solve serve health completions";
    for command in commands.split(' ') {
        let help = desk.run(&format!("{command} --help")).exits(0).stdout;
        assert!(help.split_once("Examples:").unwrap().1.contains(&format!("spanquote {command}")));
        assert!(completions.contains(&format!("spanquote,{command})")));
    }
}
