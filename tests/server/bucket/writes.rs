//! Writes that race, arrive late, or meet a bucket without conditions.

use tonic::Code;

use super::stand_in::{Bucket, Fault};
use crate::{
    harness::{Line, refused, sample, until},
    support::{SAMPLE_ID, pb},
};

#[tokio::test(flavor = "multi_thread")]
async fn a_name_that_moves_during_a_listing_and_then_back_still_guards_its_instance() {
    let bucket = Bucket::default();
    let node = bucket.serve(&[]).await;
    node.load(Line { towns: 2, gap: 1 }.named("north")).await.unwrap();
    let elsewhere = bucket.state().objects.remove_entry("names/north");
    node.load(sample("north")).await.unwrap();

    bucket.state().after_listing = elsewhere;
    assert!(node.list().await.contains(&(SAMPLE_ID.into(), vec![])));
    node.load(pb::LoadInstanceRequest { replace: true, ..sample("north") }).await.unwrap();
    refused(node.delete(SAMPLE_ID).await, Code::FailedPrecondition, "north");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_replace_that_timed_out_cannot_undo_a_later_change_of_its_name() {
    let bucket = Bucket::default();
    let node = bucket.serve(&["--store-timeout=1s"]).await;
    let [kept, late] = [1, 2].map(|gap| Line { towns: 2, gap });
    let keep = async || node.load(kept.replacing("north")).await;
    until("a load works", async || keep().await.is_ok()).await;

    let held = bucket.hold("names/north", async || node.load(late.replacing("north")).await).await;
    // The name still looks as this load wants it.
    let (load, delete) = tokio::join!(keep(), node.delete("north"));
    refused(load, Code::Unavailable, "--store-timeout");
    refused(delete, Code::Unavailable, "--store-timeout");
    until("another name works", async || node.load(sample("south")).await.is_ok()).await;

    drop(held);
    until("the load works again", async || keep().await.is_ok()).await;
    assert_eq!(bucket.serve(&[]).await.length("north").await.unwrap(), kept.length());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_delete_that_timed_out_cannot_undo_a_later_load() {
    let bucket = Bucket::default();
    let node = bucket.serve(&["--store-timeout=1s"]).await;
    until("a load works", async || node.load(sample("")).await.is_ok()).await;

    let key = SAMPLE_ID.replace("sha256:", "instances/");
    let held = bucket.hold(&key, async || node.delete(SAMPLE_ID).await).await;
    refused(node.load(sample("")).await, Code::Unavailable, "--store-timeout");

    drop(held);
    until("the load works again", async || node.load(sample("")).await.is_ok()).await;
    assert!(bucket.state().objects.contains_key(&key));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_instance_that_is_deleted_just_before_it_is_named_is_written_again() {
    let bucket = Bucket::default();
    let node = bucket.serve(&[]).await;
    bucket.state().deletes_before_naming = true;
    node.load(sample("north")).await.unwrap();
    assert_eq!(bucket.serve(&[]).await.total("north", (7, 4)).await.unwrap(), 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bucket_that_ignores_conditional_writes_gets_a_warning_at_every_start() {
    const WARNING: &str = "ignores conditional writes";
    let bucket = Bucket::default();
    bucket.state().ignores_conditions = true;
    for _ in 0..2 {
        let node = bucket.serve(&[]).await;
        assert!(node.wait_for_log(WARNING).contains("may both be acknowledged"));
    }

    bucket.state().ignores_conditions = false;
    let node = bucket.serve(&[]).await;
    node.load(sample("north")).await.unwrap();
    node.wait_for_log(SAMPLE_ID);
    assert!(!node.log().contains("conditional writes"), "{}", node.log());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_whose_keys_may_only_read_is_ready_and_quotes() {
    let bucket = Bucket::default();
    bucket.serve(&[]).await.load(sample("north")).await.unwrap();
    bucket.fail(|request| request.starts_with("PUT").then_some(Fault::Refuse(403, "AccessDenied")));
    let node = bucket.serve(&[]).await;
    assert_eq!(node.total("north", (7, 4)).await.unwrap(), 28);
    node.wait_for_log("could not check that the store honours conditional writes");
}
