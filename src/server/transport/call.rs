//! One call, from admission to its final status.

use std::sync::Arc;

use bytes::Bytes;
use h2::{RecvStream, server::SendResponse};
use http::Request;
use tonic::{Code, Status};

use super::{
    arrivals::Arrivals,
    inbox::Inbox,
    outbox::{Broken, Outbox},
};
use crate::server::{
    admission::{CallRecord, Permit},
    auth::Access,
    routes::{Route, Services},
    shared::Shared,
    status,
};

/// Health and reflection requests are a few names at most.
const MAX_OPEN_MESSAGE: usize = 4 << 10;

pub(super) async fn serve(
    request: Request<RecvStream>,
    responder: SendResponse<Bytes>,
    shared: Arc<Shared>,
    services: Arc<Services>,
    is_over_limit: bool,
) {
    let route = Route::of(request.uri().path());
    let record = CallRecord::start(&shared, route.method, route.access);
    let mut outbox = Outbox::new(responder, shared.limits.stall_timeout);

    let outcome = tokio::select! {
        biased;
        outcome = answer(request, route, is_over_limit, &shared, &services, &mut outbox) => outcome,
        status = shared.lifecycle.cutoff(route.access) => Ok(status),
    };
    let status = match outcome {
        _ if outbox.is_cancelled() => Status::cancelled("the client has gone"),
        Ok(status) => status,
        Err(Broken::Cancelled) => Status::cancelled("the client has gone"),
        Err(Broken::Stalled) => Status::deadline_exceeded(
            "the client has stopped reading (--stall-timeout); read while you write",
        ),
    };
    if status.code() == Code::DeadlineExceeded {
        shared.metrics.stalled_streams.inc();
    }
    record.finish(&status);
    outbox.finish(status::shortened(status));
}

/// Sends all of the response but its final status. The slot and the memory are held until then.
async fn answer(
    request: Request<RecvStream>,
    route: Route,
    is_over_limit: bool,
    shared: &Shared,
    services: &Services,
    outbox: &mut Outbox,
) -> Result<Status, Broken> {
    let limits = &shared.limits;
    let (mut head, stream) = request.into_parts();
    let permit = match Permit::acquire(shared, route.access, &head.headers, is_over_limit).await {
        Ok(permit) => permit,
        Err(refusal) => return Ok(refusal),
    };
    let Some(handler) = services.handler_of(route) else {
        return Ok(Status::unimplemented("this server has no such call"));
    };

    let is_open = route.access == Access::Open;
    let max_message = if is_open { MAX_OPEN_MESSAGE } else { limits.max_message_size };
    head.extensions.insert(permit.memory.clone());
    let arrivals = Arrivals::new(stream);
    let inbox = Inbox::new(
        arrivals.clone(),
        permit.memory.clone(),
        max_message,
        limits.stall_timeout,
        route.may_idle,
    );
    let response = handler(Request::from_parts(head, inbox.into_body()));
    outbox.relay(response, &arrivals).await
}
