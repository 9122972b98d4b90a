//! `UploadInstance` stores all or nothing.

use prost::Message;
use tempfile::TempDir;
use tonic::Code;

use crate::{
    harness::{Line, Node, Store, Upload, Wire, framed, refused, sample, until},
    support::{SAMPLE_ID, Server, pb},
};

const LINE: Line = Line { towns: 10, gap: 5 };

fn whole_line() -> pb::UploadInstanceRequest {
    let header =
        pb::UploadHeader { name: "line".into(), town_count: LINE.towns, ..Default::default() };
    pb::UploadInstanceRequest {
        header: Some(header),
        towns: LINE.towns().collect(),
        regions: vec![],
    }
}

async fn assert_nothing_is_kept(node: &Node, store: &Store) {
    node.until_at_rest().await;
    assert_eq!((store.files(), node.metric("cache_tables")), (vec![], 0));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_upload_in_any_pieces_has_the_id_of_the_same_load() {
    let node = Node::start(&[]);
    let pb::LoadInstanceRequest { towns, regions, .. } = sample("");
    let upload = Upload::start(&node, "north", 4, 2);
    for (some_towns, some_regions) in [(0..0, 0..1), (0..3, 1..1), (3..3, 1..1), (3..4, 1..2)] {
        let (towns, regions) = (towns[some_towns].to_vec(), regions[some_regions].to_vec());
        upload.send(pb::UploadInstanceRequest { header: None, towns, regions });
    }
    assert_eq!(upload.finish().await.unwrap().id, SAMPLE_ID);
    assert_eq!(node.total("north", (10, 3)).await.unwrap(), 38);

    let upload = Upload::without_header(&node);
    upload.send(whole_line());
    assert_eq!(upload.finish().await.unwrap().id, node.load(LINE.named("")).await.unwrap());
}

#[tokio::test(flavor = "multi_thread")]
async fn an_upload_that_is_cut_short_or_longer_than_declared_stores_nothing() {
    let store = Store::new();
    let node = store.serve(&[]);
    for (towns, regions) in [(11, 0), (10, 1)] {
        let short = Upload::start(&node, "line", towns, regions);
        short.towns(LINE.towns());
        refused(short.finish().await, Code::InvalidArgument, "only 10 and 0 have arrived");
    }

    let long = Upload::start(&node, "line", 9, 0);
    long.towns(LINE.towns().take(9));
    long.towns(LINE.towns().skip(9));
    refused(long.answer().await, Code::InvalidArgument, "already 10 and 0 have arrived");

    let (whole, more) = (framed(&whole_line().encode_to_vec()), framed(&[0; 20]));
    let cut = [&whole[..], &more[..12]].concat().into();
    let cut = Wire::connect(&node.address).await.call("UploadInstance", cut).await;
    refused(cut, Code::InvalidArgument, "in the middle of a message");
    assert_nothing_is_kept(&node, &store).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_cancelled_upload_stores_nothing_even_if_every_town_has_arrived() {
    let store = Store::new();
    let node = store.serve(&[]);
    let wire = Wire::connect(&node.address).await;
    for (reason, count) in [h2::Reason::CANCEL, h2::Reason::NO_ERROR].into_iter().zip(1..) {
        let mut call = wire.open("UploadInstance").await;
        node.until_metric("open_streams", 1).await;
        let before = node.metric("memory_reserved_bytes");
        call.send(&whole_line());
        until("the towns arrive", async || node.metric("memory_reserved_bytes") > before).await;
        call.requests.send_reset(reason);
        until("the call ends", async || node.calls("UploadInstance", "CANCELLED") == count).await;
        assert_nothing_is_kept(&node, &store).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_header_comes_first_and_once_and_is_checked_before_any_town() {
    let store = Store::new();
    let node = store.serve(&[]);
    let bad = Code::InvalidArgument;
    refused(Upload::without_header(&node).finish().await, bad, "starts with its `header`");
    let late = Upload::without_header(&node);
    late.towns(LINE.towns());
    refused(late.answer().await, bad, "starts with its `header`");
    let twice = Upload::start(&node, "line", 10, 0);
    twice.send(whole_line());
    refused(twice.answer().await, bad, "one `header`");

    refused(Upload::start(&node, "Line", 1, 0).answer().await, bad, "not a valid name");
    refused(Upload::start(&node, "line", 0, 0).answer().await, bad, "no towns");
    refused(Upload::start(&node, "line", 1, -1).answer().await, bad, "negative");
    assert_nothing_is_kept(&node, &store).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn two_million_towns_upload_and_quote_with_default_settings() {
    let folder = TempDir::new().unwrap();
    let node =
        Node::spawn_unchanged(Server::command().env_remove("SPANQUOTE_STORE").current_dir(&folder));
    let line = Line { towns: 2_000_000, gap: 1000 };
    let (upload, mut towns) = (Upload::start(&node, "large", line.towns, 0), line.towns());
    for _ in 0..20 {
        upload.towns(towns.by_ref().take(100_000));
    }
    let instance = upload.finish().await.unwrap();
    assert_eq!((instance.town_count, instance.min_airports), (2_000_000, 1));
    for bid in [(1, 1), (999, 1_500_000), (1000, i64::MAX)] {
        assert_eq!(node.total("large", bid).await.unwrap(), line.total(bid));
    }
}
