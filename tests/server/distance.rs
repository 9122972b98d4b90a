//! Over a long link, windows widen as far as the memory budget allows.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use futures_util::future::join_all;
use prost::Message;
use spanquote::{client::Client, model::Bid};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::mpsc,
    time::{Instant, sleep_until},
};
use tokio_stream::StreamExt;

use crate::{
    harness::{Call, Node, Store, Wire, columns, framed, rows, sample, until},
    support::pb,
};

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const ROUND_TRIP: Duration = Duration::from_millis(50);

/// A relay to `server` that delays all that comes back from it. Returns its address.
async fn long_link(server: &str) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let server = server.to_owned();
    tokio::spawn(async move {
        while let Ok((client, _)) = listener.accept().await {
            let server = TcpStream::connect(&server).await.unwrap();
            let (mut from_client, mut to_client) = client.into_split();
            let (mut from_server, mut to_server) = server.into_split();
            let (sender, mut under_way) = mpsc::unbounded_channel();
            tokio::spawn(async move { tokio::io::copy(&mut from_client, &mut to_server).await });
            tokio::spawn(async move {
                let mut bytes = vec![0; 64 * KIB];
                while let Ok(count @ 1..) = from_server.read(&mut bytes).await {
                    _ = sender.send((Instant::now() + ROUND_TRIP, bytes[..count].to_vec()));
                }
            });
            tokio::spawn(async move {
                while let Some((arrival, bytes)) = under_way.recv().await {
                    sleep_until(arrival).await;
                    _ = to_client.write_all(&bytes).await;
                }
            });
        }
    });
    address
}

/// A server with the sample as "north", and the address of a long link to it.
async fn distant_server(options: &[&str]) -> (Store, Node, String) {
    let store = Store::new();
    let node = store.serve(options);
    node.load(sample("north")).await.unwrap();
    let link = long_link(&node.address).await;
    (store, node, link)
}

/// A connection that gives no window for answers, and whose round trip the server has measured.
async fn connect(link: &str) -> Wire {
    let wire = Wire::with_window(link, 0).await;
    wire.catch_up().await;
    wire
}

/// A ranking that has been sent more than its first window, and stays open.
async fn bulk_call(node: &Node, wire: &Wire) -> Call {
    let ranked = || node.metric(r#"bids_total{outcome="ok"}"#);
    let before = ranked();
    let bids = rows("", &[(7, 4); 10_000]).bids;
    let request = pb::RankBidsRequest { instance: "north".into(), bids, ..Default::default() };
    let mut call = wire.open("RankBids").await;
    for _ in 0..5 {
        call.send(&request);
    }
    until("the bids are ranked", async || ranked() == before + 50_000).await;
    wire.catch_up().await;
    call
}

/// What a new call on this connection may send at once.
async fn window_of(wire: &Wire) -> usize {
    wire.catch_up().await;
    let mut call = wire.open("RankBids").await;
    // A stream is given its window once it has been opened.
    call.until_room().await;
    call.requests.reserve_capacity(64 * MIB);
    call.requests.capacity()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bulk_call_gets_a_wide_window_and_pays_for_it_until_it_ends() {
    let (_store, node, link) = distant_server(&["--memory-budget=2GiB"]).await;
    let wire = connect(&link).await;
    assert_eq!(window_of(&wire).await, 256 * KIB);

    let mut call = bulk_call(&node, &wire).await;
    assert_eq!(window_of(&wire).await, 16 * MIB);
    assert!(node.metric("memory_reserved_bytes") > 16 * MIB as u64);

    call.requests.send_reset(h2::Reason::CANCEL);
    until("the window is small again", async || window_of(&wire).await == 256 * KIB).await;
    node.until_at_rest().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn wide_windows_take_a_quarter_of_the_budget_and_then_stay_small() {
    let (_store, node, link) = distant_server(&["--memory-budget=32MiB"]).await;
    let mut windows = Vec::new();
    let mut open_calls = Vec::new();
    for _ in 0..7 {
        let wire = connect(&link).await;
        open_calls.push(bulk_call(&node, &wire).await);
        windows.push(window_of(&wire).await / KIB);
    }
    assert_eq!(windows, [2048, 2048, 2048, 2048, 1024, 512, 256]);
    assert_eq!(node.total("north", (7, 4)).await.unwrap(), 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn calls_that_fill_a_window_which_another_has_paid_for_stay_within_the_budget() {
    let (_store, node, link) = distant_server(&["--memory-budget=32MiB"]).await;
    let wire = connect(&link).await;
    let _bulk = bulk_call(&node, &wire).await;
    let mut calls = join_all((0..20).map(|_| wire.open("QuoteStream"))).await;
    node.until_metric("open_streams", 21).await;

    // None of these can be answered, so 40 MB would wait on the server.
    let request = framed(&columns("north", &[(7, 4); 4000]).encode_to_vec());
    for call in &mut calls {
        (0..32).for_each(|_| call.send_bytes(request.clone()));
    }
    node.wait_for_log("no room for what this call has sent ahead (--memory-budget)");
    assert_eq!(node.calls("RankBids", "UNAVAILABLE"), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn our_client_sends_far_ahead_over_a_long_link_but_within_a_bound() {
    let (_store, _node, link) = distant_server(&[]).await;
    let client = Client::connect(&link).await.unwrap();
    let taken = Arc::new(AtomicUsize::new(0));
    let counted = taken.clone();
    let batches = tokio_stream::iter(0..).map(move |_| {
        counted.fetch_add(1000, Ordering::Relaxed);
        vec![Bid::new(7, 4); 1000]
    });

    let mut answers = client.quote("north", batches).await.unwrap();
    answers.next().await.unwrap().unwrap();
    let taken = taken.load(Ordering::Relaxed);
    // With a near server, it would be about 18,000.
    assert!((60_000..400_000).contains(&taken), "{taken} bids were sent before the first answer");
}
