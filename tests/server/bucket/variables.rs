//! The variables and options that configure a bucket.

use std::{fs, net::SocketAddr, process::Command};

use tempfile::TempDir;

use super::stand_in::{Bucket, command, ready};
use crate::{
    harness::{Node, sample, until},
    settings::complaint,
    support::Server,
};

/// A server for Azure with no credentials, whose store and metadata service are both at `endpoint`.
fn azure_command(endpoint: SocketAddr) -> Command {
    let mut command = Server::command();
    command.env("AZURE_STORAGE_ENDPOINT", format!("http://{endpoint}/account"));
    command.env("AZURE_MSI_ENDPOINT", format!("http://{endpoint}/identity"));
    command.envs([
        ("SPANQUOTE_STORE", "az://container"),
        ("AZURE_STORAGE_ACCOUNT_NAME", "account"),
        ("AZURE_ALLOW_HTTP", "true"),
        ("NO_PROXY", "127.0.0.1"),
    ]);
    command
}

#[tokio::test(flavor = "multi_thread")]
async fn values_that_were_made_with_echo_work() {
    let endpoint = Bucket::default().listen().await;
    let mut command = command(endpoint);
    command.env("AWS_ENDPOINT_URL", format!("http://{endpoint}\n")).envs([
        ("AWS_ACCESS_KEY_ID", "dummy\n"),
        ("AWS_SECRET_ACCESS_KEY", "dummy\n"),
        ("AWS_SESSION_TOKEN", "dummy\r\n"),
        ("AWS_REGION", "eu-west-1\n"),
        ("AWS_ALLOW_HTTP", "true\n"),
    ]);
    let node = ready(Node::spawn(&mut command)).await;
    node.load(sample("north")).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn a_value_that_no_request_could_carry_is_refused_by_name_and_is_not_shown() {
    let endpoint = Bucket::default().listen().await;
    let folder = TempDir::new().unwrap();
    let token_file = folder.path().join("token");
    fs::write(&token_file, "secret\n").unwrap();

    let cases = [
        ("AWS_ACCESS_KEY_ID", "secret\nsecret"),
        ("AWS_SESSION_TOKEN", "secret\u{7f}"),
        ("AWS_REGION", "eu west"),
        ("AWS_ENDPOINT_URL_S3", ""),
        ("AWS_ENDPOINT_URL", "127.0.0.1:9"),
        ("AWS_ENDPOINT_URL", "http://127.0.0.1:99999"),
        ("AWS_ENDPOINT_URL", "http://127.0.0.1:9/two words"),
        ("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE", token_file.to_str().unwrap()),
    ];
    for (name, value) in cases {
        let said = complaint(command(endpoint).env(name, value));
        assert!(said.contains(name) && !said.contains("secret"), "{value:?}: {said}");
    }

    let cases = [
        ("AZURE_STORAGE_ACCOUNT_NAME", ""),
        ("AZURE_STORAGE_ACCOUNT_NAME", "two words"),
        ("AZURE_STORAGE_SAS_TOKEN", "sig=secret\nsecret"),
        ("AZURE_ALLOW_HTTP", "false"),
    ];
    for (name, value) in cases {
        let mut command = azure_command(endpoint);
        let said = complaint(command.env("AZURE_STORAGE_SAS_TOKEN", "sig=dummy").env(name, value));
        assert!(said.contains(name) && !said.contains("secret"), "{value:?}: {said}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_location_that_is_no_bucket_is_refused() {
    let endpoint = Bucket::default().listen().await;
    let cases = [
        ("s3://my bucket/prefix", "a bucket's name may hold only"),
        ("s3://bucket\n", "a bucket's name may hold only"),
        ("s3://bucket?x", "a bucket's name may hold only"),
        ("s3://bucket/a//b", "--store s3://bucket/a//b"),
        ("AZ:/container", "az://CONTAINER/PREFIX"),
    ];
    for (location, words) in cases {
        let said = complaint(command(endpoint).args(["--store", location]));
        assert!(said.contains(words), "{location:?}: {said}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_metadata_service_is_asked_only_with_the_option_of_its_own_cloud() {
    const S3_OPTION: &str = "--s3-instance-credentials";
    const AZURE_OPTION: &str = "--azure-managed-identity";
    let service = Bucket::default();
    let endpoint = service.listen().await;
    let s3_command = || {
        let mut command = command(endpoint);
        command.env_remove("AWS_ACCESS_KEY_ID").env_remove("AWS_SECRET_ACCESS_KEY");
        command
    };

    assert!(complaint(s3_command().arg(AZURE_OPTION)).contains(S3_OPTION));
    assert!(complaint(azure_command(endpoint).arg(S3_OPTION)).contains(AZURE_OPTION));
    let half_an_identity =
        [("AZURE_CLIENT_ID", "dummy"), ("AZURE_CREDENTIAL_TYPE", "managed_identity")];
    assert!(complaint(azure_command(endpoint).envs(half_an_identity)).contains(AZURE_OPTION));
    assert_eq!(service.count(""), 0);

    let _s3 = Node::spawn(s3_command().arg(S3_OPTION));
    until("Amazon's service is asked", async || service.count("PUT /latest/api/token") > 0).await;
    let _azure = Node::spawn(azure_command(endpoint).arg(AZURE_OPTION));
    until("Azure's service is asked", async || service.count("GET /identity") > 0).await;
}
