//! An instance on a server, asked from blocking code.

use std::sync::mpsc;

use futures_util::stream;
use tokio::runtime::Handle;
use tokio_stream::StreamExt;

use super::{
    batch::{QuotedBatch, TakeBatch},
    error::JobError,
    feed::BidFeed,
};
use crate::{
    client::{Client, DetailedColumns},
    model::{Bid, BidColumns, BidRef, CostCurve, Instance, Plan, RankedBid, Ranking, WarningCode},
};

pub(super) struct RemoteInstance {
    client: Client,
    instance: Instance,
    runtime: Handle,
}

impl RemoteInstance {
    pub fn new(instance: &Instance, client: &Client, runtime: Handle) -> Self {
        let currency = instance.units.as_ref().map_or("", |units| units.currency());
        let client = client.in_currency(currency).patient();
        Self { client, instance: *instance, runtime }
    }

    /// Calls go by the id, so a job stays on one map even if its name is moved meanwhile.
    fn id(&self) -> String {
        self.instance.id.to_string()
    }

    /// Streams the bids to the server, and hands each batch to `emit` with its quotes.
    pub fn quote_all(&self, feed: BidFeed, emit: &mut TakeBatch<'_>) -> Result<(), JobError> {
        // Only the amounts are sent. Each batch waits here for its quotes, and an error of the
        // reader waits behind the batches that were read before it.
        let (waiting_sender, waiting) = mpsc::channel();
        let batches = stream::unfold(feed, |mut feed| async { Some((feed.next().await?, feed)) });
        let instance = self.instance;
        let requests = batches.map_while(move |batch| {
            let bids = batch.as_ref().ok().map(|batch| in_columns(batch.bids()));
            _ = waiting_sender.send(batch);
            Some(DetailedColumns { bids: bids?, instance })
        });

        self.runtime.block_on(async {
            let mut answers = self.client.quote(&self.id(), requests).await?;
            loop {
                let answered = answers.next().await?;
                let batch = waiting.try_recv().ok().transpose()?;
                match batch.zip(answered) {
                    Some((batch, (_, quotes))) => emit(QuotedBatch { batch, quotes })?,
                    None => return Ok(()),
                }
            }
        })
    }

    /// Fills in each leader's price to win, which takes the server's table.
    ///
    /// That price depends only on the two lowest totals, so ranking the leaders again without the
    /// other bids gives it, and keeps their order.
    pub fn set_prices_to_win(&self, leaders: &mut [RankedBid]) -> Result<(), JobError> {
        if leaders.len() < 2 {
            return Ok(());
        }
        let bids = without_companies(leaders.iter().map(|leader| leader.bid.borrowed()));
        for (leader, ranked_again) in leaders.iter_mut().zip(self.rank(&bids)?.ranked) {
            leader.price_to_win = ranked_again.price_to_win;
        }
        Ok(())
    }

    /// Ranks all of a few bids.
    pub fn rank(&self, bids: &[Bid]) -> Result<Ranking, JobError> {
        Ok(self.runtime.block_on(self.client.rank_all(&self.id(), bids))?)
    }

    /// A ranking has the warnings about the map, even if it has no bids.
    pub fn are_regions_apart(&self) -> Result<bool, JobError> {
        let code = WarningCode::RegionsApart.to_string();
        Ok(self.rank(&[])?.warnings.iter().any(|warning| warning.code == code))
    }

    pub fn plan(&self, bid: &Bid) -> Result<Plan, JobError> {
        Ok(self.runtime.block_on(self.client.plan(&self.id(), bid))?)
    }

    pub fn curve(&self, max_airports: Option<i64>, road_price: i64) -> Result<CostCurve, JobError> {
        Ok(self.runtime.block_on(self.client.curve_at(&self.id(), max_airports, road_price))?)
    }
}

fn in_columns<'a>(bids: impl Iterator<Item = BidRef<'a>>) -> BidColumns {
    let mut columns = BidColumns::with_capacity(bids.size_hint().1.unwrap_or(0));
    for bid in bids {
        columns.push_with_road_price(bid.airport_cost, bid.max_airports, bid.road_price);
    }
    columns
}

fn without_companies<'a>(bids: impl Iterator<Item = BidRef<'a>>) -> Vec<Bid> {
    bids.map(|bid| BidRef { company: "", ..bid }.to_bid()).collect()
}
