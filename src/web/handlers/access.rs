//! `GET /v1/access`: lets the page ask for a token before anything fails.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    server::Access,
    web::{call::HttpCall, endpoint::HandlerResult, reply::HttpReply},
};

/// What the caller may do on this server.
#[derive(Serialize, ToSchema)]
pub(in crate::web) struct AccessReply {
    /// Whether the server has tokens.
    token_needed: bool,
    /// Whether the caller may list instances, quote, rank, and get plans and curves.
    may_read: bool,
    /// Whether the caller may also load and delete.
    may_load: bool,
    /// The largest body that the server takes.
    max_body_bytes: usize,
    /// The server's version.
    version: &'static str,
}

pub(in crate::web) async fn answer(call: Arc<HttpCall>) -> HandlerResult {
    let tokens = &call.shared().tokens;
    let is_granted = |access| tokens.authorize(access, &call.request.headers).is_ok();
    Ok(HttpReply::json(&AccessReply {
        token_needed: tokens.are_required(),
        may_read: is_granted(Access::Read),
        may_load: is_granted(Access::Write),
        max_body_bytes: call.site.settings.max_http_body,
        version: env!("CARGO_PKG_VERSION"),
    }))
}
