//! `GetPlan` and `GetCostCurve`.

use std::{iter, mem};

use futures_util::StreamExt;
use tonic::Status;

use super::{Replies, Service};
use crate::{
    api::pb,
    catalog::{Error, offload},
    model::{Bid, Terms},
    solver::Layout,
};

/// With the longest names, this many roads take 560 KB.
const ITEMS_PER_RESPONSE: usize = 1000;

impl Service {
    pub(super) async fn plan(
        &self,
        request: pb::GetPlanRequest,
    ) -> Result<Replies<pb::GetPlanResponse>, Status> {
        let snapshot = self.catalog.snapshot(&request.instance.parse()?).await?;
        let bid = Bid::from(request.bid.unwrap_or_default());
        let (id, quote) = (snapshot.instance.id, snapshot.table.quote(&bid));
        drop(snapshot);
        let cost = quote.cost();
        let first = pb::GetPlanResponse {
            instance_id: id.to_string(),
            quote: Some(pb::Quote::new(&bid.company, quote)),
            ..Default::default()
        };
        let Some(cost) = cost else { return Ok(replies(iter::once(first))) };

        let (map, memory) = self.catalog.map(id).await?;
        let (layout, map, memory) =
            offload(move || (Layout::new(&map, cost.airports), map, memory)).await?;
        let layout = layout.map_err(Error::from)?;

        let (mut airport, mut road, mut region) = (0.., 0.., 0..map.rects().len());
        let rest = iter::from_fn(move || {
            let _held = &memory;
            let airports: Vec<_> =
                page(airport.by_ref().map_while(|index| layout.airport(&map, index)), 0);
            let roads: Vec<_> =
                page(road.by_ref().map_while(|index| layout.road(&map, index)), airports.len());
            let regions: Vec<_> =
                page(region.by_ref().map(|index| map.region(index)), airports.len() + roads.len());
            let response = pb::GetPlanResponse { airports, roads, regions, ..Default::default() };
            (response != pb::GetPlanResponse::default()).then_some(response)
        });
        Ok(replies(iter::once(first).chain(rest)))
    }

    pub(super) async fn curve(
        &self,
        request: pb::GetCostCurveRequest,
    ) -> Result<Replies<pb::GetCostCurveResponse>, Status> {
        let cheapest = Terms::new(1, request.max_airports.unwrap_or(i64::MAX))
            .map_err(|cause| Status::invalid_argument(cause.to_string()))?;
        let snapshot = self.catalog.snapshot(&request.instance.parse()?).await?;
        let first = snapshot.table.segment_from(cheapest).ok_or_else(|| {
            Status::failed_precondition(format!(
                "no plan meets max_airports {}; the fewest that will do is {}",
                cheapest.max_airports(),
                snapshot.instance.min_airports
            ))
        })?;

        let mut instance_id = snapshot.instance.id.to_string();
        let mut curve =
            iter::successors(Some(first), move |segment| snapshot.table.segment_after(segment));
        Ok(replies(iter::from_fn(move || {
            let segments: Vec<_> = page(curve.by_ref(), 0);
            let instance_id = mem::take(&mut instance_id);
            (!segments.is_empty()).then_some(pb::GetCostCurveResponse { instance_id, segments })
        })))
    }
}

/// As many of `items` as fit a response that already has `taken`.
fn page<T: Into<M>, M>(items: impl Iterator<Item = T>, taken: usize) -> Vec<M> {
    items.take(ITEMS_PER_RESPONSE - taken).map(Into::into).collect()
}

/// Each response is made only when the client has room for it.
fn replies<T: 'static>(responses: impl Iterator<Item = T> + Send + 'static) -> Replies<T> {
    tokio_stream::iter(responses.map(Ok)).boxed()
}
