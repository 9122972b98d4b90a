//! Rankings, plans and cost curves.

use futures_util::{StreamExt, stream};
use tokio_stream::Stream;

use super::{CALL_PATIENCE, Client, Error, batch::ROWS_PER_REQUEST};
use crate::{
    api::{BadReply, Encoded, pb},
    model::{Bid, CostCurve, Plan, Ranking},
};

type RankRequest = Encoded<pb::RankBidsRequest>;

impl Client {
    /// Keeps the `top` cheapest of all the bids in `batches`: 10 if it is 0, and at most 10,000.
    ///
    /// The bids are not kept, so a call that is cut off fails and must be made again.
    pub async fn rank(
        &self,
        instance: &str,
        top: u32,
        batches: impl Stream<Item = Vec<Bid>> + Send + 'static,
    ) -> Result<Ranking, Error> {
        let opening = RankRequest::opening(instance, top.try_into().unwrap_or(i32::MAX));
        let rows = batches.flat_map(|bids| {
            stream::iter(bids.chunks(ROWS_PER_REQUEST).map(RankRequest::rows).collect::<Vec<_>>())
        });
        let requests = stream::iter([opening]).chain(rows).boxed();
        self.call_once(|mut stub| async move {
            Ok(stub.rank_bids(requests).await?.into_inner().try_into()?)
        })
        .await
    }

    /// What to build for one bid.
    pub async fn plan(&self, instance: &str, bid: &Bid) -> Result<Plan, Error> {
        self.call(CALL_PATIENCE, |mut stub| async move {
            let request =
                pb::GetPlanRequest { instance: instance.into(), bid: Some(bid.clone().into()) };
            let mut responses = stub.get_plan(request).await?.into_inner();
            let mut first = responses.message().await?.ok_or(BadReply::Missing("quote"))?;
            let mut plan = Plan {
                instance_id: first.instance_id.parse().map_err(BadReply::from)?,
                quote: first.quote.take().and_then(|quote| quote.outcome).try_into()?,
                airports: Vec::new(),
                roads: Vec::new(),
                regions: Vec::new(),
            };
            let mut next = Some(first);
            while let Some(part) = next {
                plan.airports.extend(part.airports.into_iter().map(Into::into));
                plan.regions.extend(part.regions.into_iter().map(Into::into));
                for road in part.roads {
                    plan.roads.push(road.try_into()?);
                }
                next = responses.message().await?;
            }
            Ok(plan)
        })
        .await
    }

    /// The total as a function of the price of an airport, with or without a cap.
    pub async fn curve(
        &self,
        instance: &str,
        max_airports: Option<i64>,
    ) -> Result<CostCurve, Error> {
        self.call(CALL_PATIENCE, |mut stub| async move {
            let request = pb::GetCostCurveRequest { instance: instance.into(), max_airports };
            let mut responses = stub.get_cost_curve(request).await?.into_inner();
            let first = responses.message().await?.ok_or(BadReply::Missing("segments"))?;
            let instance_id = first.instance_id.parse().map_err(BadReply::from)?;
            let (mut segments, mut next) = (Vec::new(), Some(first));
            while let Some(part) = next {
                for segment in part.segments {
                    segments.push(segment.try_into()?);
                }
                next = responses.message().await?;
            }
            Ok(CostCurve { instance_id, segments })
        })
        .await
    }
}
