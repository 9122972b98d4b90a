//! Servers that share one directory.

use std::fs;

use futures_util::{StreamExt, future::join_all, stream};
use tonic::Code;

use crate::{
    harness::{Line, Node, Store, refused, sample, until},
    support::SAMPLE_ID,
};

const LINE: Line = Line { towns: 5, gap: 7 };

/// The sum that the alert on the store reads.
pub fn store_errors(node: &Node) -> u64 {
    let (_, metrics) = node.http("/metrics");
    let is_error = |line: &&str| {
        line.starts_with("spanquote_store_operations_total") && line.contains(r#"outcome="error""#)
    };
    let value = |line: &str| line.rsplit(' ').next().unwrap().parse::<u64>().unwrap();
    metrics.lines().filter(is_error).map(value).sum()
}

fn three(store: &Store) -> [Node; 3] {
    [(); 3].map(|()| store.serve(&[]))
}

#[tokio::test(flavor = "multi_thread")]
async fn a_load_a_replace_and_a_deleted_name_show_on_every_replica_at_once() {
    let store = Store::new();
    let nodes = three(&store);
    for (writer, gap) in nodes.iter().cycle().zip([1, 2, 3, 1, 2, 1]) {
        let line = Line { gap, ..LINE };
        let id = writer.load(line.replacing("tender")).await.unwrap();
        for node in &nodes {
            assert_eq!(node.length("tender").await.unwrap(), line.length());
            let named: Vec<_> =
                node.list().await.into_iter().filter(|(_, names)| !names.is_empty()).collect();
            assert_eq!(named, [(id.clone(), vec!["tender".into()])]);
        }
    }
    nodes[0].delete("tender").await.unwrap();
    for node in &nodes {
        refused(node.get("tender").await, Code::NotFound, "tender");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn of_racing_loads_under_one_name_exactly_one_wins_unless_they_agree() {
    let store = Store::new();
    let nodes = three(&store);
    for round in 0..20 {
        let name = format!("race-{round}");
        let loads = nodes
            .iter()
            .zip(1..)
            .map(|(node, gap)| node.load(Line { towns: 2 + round, gap }.named(&name)));
        let (won, lost): (Vec<_>, Vec<_>) =
            join_all(loads).await.into_iter().partition(Result::is_ok);
        let [Ok(winner)] = &won[..] else { panic!("{won:?} won") };
        for loser in lost {
            refused(loser, Code::AlreadyExists, winner);
        }
        for node in &nodes {
            assert_eq!(&node.get(&name).await.unwrap().id, winner);
        }

        let same = Line { towns: 2 + round, gap: 9 }.named(&format!("same-{round}"));
        for load in join_all(nodes.iter().map(|node| node.load(same.clone()))).await {
            load.unwrap();
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn many_callers_who_miss_together_cause_one_fetch() {
    let (store, line) = (Store::new(), Line { towns: 20_000, gap: 3 });
    let id = store.serve(&[]).load(line.named("")).await.unwrap();
    let node = store.serve(&[]);
    for length in join_all((0..32).map(|_| node.length(&id))).await {
        assert_eq!(length.unwrap(), line.length());
    }
    assert_eq!(node.metric("cache_fetches_total"), 1);
    assert_eq!(node.metric("cache_hits_total") + node.metric("cache_misses_total"), 32);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_deleted_id_stops_answering_on_a_replica_that_has_it_cached() {
    let store = Store::new();
    let (first, second) = (store.serve(&[]), store.serve(&[]));
    first.load(sample("")).await.unwrap();
    let mut stream = second.open_on(SAMPLE_ID).await;
    first.delete(SAMPLE_ID).await.unwrap();

    // The catalog's own tests check how soon this happens, on a paused clock.
    until("the deletion shows", async || second.get(SAMPLE_ID).await.is_err()).await;
    refused(second.get(SAMPLE_ID).await, Code::NotFound, SAMPLE_ID);
    assert_eq!(stream.total((7, 4)).await, 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_dangling_name_says_why_and_can_be_deleted_or_repaired() {
    let store = Store::new();
    let (first, second) = (store.serve(&[]), store.serve(&[]));
    for name in ["north", "south"] {
        first.load(sample(name)).await.unwrap();
    }
    // As when one replica deletes the id while another names it.
    fs::remove_file(store.instance(SAMPLE_ID)).unwrap();

    refused(second.get("north").await, Code::NotFound, "which has been deleted");
    second.delete("south").await.unwrap();
    first.load(sample("")).await.unwrap();
    assert_eq!(second.total("north", (7, 4)).await.unwrap(), 28);
    assert_eq!(second.list().await, [(SAMPLE_ID.into(), vec!["north".into()])]);
}

#[tokio::test(flavor = "multi_thread")]
async fn while_the_directory_is_gone_streams_and_cached_ids_go_on_and_the_rest_is_unavailable() {
    let store = Store::new();
    let uncached = store.serve(&[]).load(LINE.named("line")).await.unwrap();
    let node = store.serve(&[]);
    node.load(sample("north")).await.unwrap();
    let mut stream = node.open_on("north").await;

    let away = store.root.with_extension("away");
    assert_eq!(store_errors(&node), 0);
    fs::rename(&store.root, &away).unwrap();
    let (outage, why) = (Code::Unavailable, "marker object");
    for instance in ["north", "absent", &uncached] {
        refused(node.get(instance).await, outage, why);
        refused(node.delete(instance).await, outage, why);
    }
    refused(node.page(0, "").await, outage, why);
    refused(node.load(sample("")).await, outage, why);
    assert!(!store.root.exists());
    assert_eq!(store_errors(&node), 8, "each refused call counts");

    assert_eq!(node.total(SAMPLE_ID, (7, 4)).await.unwrap(), 28);
    assert_eq!(stream.total((7, 4)).await, 28);
    assert_eq!(node.http("/readyz").0, 200);

    fs::rename(&away, &store.root).unwrap();
    assert_eq!(node.length("line").await.unwrap(), LINE.length());
    refused(node.get("absent").await, Code::NotFound, "absent");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_listing_pages_in_id_order_past_a_thousand_instances() {
    let store = Store::new();
    let (writer, reader) = (store.serve(&[]), store.serve(&[]));
    let loads = stream::iter(1..=1030).map(|gap| writer.load(Line { towns: 2, gap }.named("")));
    let mut ids: Vec<_> = loads.buffer_unordered(32).map(Result::unwrap).collect().await;
    ids.sort();

    for (asked, sizes) in
        [(0, [vec![100; 10], vec![30]].concat()), (5000, vec![1000, 30]), (515, vec![515; 2])]
    {
        let (mut listed, mut token) = (Vec::new(), String::new());
        for size in sizes {
            let page = reader.page(asked, &token).await.unwrap();
            assert_eq!(page.instances.len(), size);
            listed.extend(page.instances.into_iter().map(|listed| listed.instance.unwrap().id));
            token = page.next_page_token;
        }
        assert_eq!(token, "");
        assert!(listed == ids);
    }

    let client = spanquote::client::Client::connect(&reader.url()).await.unwrap();
    assert!(client.list().await.unwrap().iter().map(|listed| listed.id.to_string()).eq(ids));
}
