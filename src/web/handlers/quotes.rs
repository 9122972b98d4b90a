//! `POST /v1/instances/{instance}/quotes`: a row for each bid.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::bids::{BidsRequest, QuoteSize, finish_bids};
use crate::{
    catalog::Snapshot,
    jobs::{self, Backend},
    web::{
        call::HttpCall,
        endpoint::HandlerResult,
        media::MediaType,
        rows::{self, RowKind},
        rows_reply::RowsReply,
    },
};

/// A quote for each bid, in the order of the bids.
#[derive(Serialize, ToSchema)]
pub(in crate::web) struct QuotesReply {
    instance_id: String,
    bid_count: u64,
    infeasible_count: u64,
    invalid_count: u64,
    warnings: Vec<String>,
}

pub(in crate::web) async fn answer(call: Arc<HttpCall>) -> HandlerResult {
    let snapshot = call.snapshot().await?;
    call.run_blocking(move |call| quote(call, &snapshot)).await
}

fn quote(call: &HttpCall, snapshot: &Snapshot) -> HandlerResult {
    let instance = snapshot.instance;
    let backend = Backend::local(instance, &snapshot.table);
    let bids = BidsRequest::read(call)?.prepare(call, instance.units)?;
    let change = bids.change.clone();

    let media_type = call.request.media_type;
    if media_type == MediaType::Workbook {
        let QuoteSize { counts, text_bytes } = bids.measure(call, &backend)?;
        call.memory.add_blocking(rows::workbook_bytes(counts.bids as usize, text_bytes))?;
    }

    let mut reply = RowsReply::begin(call, RowKind::Quotes)?;
    let style = rows::style_of(media_type);
    let counts = jobs::quote(&backend, bids.feed(call)?, reply.rows(), style, &call.reporter())?;
    finish_bids(call, counts, change.as_ref())?;
    reply.finish(|| {
        Ok(QuotesReply {
            instance_id: instance.id.to_string(),
            bid_count: counts.bids,
            infeasible_count: counts.infeasible,
            invalid_count: counts.invalid,
            warnings: call.warnings(),
        })
    })
}
