//! `spanquote solve`, on the files in `tests/cases`.

use std::{
    fs,
    io::{Read, Write},
    path::{Path, PathBuf},
    process::{Output, Stdio},
};

use crate::support::spanquote;

fn inputs(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "txt")).collect()
}

fn solve(input: &[u8]) -> Output {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input).unwrap();
    spanquote().arg("solve").stdin(file.reopen().unwrap()).output().unwrap()
}

fn refusal(output: Output) -> String {
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b""[..]));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn every_case_gets_its_answers_however_it_is_saved() {
    let cases = inputs("tests/cases");
    assert!(cases.len() >= 10);
    for case in cases {
        let (text, expected) =
            (fs::read_to_string(&case).unwrap(), fs::read(case.with_extension("out")).unwrap());
        let untidy = format!(
            "\u{feff}\r\n{}",
            text.trim_end().replace(' ', " \t").replace('\n', " \r\n\r\n")
        );
        for output in
            [spanquote().arg("solve").arg(&case).output().unwrap(), solve(untidy.as_bytes())]
        {
            assert!(output.status.success(), "{case:?}: {output:?}");
            assert_eq!(output.stdout, expected, "{case:?}");
        }
    }
}

#[test]
fn every_refused_case_names_its_cause_and_line() {
    let expected = [
        ("absurd-count", "line 1: the count of towns is 4000000000"),
        ("coordinate-too-large", "line 3: x of town 2 is 2147483648"),
        ("cut-short", "line 5: bid 2 needs 2 numbers"),
        ("fraction", "line 3: \"10.5\" is not a whole number"),
        ("more-than-declared", "line 5: there is more than line 1 declares"),
        ("no-towns", "line 1: there are no towns"),
        ("same-point-twice", "line 4: town 3 (4, 7) is on the same point as town 1"),
        ("swapped-corners", "line 4: region 1 (6, -1)-(4, 1) has a min above its max"),
        ("town-inside-a-region", "line 3: town 2 (5, 5) lies in region 1"),
        ("town-on-a-corner", "line 3: town 2 (6, 6) lies in region 1"),
    ];
    let cases = inputs("tests/cases/refused");
    assert_eq!(cases.len(), expected.len());
    for case in cases {
        let (_, cause) =
            expected.iter().find(|(name, _)| case.file_stem().unwrap() == *name).unwrap();
        let message = refusal(spanquote().arg("solve").arg(&case).output().unwrap());
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_bad_bid_after_many_good_ones_is_refused_and_nothing_is_printed() {
    let text = format!("1 0 100001\n0 0\n{}\n0 1\n", "5 1\n".repeat(100_000));
    let message = refusal(solve(text.as_bytes()));
    assert!(message.contains("line 100004: bid 100001: airport_cost is 0"), "{message}");
}

#[test]
fn a_count_far_beyond_the_content_is_refused_where_the_content_ends() {
    for (text, cause) in [
        ("2000000000 0 0\n0 0\n", "1 of the 2000000000 towns"),
        ("1 0 9000000000000000000\n0 0\n1 1\n", "1 of the 9000000000000000000 bids"),
    ] {
        let message = refusal(solve(text.as_bytes()));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn many_totals_come_out_in_order() {
    let prices = 1..=100_000;
    let bids: String = prices.clone().map(|price| format!("{price} 1\n")).collect();
    let output = solve(format!("1 0 100000\n0 0\n{bids}").as_bytes());
    assert!(
        output.stdout == prices.map(|price| format!("{price}\n")).collect::<String>().as_bytes()
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    write!(file, "1 0 300000\n0 0\n{}", "123456789 1\n".repeat(300_000)).unwrap();
    let mut child = spanquote()
        .arg("solve")
        .arg(file.path())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}
