//! Whole quotes and rankings in columns, beside rows and plain columns on one stream.
//!
//! Our Rust client offers neither to its users, so these two go through tonic. As in our clients, a
//! column stays bytes. prost would take a step for each number, and more time than the server.

use std::{sync::Arc, time::Instant};

use bytes::Bytes;
use http::uri::PathAndQuery;
use prost::Message;
use spanquote::model::INFEASIBLE;
use tonic::{Request, Streaming, client::Grpc, transport::Endpoint};
use tonic_prost::ProstCodec;

use crate::{
    figures::{Samples, heading, percent, row, times},
    shapes::ORDINARY,
    streams::{millions_a_second, run_streams},
    support::pb,
    traffic,
    workload::{Bench, Workload},
};

/// The fields of a `QuoteStreamRequest` that are used here.
#[derive(Clone, Message)]
struct QuoteRequest {
    #[prost(string, tag = 1)]
    instance: String,
    #[prost(bytes = "bytes", tag = 3)]
    columns: Bytes,
    #[prost(bool, tag = 5)]
    details: bool,
}

/// The same for a `RankBidsRequest`.
#[derive(Clone, Message)]
struct RankRequest {
    #[prost(string, tag = 1)]
    instance: String,
    #[prost(bytes = "bytes", tag = 5)]
    columns: Bytes,
}

#[derive(Message)]
struct QuoteResponse {
    #[prost(message, tag = 4)]
    columns: Option<QuoteColumns>,
}

#[derive(Message)]
struct QuoteColumns {
    #[prost(bytes = "bytes", tag = 1)]
    totals: Bytes,
    #[prost(bytes = "bytes", tag = 2)]
    airports: Bytes,
    #[prost(bytes = "bytes", tag = 3)]
    road_lengths: Bytes,
}

pub fn run(bench: &Bench) {
    let quotes = ["shape", "rows", "columns with details", "of rows"];
    let rankings = ["plain columns", "RankBids in columns", "of plain columns"];
    heading(
        "Whole quotes in columns, in millions of bids a second",
        &[&quotes[..], &rankings].concat(),
    );
    for shape in ORDINARY {
        let workload = bench.workload(shape, 1);
        let (server, id) = bench.serve(&workload, &[]);
        let url = server.url();
        let (as_rows, as_columns) = (traffic::rows(&workload, 1000), traffic::columns(&workload));
        let [mut rows, mut detailed, mut plain, mut ranked] = <[Samples; 4]>::default();
        for _ in 0..bench.rounds(false) {
            rows.add(run_streams(bench, &as_rows, &url, &id, 1).rate);
            detailed.add(bench.runtime.block_on(rate_with_details(bench, &workload, &url, &id)));
            plain.add(run_streams(bench, &as_columns, &url, &id, 1).rate);
            ranked.add(bench.runtime.block_on(rate_of_ranking(bench, &workload, &url, &id)));
        }
        let of_rows = times(detailed.median() / rows.median());
        let of_plain = percent(ranked.median() / plain.median());
        row(&[&shape.0, &rows, &detailed, &of_rows, &plain, &ranked, &of_plain]);
    }
}

async fn rate_with_details(bench: &Bench, workload: &Workload, url: &str, id: &str) -> f64 {
    let request = |columns| QuoteRequest { instance: id.to_owned(), columns, details: true };
    let requests = encoded_columns(workload).map(request).collect();
    let started = Instant::now();
    let path = "/spanquote.v1.QuoteService/QuoteStream";
    let mut responses: Streaming<QuoteResponse> = call(bench, url, path, requests).await;
    let mut answered = 0;
    while let Some(response) = responses.message().await.unwrap() {
        answered += check_quotes(&response.columns.unwrap(), workload, answered);
    }
    millions_a_second(answered, started)
}

/// Returns how many quotes there are. They follow `answered` others.
fn check_quotes(columns: &QuoteColumns, workload: &Workload, answered: usize) -> usize {
    let totals = columns.totals.as_chunks().0;
    let airports = columns.airports.as_chunks().0;
    let road_lengths = columns.road_lengths.as_chunks().0;
    let first = answered % workload.bids.len();
    for (position, total) in totals.iter().copied().map(i64::from_le_bytes).enumerate() {
        assert!(total == workload.totals[first + position], "a total is not the baseline's");
        let (price, _) = workload.bids[first + position];
        let airport_costs = price * i64::from(i32::from_le_bytes(airports[position]));
        let sum = airport_costs + i64::from_le_bytes(road_lengths[position]);
        assert!(sum == total.max(0), "a quote does not add up to its total");
    }
    totals.len()
}

async fn rate_of_ranking(bench: &Bench, workload: &Workload, url: &str, id: &str) -> f64 {
    let request = |columns| RankRequest { instance: id.to_owned(), columns };
    let requests = encoded_columns(workload).map(request).collect();
    let started = Instant::now();
    let path = "/spanquote.v1.QuoteService/RankBids";
    let mut responses: Streaming<pb::RankBidsResponse> = call(bench, url, path, requests).await;
    let ranking = responses.message().await.unwrap().unwrap();
    let rate = millions_a_second(ranking.bid_count as usize, started);

    let sent = workload.totals.iter().take(ranking.bid_count as usize);
    let lowest = sent.copied().filter(|&total| total != INFEASIBLE).min();
    assert_eq!(ranking.ranking.first().map(|first| first.cost.unwrap().total), lowest);
    rate
}

/// The workload's bids as `BidColumns` messages.
fn encoded_columns(workload: &Workload) -> impl Iterator<Item = Bytes> {
    workload.column_messages().map(|columns| columns.encode_to_vec().into())
}

/// Sends `requests` round and round for the length of a measurement.
async fn call<Sent: Message + Clone + 'static, Received: Message + Default + 'static>(
    bench: &Bench,
    url: &str,
    path: &'static str,
    requests: Arc<[Sent]>,
) -> Streaming<Received> {
    let deadline = Instant::now() + bench.window;
    let positions = (0..).take_while(move |&sent| sent == 0 || Instant::now() < deadline);
    let requests = positions.map(move |sent| requests[sent % requests.len()].clone());

    // Our client takes frames of this size too.
    let endpoint = Endpoint::from_shared(url.to_owned()).unwrap().max_frame_size(128 << 10);
    let mut client = Grpc::new(endpoint.connect().await.unwrap());
    client.ready().await.unwrap();
    let request = Request::new(tokio_stream::iter(requests));
    let response =
        client.streaming(request, PathAndQuery::from_static(path), ProstCodec::default());
    response.await.unwrap().into_inner()
}
