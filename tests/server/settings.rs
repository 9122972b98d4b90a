//! The options of `serve`.

use std::{
    fs,
    io::{BufRead, BufReader},
    net::TcpListener,
    process::{Command, Stdio},
};

use tempfile::TempDir;

use crate::{
    harness::{Node, Store, sample},
    support::{Server, spanquote},
};

/// What a server says that stops before it listens.
pub fn complaint(command: &mut Command) -> String {
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut said = String::new();
    for line in BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap) {
        if line.contains("listening") {
            child.kill().unwrap();
        }
        said += &line;
    }
    assert!(matches!(child.wait().unwrap().code(), Some(1 | 2)), "{command:?}: {said}");
    said
}

#[test]
fn a_bad_setting_stops_the_server_before_it_binds_and_names_its_option() {
    let folder = TempDir::new().unwrap();
    let identity = rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap();
    let (certificate, key) = (identity.cert.pem(), identity.signing_key.serialize_pem());
    let other_key = rcgen::KeyPair::generate().unwrap().serialize_pem();
    let files = [
        ("cert", &*certificate),
        ("key", &key),
        ("other", &other_key),
        ("empty", "# none\n"),
        ("prose", "two words\n"),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    // Had the server bound first, it would complain of this port instead.
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let taken = taken.local_addr().unwrap().to_string();

    let cases = [
        ("--listen=50051", "--listen"),
        ("--admin-listen=127.0.0.1", "--admin-listen"),
        ("--store=gs://bucket", "--store"),
        ("--store=s3://", "--store"),
        ("--store=s3:/bucket", "s3://BUCKET/PREFIX"),
        ("--store=S3:bucket", "s3://BUCKET/PREFIX"),
        ("--store=prose/below", "--store prose/below"),
        ("--store-timeout=0s", "--store-timeout"),
        ("--shutdown-timeout=25", "--shutdown-timeout"),
        ("--shutdown-delay=9000years", "--shutdown-delay"),
        ("--stall-timeout=0s", "--stall-timeout"),
        ("--memory-budget=1MiB", "--memory-budget"),
        ("--max-message-size=99999999999GiB", "--max-message-size"),
        ("--max-streams=0", "--max-streams"),
        ("--max-towns=2147483648", "--max-towns"),
        ("--log-format=xml", "--log-format"),
        ("--read-token-file=absent", "--read-token-file absent"),
        ("--read-token-file=empty", "--read-token-file empty: the file holds no token"),
        ("--write-token-file=prose", "--write-token-file prose: line 1"),
        ("--tls-cert=cert", "--tls-key"),
        ("--tls-client-ca=cert", "--tls-cert"),
        ("--tls-cert=key --tls-key=key", "--tls-cert key"),
        ("--tls-cert=cert --tls-key=cert", "--tls-key cert"),
        ("--tls-cert=cert --tls-key=other", "--tls-key other"),
        ("--tls-cert=cert --tls-key=key --tls-client-ca=empty", "--tls-client-ca empty"),
    ];
    for (options, words) in cases {
        let mut command = Server::command();
        let said = complaint(
            command.current_dir(&folder).env("SPANQUOTE_LISTEN", &taken).args(options.split(' ')),
        );
        assert!(said.contains(words), "{options}: {said}");
    }
    for option in ["--listen", "--admin-listen"] {
        assert!(
            complaint(Server::command().args([option, &taken]))
                .contains(&format!("{option} {taken}"))
        );
    }
    assert!(
        complaint(Server::command().env("SPANQUOTE_MAX_STREAMS", "many")).contains("--max-streams")
    );
    assert!(complaint(Server::command().env("RUST_LOG", "spanquote=loud")).contains("RUST_LOG"));
}

#[test]
fn a_bucket_over_plain_http_must_be_asked_for() {
    let endpoint = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut command = crate::bucket::command(endpoint.local_addr().unwrap());
    assert!(complaint(command.env_remove("AWS_ALLOW_HTTP")).contains("AWS_ALLOW_HTTP=true"));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_default_store_is_a_directory_that_needs_no_set_up() {
    let folder = TempDir::new().unwrap();
    let start =
        || Node::spawn(Server::command().env_remove("SPANQUOTE_STORE").current_dir(&folder));
    start().load(sample("north")).await.unwrap();
    assert!(folder.path().join("spanquote-data/names/north").is_file());
    assert_eq!(start().total("north", (7, 4)).await.unwrap(), 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_new_directory_has_all_that_a_backup_copies() {
    let store = Store::new();
    let _node = store.serve(&[]);
    assert!(store.root.join("spanquote-store").is_file());
    assert!(store.root.join("names").is_dir() && store.root.join("instances").is_dir());
}

#[cfg(unix)]
#[tokio::test(flavor = "multi_thread")]
async fn a_directory_whose_folder_cannot_be_created_still_opens() {
    let store = Store::new();
    let id = store.serve(&[]).load(sample("")).await.unwrap();
    // Permissions would not stop root, but a link to nowhere does.
    fs::remove_dir(store.root.join("names")).unwrap();
    std::os::unix::fs::symlink("nowhere/at/all", store.root.join("names")).unwrap();
    assert_eq!(store.serve(&[]).total(&id, (7, 4)).await.unwrap(), 28);
}

#[test]
fn every_option_has_its_variable_and_a_row_with_its_default_in_the_operations_guide() {
    let help = spanquote().args(["serve", "--help"]).output().unwrap().stdout;
    let help = String::from_utf8(help).unwrap();
    let mut rows: Vec<_> = include_str!("../../docs/operations.md")
        .lines()
        .filter(|line| line.starts_with("| `--"))
        .collect();
    assert!(!rows.is_empty());

    for entry in help.split("\n      --").skip(1) {
        let entry = entry.split_whitespace().collect::<Vec<_>>().join(" ");
        let option = entry.split(' ').next().unwrap();
        let variable = format!("[env: SPANQUOTE_{}=]", option.to_uppercase().replace('-', "_"));
        assert!(entry.contains(&variable), "{entry}");

        let row = rows.iter().position(|row| row.starts_with(&format!("| `--{option}`")));
        let row = rows.remove(row.unwrap_or_else(|| panic!("--{option} has no row")));
        if let Some((_, rest)) = entry.split_once("[default: ") {
            assert!(
                row.contains(&format!("| `{}`", rest.split([']', ',']).next().unwrap())),
                "{row}"
            );
        }
    }
    assert_eq!(rows, [""; 0]);
}
