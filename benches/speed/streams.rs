//! `QuoteStream` at full speed, beside bare tonic and plain TCP.

use std::{sync::Arc, thread, time::Instant};

use prost::Message;
use spanquote::{
    client::{Batch, Client},
    model::{Bid, BidColumns, INFEASIBLE, Quote},
};

use crate::{
    figures::{Samples, heading, percent, row},
    peers::{BARE_TONIC, PLAIN_TCP, Peer, exchange_blocks, made_up_quote},
    process::busy_nanos,
    shapes::GRID,
    support::{SAMPLE_ID, Server, pb},
    workload::{Bench, Workload},
};

/// Plain TCP carries the bytes of this many bids in each write, whatever their form.
const BLOCK: usize = 8000;
/// gRPC's prefix on every message.
const PREFIX_BYTES: usize = 5;

/// The workload's bids in one form, with the totals that they must get.
pub struct Traffic<B: Batch> {
    batches: Vec<B>,
    totals: Vec<i64>,
    agree: fn(&[B::Answer], &[i64]) -> bool,
    /// The bytes of a block of bids, and of its answers.
    block_bytes: [usize; 2],
}

pub fn columns(workload: &Workload) -> Arc<Traffic<BidColumns>> {
    let (batches, totals) = (workload.columns(BLOCK), workload.totals.clone());
    Arc::new(Traffic {
        batches,
        totals,
        agree: |a, b| a == b,
        block_bytes: [16 * BLOCK, 8 * BLOCK],
    })
}

fn rows(workload: &Workload, per_message: usize) -> Arc<Traffic<Vec<Bid>>> {
    let named = workload
        .bids
        .iter()
        .zip(0..)
        .map(|(&(price, cap), n)| Bid::new(price, cap).by(format!("company {n}")));
    let bids: Vec<_> = named.collect();

    let mut block_bytes = [0; 2];
    let on_the_wire = |bid: &Bid| pb::Bid {
        company: bid.company.clone(),
        airport_cost: bid.airport_cost,
        max_airports: bid.max_airports,
        road_price: bid.road_price,
    };
    for bids in
        bids.iter().cycle().take(BLOCK).map(on_the_wire).collect::<Vec<_>>().chunks(per_message)
    {
        let quotes = bids.iter().cloned().map(made_up_quote).collect();
        let request = pb::QuoteStreamRequest { bids: bids.to_vec(), ..Default::default() };
        let response =
            pb::QuoteStreamResponse { first_index: 1 << 18, quotes, ..Default::default() };
        block_bytes[0] += PREFIX_BYTES + request.encoded_len();
        block_bytes[1] += PREFIX_BYTES + response.encoded_len();
    }

    let agree = |quotes: &[Quote], totals: &[i64]| {
        quotes
            .iter()
            .map(|quote| quote.cost().map_or(INFEASIBLE, |cost| cost.total))
            .eq(totals.iter().copied())
    };
    let batches = bids.chunks(per_message).map(<[Bid]>::to_vec).collect();
    Arc::new(Traffic { batches, totals: workload.totals.clone(), agree, block_bytes })
}

impl<B: Batch + Clone + Sync> Traffic<B> {
    /// Sends the bids round and round while `go_on`, and counts the answers.
    pub async fn stream(
        self: Arc<Self>,
        client: Client,
        id: String,
        go_on: impl Fn() -> bool + Send + 'static,
    ) -> usize {
        let source = self.clone();
        let rounds = (0..).take_while(move |&sent| sent == 0 || go_on());
        let batches = rounds.map(move |sent| source.batches[sent % source.batches.len()].clone());
        let mut answers = client.quote(&id, tokio_stream::iter(batches)).await.unwrap();
        let mut answered = 0;
        while let Some((_, quotes)) = answers.next().await.unwrap() {
            let expected = &self.totals[answered % self.totals.len()..][..quotes.len()];
            assert!(
                (self.agree)(&quotes, expected) || id == SAMPLE_ID,
                "a total disagrees with the baseline"
            );
            answered += quotes.len();
        }
        answered
    }
}

struct Contestants {
    ours: Server,
    id: String,
    bare: Peer,
    tcp: Peer,
}

pub fn run(bench: &Bench) {
    let workload = bench.workload(GRID, 1);
    let (server, id) = bench.serve(&workload, &[]);
    let contestants = Contestants {
        ours: server,
        id,
        bare: Peer::start(BARE_TONIC),
        tcp: Peer::start(PLAIN_TCP),
    };
    let rates =
        ["form", "bytes a bid, in + out", "streams", "spanquote", "bare tonic", "plain TCP"];
    let shares = ["of tonic", "of TCP", "of 1 stream", "slowest stream, of the mean"];
    heading(
        "QuoteStream, in millions of bids a second",
        &[&rates[..], &shares, &["server's CPU, ns a bid"]].concat(),
    );
    compare(bench, &contestants, "one bid a message", &rows(&workload, 1));
    compare(bench, &contestants, "rows", &rows(&workload, 1000));
    compare(bench, &contestants, "columns", &columns(&workload));
}

fn compare<B: Batch + Clone + Sync>(
    bench: &Bench,
    contestants: &Contestants,
    form: &str,
    traffic: &Arc<Traffic<B>>,
) {
    let Contestants { ours, id, bare, tcp } = contestants;
    let bytes = traffic.block_bytes.map(|bytes| (bytes / BLOCK).to_string()).join(" + ");
    let mut single = None;
    for streams in [1, 8, 64] {
        let [mut our_rate, mut bare_rate, mut tcp_rate, mut fairness, mut busy] =
            <[Samples; 5]>::default();
        for _ in 0..bench.rounds(false) {
            let before = busy_nanos(ours.pid());
            let run = run_streams(bench, traffic, &ours.url(), id, streams);
            busy.add((busy_nanos(ours.pid()) - before) / run.bids as f64);
            our_rate.add(run.rate);
            fairness.add(run.slowest_share);
            bare_rate.add(run_streams(bench, traffic, &bare.address, SAMPLE_ID, streams).rate);
            tcp_rate.add(plain_rate(bench, &tcp.address, traffic.block_bytes, streams));
        }
        let rate = our_rate.median();
        let shares = [bare_rate.median(), tcp_rate.median(), *single.get_or_insert(rate)]
            .map(|of| percent(rate / of));
        row(&[
            &form,
            &bytes,
            &streams,
            &our_rate,
            &bare_rate,
            &tcp_rate,
            &shares[0],
            &shares[1],
            &shares[2],
            &percent(fairness.median()),
            &format!("{:.0}", busy.median()),
        ]);
    }
}

/// What all streams did together.
struct Run {
    bids: usize,
    rate: f64,
    /// The slowest stream's bids, as a share of the mean.
    slowest_share: f64,
}

/// Each stream has its own connection.
fn run_streams<B: Batch + Clone + Sync>(
    bench: &Bench,
    traffic: &Arc<Traffic<B>>,
    url: &str,
    id: &str,
    streams: usize,
) -> Run {
    let clients: Vec<_> = (0..streams).map(|_| bench.connect(url)).collect();
    let started = Instant::now();
    let deadline = started + bench.window;
    let start = |client| {
        bench
            .runtime
            .spawn(traffic.clone().stream(client, id.into(), move || Instant::now() < deadline))
    };
    let tasks: Vec<_> = clients.into_iter().map(start).collect();
    let counts: Vec<_> =
        tasks.into_iter().map(|task| bench.runtime.block_on(task).unwrap()).collect();
    let (bids, least) = (counts.iter().sum(), counts.iter().min().unwrap());
    let slowest_share = (least * streams) as f64 / bids as f64;
    Run { bids, rate: millions_a_second(bids, started), slowest_share }
}

fn plain_rate(bench: &Bench, address: &str, sizes: [usize; 2], streams: usize) -> f64 {
    let started = Instant::now();
    let deadline = started + bench.window;
    let blocks: usize = thread::scope(|scope| {
        let threads: Vec<_> = (0..streams)
            .map(|_| scope.spawn(|| exchange_blocks(address, sizes, deadline)))
            .collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).sum()
    });
    millions_a_second(blocks * BLOCK, started)
}

fn millions_a_second(count: usize, since: Instant) -> f64 {
    count as f64 / since.elapsed().as_secs_f64() / 1e6
}
