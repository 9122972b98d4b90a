//! A workload's bids in each form that a stream can carry, with the totals that they must get.

use std::sync::Arc;

use prost::Message;
use spanquote::{
    client::{Batch, Client},
    model::{Bid, BidColumns, INFEASIBLE, Quote, Units},
};

use crate::{
    peers::made_up_quote,
    support::{SAMPLE_ID, pb},
    workload::{COLUMN_BATCH, Workload, bid_multiplier},
};

/// gRPC's prefix on every message.
const PREFIX_BYTES: usize = 5;
const CURRENCY: &str = "EUR";
/// In cents for a kilometre. A metre then costs a cent, so the baseline's totals still hold.
const ROAD_PRICE: i64 = 1000;

#[derive(Clone)]
pub struct Traffic<B: Batch> {
    batches: Arc<[B]>,
    totals: Arc<[i64]>,
    currency: &'static str,
    agree: fn(&[B::Answer], &[i64]) -> bool,
    /// The bytes of [`COLUMN_BATCH`] bids, and of their answers.
    pub block_bytes: [usize; 2],
}

pub fn columns(workload: &Workload) -> Traffic<BidColumns> {
    Traffic {
        batches: workload.columns().into(),
        totals: workload.totals.as_slice().into(),
        currency: "",
        agree: |answers, totals| answers == totals,
        block_bytes: [16 * COLUMN_BATCH, 8 * COLUMN_BATCH],
    }
}

/// The units of the instance that [`columns_with_road_prices`] is sent to.
pub fn units() -> Units {
    Units::new("km", 3, CURRENCY, 2).unwrap()
}

pub fn columns_with_road_prices(workload: &Workload) -> Traffic<BidColumns> {
    let mut batches = vec![BidColumns::default(); workload.bids.len().div_ceil(COLUMN_BATCH)];
    for (index, &(price, cap)) in workload.bids.iter().enumerate() {
        let multiplier = bid_multiplier(index);
        let batch = &mut batches[index / COLUMN_BATCH];
        batch.push_with_road_price(price * multiplier, cap, ROAD_PRICE * multiplier);
    }
    Traffic {
        batches: batches.into(),
        totals: workload.multiplied_totals().into(),
        currency: CURRENCY,
        block_bytes: [24 * COLUMN_BATCH, 8 * COLUMN_BATCH],
        ..columns(workload)
    }
}

pub fn rows(workload: &Workload, per_message: usize) -> Traffic<Vec<Bid>> {
    let numbered = workload.bids.iter().enumerate();
    let bids: Vec<_> = numbered
        .map(|(n, &(price, cap))| Bid::new(price, cap).by(format!("company {n}")))
        .collect();
    let agree = |quotes: &[Quote], totals: &[i64]| {
        let answers = quotes.iter().map(|quote| quote.cost().map_or(INFEASIBLE, |cost| cost.total));
        answers.eq(totals.iter().copied())
    };
    Traffic {
        batches: bids.chunks(per_message).map(<[Bid]>::to_vec).collect(),
        totals: workload.totals.as_slice().into(),
        currency: "",
        agree,
        block_bytes: bytes_of_rows(&bids, per_message),
    }
}

fn bytes_of_rows(bids: &[Bid], per_message: usize) -> [usize; 2] {
    let on_the_wire = |bid: &Bid| pb::Bid {
        company: bid.company.clone(),
        airport_cost: bid.airport_cost,
        max_airports: bid.max_airports,
        ..Default::default()
    };
    let block: Vec<_> = bids.iter().cycle().take(COLUMN_BATCH).map(on_the_wire).collect();
    let mut request_bytes = 0;
    let mut response_bytes = 0;
    for bids in block.chunks(per_message) {
        let quotes = bids.iter().cloned().map(made_up_quote).collect();
        let request = pb::QuoteStreamRequest { bids: bids.to_vec(), ..Default::default() };
        let response =
            pb::QuoteStreamResponse { first_index: 1 << 18, quotes, ..Default::default() };
        request_bytes += PREFIX_BYTES + request.encoded_len();
        response_bytes += PREFIX_BYTES + response.encoded_len();
    }
    [request_bytes, response_bytes]
}

impl<B: Batch<Answer: Clone> + Clone + Sync> Traffic<B> {
    /// Sends the bids round and round while `go_on`, and counts the answers.
    pub async fn stream(
        self,
        client: Client,
        id: String,
        go_on: impl Fn() -> bool + Send + 'static,
    ) -> usize {
        let source = self.batches.clone();
        let positions = (0..).take_while(move |&sent| sent == 0 || go_on());
        let batches = tokio_stream::iter(positions.map(move |n| source[n % source.len()].clone()));
        // Bare tonic answers for the sample, with made-up totals and no units.
        let is_real = id != SAMPLE_ID;
        let client = client.in_currency(if is_real { self.currency } else { "" });
        let mut answers = client.quote(&id, batches).await.unwrap();
        let mut answered = 0;
        while let Some((_, quotes)) = answers.next().await.unwrap() {
            let expected = &self.totals[answered % self.totals.len()..][..quotes.len()];
            assert!((self.agree)(&quotes, expected) || !is_real, "a total is not the baseline's");
            answered += quotes.len();
        }
        answered
    }
}
