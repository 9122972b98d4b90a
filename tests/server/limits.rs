//! Each limit holds exactly, and its refusal names its option.

use prost::Message;
use tonic::Code;

use crate::{
    harness::{
        Line, Node, QuoteStream, Upload, bid, channel, columns, refused, rows, sample, town, until,
    },
    support::pb::{self, quote_service_client::QuoteServiceClient},
};

const PAST_A_LIMIT: Code = Code::ResourceExhausted;

#[tokio::test(flavor = "multi_thread")]
async fn an_instance_may_have_as_many_towns_regions_and_bytes_as_allowed_and_no_more() {
    // The sample's id is the digest of 108 bytes.
    let node = Node::start(&["--max-towns=4", "--max-regions=2", "--max-instance-size=110"]);
    let with = |change: fn(&mut pb::LoadInstanceRequest)| {
        let mut request = sample("");
        change(&mut request);
        request
    };
    node.load(with(|map| map.towns[0].name = "ab".into())).await.unwrap();
    refused(
        node.load(with(|map| map.towns[0].name = "abc".into())).await,
        PAST_A_LIMIT,
        "--max-instance-size",
    );
    refused(node.load(with(|map| map.towns.push(town(0, 0)))).await, PAST_A_LIMIT, "--max-towns");
    refused(
        node.load(with(|map| map.regions.push(pb::Region::default()))).await,
        PAST_A_LIMIT,
        "--max-regions",
    );

    refused(Upload::start(&node, "", 5, 0).answer().await, PAST_A_LIMIT, "--max-towns");
    refused(Upload::start(&node, "", 1, 3).answer().await, PAST_A_LIMIT, "--max-regions");
    let long_names = Upload::start(&node, "", 4, 0);
    long_names.towns([pb::Town { name: "n".repeat(100), ..town(0, 0) }]);
    refused(long_names.answer().await, PAST_A_LIMIT, "--max-instance-size");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_message_may_have_as_many_bids_as_allowed_and_no_more() {
    let node = Node::start(&["--max-bids-per-message=3"]);
    node.load(sample("north")).await.unwrap();
    for form in [rows, columns] {
        let mut stream = node.open_on("north").await;
        for _ in 0..2 {
            stream.ask(form("", &[(7, 4); 3])).await.unwrap();
        }
        refused(stream.ask(form("", &[(7, 4); 4])).await, PAST_A_LIMIT, "--max-bids-per-message");
    }
    let rank = pb::RankBidsRequest {
        instance: "north".into(),
        top: 0,
        bids: vec![bid((7, 4)); 4],
        ..Default::default()
    };
    refused(
        node.stub().rank_bids(tokio_stream::iter([rank])).await,
        PAST_A_LIMIT,
        "--max-bids-per-message",
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_message_may_be_as_large_as_allowed_and_no_larger_packed_or_not() {
    let request = |company: &str| {
        let mut request = rows("north", &[(7, 4); 100]);
        request.bids[0].company = company.into();
        request
    };
    let node = Node::start(&["--max-message-size", &request("a").encoded_len().to_string()]);
    node.load(sample("north")).await.unwrap();
    for stub in [node.stub(), node.stub().send_compressed(tonic::codec::CompressionEncoding::Gzip)]
    {
        let mut stream = QuoteStream::open(stub).await.unwrap();
        assert_eq!(stream.ask(request("a")).await.unwrap().quotes.len(), 100);
        refused(stream.ask(request("ab")).await, Code::OutOfRange, "--max-message-size");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn work_that_could_never_fit_the_budget_is_refused_for_good() {
    let node = Node::start(&["--memory-budget=16MiB"]);
    refused(Upload::start(&node, "", 1_000_000, 0).answer().await, PAST_A_LIMIT, "--memory-budget");
    node.load(sample("north")).await.unwrap();
    let large = columns("north", &vec![(7, 4); 600_000]);
    refused(node.open().await.ask(large).await, PAST_A_LIMIT, "--memory-budget");
    assert_eq!(node.total("north", (7, 4)).await.unwrap(), 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stream_holds_its_slot_to_its_end_and_one_too_many_is_told_to_retry() {
    let node = Node::start(&["--max-streams=2"]);
    node.load(sample("north")).await.unwrap();
    let (mut first, second) = (node.open_on("north").await, node.open_on("north").await);
    refused(node.get("north").await, Code::Unavailable, "--max-streams");
    assert_eq!(first.total((7, 4)).await, 28);
    assert!(node.is_serving().await);

    second.finish().await.unwrap();
    node.get("north").await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn one_connection_too_many_is_told_why_while_the_others_go_on() {
    let (node, line) = (Node::start(&["--max-connections=2"]), Line { towns: 2, gap: 5 });
    node.load(line.named("line")).await.unwrap();
    let mut stream = node.open_on("line").await;
    let connect = || QuoteStream::open(QuoteServiceClient::new(channel(&node.address)));
    let second = connect().await.unwrap();

    // It is kept for only a moment, so a client that is slow to call finds it closed.
    let is_told = async || {
        let refusal = connect().await.err().expect("a refusal");
        refusal.code() == Code::Unavailable && refusal.message().contains("--max-connections")
    };
    until("the third connection is told why", is_told).await;
    assert!(node.metric("refused_connections_total") > 0);
    assert_eq!(stream.total((1, 1)).await, 6);

    drop(second);
    until("its place is free", async || connect().await.is_ok()).await;
}
