//! One call, from admission to its final status.

use std::{sync::Arc, time::Instant};

use bytes::Bytes;
use h2::{RecvStream, server::SendResponse};
use http::Request;
use tokio::sync::Mutex;
use tonic::{Code, Status};

use super::{
    arrivals::Arrivals,
    connection::Admission,
    inbox::{Inbox, memory_for_call},
    outbox::{Broken, Outbox},
};
use crate::server::{Shared, auth::Access, routes::Route, status};

/// Health and reflection requests are a few names at most.
const MAX_OPEN_MESSAGE: usize = 4 << 10;

pub(super) async fn serve(
    request: Request<RecvStream>,
    responder: SendResponse<Bytes>,
    shared: Arc<Shared>,
    admission: Admission,
) {
    let started = Instant::now();
    let route = Route::of(request.uri().path());
    let mut outbox = Outbox::new(responder, shared.limits.stall_timeout);

    // A health watch never ends by itself, so shutdown does not wait for it.
    let lifecycle = &shared.lifecycle;
    let cutoff = if route.access == Access::Open { &lifecycle.closing } else { &lifecycle.expired };
    let cutoff = cutoff.child_token();
    let outcome = tokio::select! {
        biased;
        outcome = answer(request, route, admission, &shared, &mut outbox) => outcome,
        () = cutoff.cancelled() => Ok(Status::unavailable("the server is stopping; retry")),
    };

    let status = outcome.unwrap_or_else(|broken| match broken {
        Broken::Cancelled => Status::cancelled("the client has gone"),
        Broken::Stalled => Status::deadline_exceeded(
            "the client has stopped reading (--stall-timeout); read while you write",
        ),
    });
    // Counting first means that a client who has its status also sees it in the metrics.
    let code = if outbox.is_cancelled() { Code::Cancelled } else { status.code() };
    shared.metrics.count_call(route.method, code, started.elapsed());
    if code == Code::DeadlineExceeded {
        shared.metrics.stalled_streams.inc();
    }
    log(route, code, &status);
    outbox.finish(status::shortened(status));
}

/// Sends all of the response but its final status. The slot and the memory are held until then.
async fn answer(
    request: Request<RecvStream>,
    route: Route,
    admission: Admission,
    shared: &Shared,
    outbox: &mut Outbox,
) -> Result<Status, Broken> {
    let Shared { limits, catalog, .. } = shared;
    let is_open = route.access == Access::Open;
    let admit = async {
        if admission == Admission::OverLimit {
            return Err(busy(limits.max_connections, "connections", "--max-connections"));
        }
        shared.tokens.authorize(route.access, request.headers())?;
        let slots = if is_open { &shared.open_slots } else { &shared.stream_slots };
        let slot = slots
            .try_acquire()
            .map_err(|_| busy(limits.max_streams, "streams", "--max-streams"))?;
        // A full budget must not fail a health check.
        let memory = catalog.budget().reserve(if is_open { 0 } else { memory_for_call(0) }).await?;
        Ok((slot, Arc::new(Mutex::new(memory))))
    };
    let (_slot, memory) = match admit.await {
        Ok(admitted) => admitted,
        Err(refusal) => return Ok(refusal),
    };
    let _open = (!is_open).then(|| shared.metrics.open_streams.enter());

    let max_message = if is_open { MAX_OPEN_MESSAGE } else { limits.max_message_size };
    let (mut head, stream) = request.into_parts();
    head.extensions.insert(memory.clone());
    let arrivals = Arrivals::new(stream);
    let inbox = Inbox::new(
        arrivals.clone(),
        memory.clone(),
        max_message,
        limits.stall_timeout,
        route.may_idle,
    );
    let response = shared.services.call(route, Request::from_parts(head, inbox.into_body()));
    outbox.relay(response, &arrivals).await
}

fn busy(limit: u32, what: &str, option: &str) -> Status {
    Status::unavailable(format!(
        "the server is busy: it has its limit of {limit} {what} ({option}); retry"
    ))
}

/// Only the messages of the server's own faults are logged: others can repeat a client's data.
fn log(route: Route, code: Code, status: &Status) {
    let (method, name) = (route.method, status::name(code));
    match code {
        Code::Ok | Code::Cancelled => tracing::debug!(method, code = name, "call ended"),
        Code::Unavailable if route.access == Access::Open => {
            tracing::debug!(method, code = name, "call ended")
        }
        Code::DataLoss
        | Code::Internal
        | Code::Unavailable
        | Code::DeadlineExceeded
        | Code::ResourceExhausted => {
            tracing::warn!(method, code = name, cause = status.message(), "call failed");
        }
        _ => tracing::info!(method, code = name, "call refused"),
    }
}
