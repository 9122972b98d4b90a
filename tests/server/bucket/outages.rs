//! What clients, the log and the metrics show of a bucket that fails.

use futures_util::future::join_all;
use tonic::Code;

use super::stand_in::{Bucket, Fault, command, ready};
use crate::{
    harness::{Line, Node, refused, sample, until},
    replicas::store_errors,
    support::SAMPLE_ID,
};

#[tokio::test(flavor = "multi_thread")]
async fn a_server_is_ready_only_once_its_bucket_has_answered_and_stays_so_when_it_hangs() {
    let bucket = Bucket::default();
    bucket.fail(|_| Some(Fault::Hang));
    let node = bucket.start(&["--store-timeout=1s"]).await;
    refused(node.get("north").await, Code::Unavailable, "--store-timeout");
    assert_eq!(
        (node.is_serving().await, node.http("/readyz").0, node.http("/livez").0),
        (false, 503, 200)
    );

    bucket.recover();
    until("the server is ready", async || node.is_serving().await).await;
    until("a load works", async || node.load(sample("north")).await.is_ok()).await;

    bucket.fail(|_| Some(Fault::Hang));
    refused(node.get("north").await, Code::Unavailable, "--store-timeout");
    assert_eq!(node.total(SAMPLE_ID, (7, 4)).await.unwrap(), 28);
    assert_eq!((node.is_serving().await, node.http("/readyz").0), (true, 200));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_fetch_may_outlast_the_store_timeout_while_its_bytes_keep_coming() {
    let (bucket, line) = (Bucket::default(), Line { towns: 20_000, gap: 3 });
    let id = bucket.serve(&[]).await.load(line.named("")).await.unwrap();
    bucket.state().is_slow = true;
    let node = bucket.serve(&["--store-timeout=1s"]).await;
    until("a fetch works", async || node.length(&id).await.is_ok()).await;
    assert_eq!(node.length(&id).await.unwrap(), line.length());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_hung_bucket_counts_as_errors_although_its_callers_give_up_first() {
    let bucket = Bucket::default();
    let node = bucket.serve(&["--store-timeout=2s"]).await;
    let before = store_errors(&node);
    bucket.fail(|_| Some(Fault::Hang));
    tokio::select! {
        () = until("the bucket is asked", async || bucket.count("GET names/") > 0) => {}
        _ = node.get("north") => {}
    }
    until("the error is counted", async || store_errors(&node) == before + 1).await;
    node.wait_for_log("no answer in 2s");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_caller_who_gives_up_on_a_healthy_bucket_causes_no_error() {
    let bucket = Bucket::default();
    let node = bucket.serve(&[]).await;
    node.load(sample("north")).await.unwrap();
    let deletes = r#"store_operations_total{operation="delete",outcome="ok"}"#;

    let release = bucket.hold_next("names/north");
    tokio::select! {
        () = until("the bucket is asked", async || bucket.count("DELETE") > 0) => {}
        result = node.delete("north") => panic!("the deletion was not held: {result:?}"),
    }
    node.until_metric("open_streams", 0).await;
    drop(release);
    node.until_metric(deletes, 1).await;
    assert_eq!(store_errors(&node), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_vanished_bucket_counts_as_errors() {
    let bucket = Bucket::default();
    let node = bucket.serve(&[]).await;
    bucket.state().objects.clear();
    refused(node.get("north").await, Code::Unavailable, "marker object");
    assert_eq!(store_errors(&node), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn of_a_buckets_error_only_the_status_and_the_code_reach_clients_and_the_log() {
    const TOKEN: &str = "dummy-session-token";
    let bucket = Bucket::default();
    let mut command = command(bucket.listen().await);
    let node = ready(Node::spawn(command.env("AWS_SESSION_TOKEN", TOKEN))).await;

    let cases = [
        ("GET", 400, "ExpiredToken", "400 Bad Request (ExpiredToken)"),
        ("PUT", 404, "NoSuchBucket", "404 Not Found: NoSuchBucket"),
        ("PUT", 301, "PermanentRedirect", "AWS_REGION"),
        ("PUT", 400, "not a code: dummy-session-token", "400 Bad Request"),
    ];
    for (method, status, code, words) in cases {
        bucket.fail_once(method, Fault::Refuse(status, code));
        let refusal = refused(node.load(sample("north")).await, Code::Unavailable, words);
        assert!(!refusal.message().contains(TOKEN), "{refusal:?}");
    }
    bucket.fail_once("LIST", Fault::Refuse(400, "InvalidToken"));
    let refusal = refused(node.page(0, "").await, Code::Unavailable, "(InvalidToken)");
    assert!(!refusal.message().contains(TOKEN), "{refusal:?}");

    node.wait_for_log("(InvalidToken)");
    assert!(!node.log().contains(TOKEN), "{}", node.log());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bare_403_comes_with_a_hint_about_keys_and_list_bucket() {
    let bucket = Bucket::default();
    bucket.fail(|_| Some(Fault::Refuse(403, "")));
    let node = bucket.start(&[]).await;
    let line = node.wait_for_log("not ready");
    assert!(line.contains("403") && line.contains("keys") && line.contains("ListBucket"), "{line}");
    refused(node.get("north").await, Code::Unavailable, "ListBucket");
}

#[tokio::test(flavor = "multi_thread")]
async fn an_empty_object_is_damage_and_no_outage() {
    let bucket = Bucket::default();
    let node = bucket.serve(&[]).await;
    bucket.state().objects.insert("names/north".into(), Default::default());
    refused(node.get("north").await, Code::DataLoss, "cut short");
    assert_eq!(store_errors(&node), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn callers_share_one_recheck_of_a_cached_table() {
    let bucket = Bucket::default();
    let node = bucket.serve(&[]).await;
    node.load(sample("")).await.unwrap();
    bucket.forget_requests();
    bucket.fail(|_| Some(Fault::Hang));

    let is_rechecked = async || {
        for instance in join_all((0..16).map(|_| node.get(SAMPLE_ID))).await {
            instance.unwrap();
        }
        bucket.count("HEAD instances/") > 0
    };
    until("the table is due for a recheck", is_rechecked).await;
    assert_eq!(bucket.count("HEAD instances/"), 1);
}
