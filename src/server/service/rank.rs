//! `RankBids`.

use tonic::{Status, Streaming};

use super::{Service, pinned::Pinned};
use crate::{
    api::{Encoded, pb},
    model::{BadReference, DEFAULT_TOP, MAX_TOP},
    server::metrics::Tally,
    solver::Leaderboard,
};

/// After this many bids, other calls get a turn on the worker.
const BIDS_PER_TURN: u64 = 8192;

impl Service {
    pub(super) async fn rank(
        &self,
        mut requests: Streaming<Encoded<pb::RankBidsRequest>>,
    ) -> Result<pb::RankBidsResponse, Status> {
        let (first, mut rows) = requests.message().await?.ok_or(BadReference::Missing)?.open()?;
        let top = match u32::try_from(first.top) {
            Ok(0) => DEFAULT_TOP,
            Ok(top @ ..=MAX_TOP) => top,
            _ => {
                let message = format!("`top` is {}; it must be from 1 to {MAX_TOP}", first.top);
                return Err(Status::invalid_argument(message));
            }
        };
        let pinned = Pinned::new(&self.catalog, first.instance, &first.currency).await?;
        let table = pinned.table();
        let _memory = self.catalog.budget().reserve(Leaderboard::max_bytes(top as usize)).await?;
        let mut leaderboard = Leaderboard::new(top as usize);

        loop {
            self.limits.check_bids(rows.len())?;
            while rows.len() > 0 {
                let mut tally = Tally::default();
                rows.drain_while(|bids| {
                    table.quote_each(bids.iter().copied(), |bid, quote| {
                        tally.quote(&quote);
                        leaderboard.add(bid, quote);
                    });
                    tally.bids < BIDS_PER_TURN
                })?;
                self.bids.add(tally);
                if rows.len() > 0 {
                    tokio::task::yield_now().await;
                }
            }
            tokio::task::coop::consume_budget().await;

            let Some(request) = requests.message().await? else {
                let ranking = leaderboard.finish(pinned.id(), Some(table));
                return Ok(pb::RankBidsResponse::new(ranking, pinned.road_cost_field()));
            };
            let later;
            (later, rows) = request.open()?;
            pinned.confirm(&later.instance, &later.currency)?;
            if later.top != 0 && later.top != top as i32 {
                return Err(Status::invalid_argument(format!(
                    "this stream's first request set `top` to {top}"
                )));
            }
        }
    }
}
