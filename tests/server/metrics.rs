//! The counters match the traffic.

use bytes::Bytes;

use crate::{
    harness::{Line, Node, Store, Wire, columns, rows, sample},
    support::pb,
};

#[tokio::test(flavor = "multi_thread")]
async fn calls_bids_builds_and_the_cache_are_counted_exactly() {
    let store = Store::new();
    store.serve(&[]).load(sample("north")).await.unwrap();
    let node = store.serve(&[]);
    for gap in [1, 2] {
        _ = node.load(Line { towns: 2, gap }.named("line")).await;
    }
    node.get("absent").await.unwrap_err();

    let bids = [(7, 4), (10, 3), (7, 4), (1, 1), (1, 1), (0, 1)].repeat(5000);
    let stream = node.open_on("north").await;
    assert_eq!((node.metric("open_streams"), node.metric("open_connections")), (1, 1));
    stream.send(rows("", &bids));
    stream.send(columns("", &bids));
    stream.finish().await.unwrap();
    let rank = pb::RankBidsRequest {
        instance: "north".into(),
        top: 1,
        bids: rows("", &bids).bids,
        ..Default::default()
    };
    node.stub().rank_bids(tokio_stream::iter([rank])).await.unwrap();

    let expected = [
        (r#"calls_total{method="LoadInstance",code="OK"}"#, 1),
        (r#"calls_total{method="LoadInstance",code="ALREADY_EXISTS"}"#, 1),
        (r#"calls_total{method="GetInstance",code="NOT_FOUND"}"#, 1),
        (r#"calls_total{method="QuoteStream",code="OK"}"#, 1),
        (r#"calls_total{method="RankBids",code="OK"}"#, 1),
        (r#"call_duration_seconds_count{method="LoadInstance"}"#, 2),
        (r#"bids_total{outcome="ok"}"#, 45_000),
        (r#"bids_total{outcome="infeasible"}"#, 30_000),
        (r#"bids_total{outcome="invalid"}"#, 15_000),
        (r#"store_operations_total{operation="put",outcome="ok"}"#, 2),
        ("build_duration_seconds_count", 2),
        ("cache_misses_total", 1),
        ("cache_fetches_total", 1),
        ("cache_hits_total", 1),
        ("cache_tables", 2),
        ("open_streams", 0),
        ("stalled_streams_total", 0),
    ];
    assert_eq!(expected.map(|(series, _)| (series, node.metric(series))), expected);
    assert_eq!(node.http("/metrics").1.matches("\nspanquote_calls_total{").count(), 5);
    node.until_at_rest().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn no_label_takes_its_value_from_a_client() {
    let node = Node::start(&[]);
    let wire = Wire::connect(&node.address).await;
    node.load(sample("whim")).await.unwrap();
    for index in 0..20 {
        wire.call(&format!("whim{index}"), Bytes::new()).await.unwrap_err();
        wire.open_path(&format!("/grpc.health.v1.Health/whim{index}"), &[])
            .await
            .finish()
            .await
            .unwrap_err();
    }
    assert_eq!(
        [node.calls("Other", "UNIMPLEMENTED"), node.calls("Health", "UNIMPLEMENTED")],
        [20, 20]
    );
    assert!(!node.http("/metrics").1.contains("whim"));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_operations_guide_lists_every_metric() {
    let node = Node::start(&[]);
    node.load(sample("")).await.unwrap();
    let (_, text) = node.http("/metrics");
    let mut served: Vec<_> =
        text.lines().filter_map(|line| line.strip_prefix("# TYPE ")?.split(' ').next()).collect();
    let rows = include_str!("../../docs/operations.md")
        .lines()
        .filter(|line| line.starts_with("| `spanquote_"));
    let mut listed: Vec<_> = rows.filter_map(|row| row.split('`').nth(1)).collect();
    served.sort_unstable();
    listed.sort_unstable();
    assert!(!served.is_empty());
    assert_eq!(listed, served);
}
