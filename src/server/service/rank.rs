//! `RankBids`.

use tokio::task;
use tonic::{Status, Streaming};

use super::{Service, pinned::Pinned};
use crate::{
    api::{Encoded, EncodedRows, pb},
    model::{BadReference, DEFAULT_TOP, MAX_TOP},
    server::metrics::Tally,
    solver::{Leaderboard, Table},
};

/// How many rows are decoded at a time.
const ROWS_PER_DECODING: usize = 256;
/// After this many bids, other calls get a turn on the worker.
const BIDS_PER_TURN: u64 = 8192;

impl Service {
    pub(super) async fn rank(
        &self,
        mut requests: Streaming<Encoded<pb::RankBidsRequest>>,
    ) -> Result<pb::RankBidsResponse, Status> {
        let first = requests.message().await?.ok_or(BadReference::Missing)?.parse()?;
        let top = checked_top(first.top)?;
        let pinned = Pinned::new(&self.catalog, &first.instance, &first.currency).await?;
        let _memory = self.catalog.budget().reserve(Leaderboard::max_bytes(top as usize)).await?;
        let mut leaderboard = Leaderboard::new(top as usize);

        self.enter_bids(first.rows, pinned.table(), &mut leaderboard).await?;
        while let Some(message) = requests.message().await? {
            let request = message.parse()?;
            pinned.confirm(&request.instance, &request.currency)?;
            if request.top != 0 && request.top != top as i32 {
                let problem = format!("this stream's first request set `top` to {top}");
                return Err(Status::invalid_argument(problem));
            }
            self.enter_bids(request.rows, pinned.table(), &mut leaderboard).await?;
        }

        let ranking = leaderboard.finish(pinned.id(), Some(pinned.table()));
        Ok(pb::RankBidsResponse::new(ranking, pinned.road_cost_on_wire()))
    }

    /// Quotes the bids of one request, and enters them on the leaderboard.
    async fn enter_bids(
        &self,
        mut rows: EncodedRows,
        table: &Table,
        leaderboard: &mut Leaderboard,
    ) -> Result<(), Status> {
        self.limits.check_bids(rows.len())?;
        while rows.len() > 0 {
            let mut tally = Tally::default();
            while rows.len() > 0 && tally.bids < BIDS_PER_TURN {
                table.quote_each(rows.take(ROWS_PER_DECODING)?, |bid, quote| {
                    tally.quote(&quote);
                    leaderboard.add(bid, quote);
                });
            }
            self.bid_counters.add(tally);
            if rows.len() > 0 {
                task::yield_now().await;
            }
        }
        // A long run of small requests must let other calls have their turn as well.
        task::coop::consume_budget().await;
        Ok(())
    }
}

fn checked_top(top: i32) -> Result<u32, Status> {
    match u32::try_from(top) {
        Ok(0) => Ok(DEFAULT_TOP),
        Ok(top @ ..=MAX_TOP) => Ok(top),
        _ => {
            Err(Status::invalid_argument(format!("`top` is {top}; it must be from 1 to {MAX_TOP}")))
        }
    }
}
