//! One connection, in HTTP/1.1 or HTTP/2, and the ways in which it ends.

use std::{convert::Infallible, io, pin::pin, sync::Arc, time::Duration};

use futures_util::FutureExt;
use hyper::service::service_fn;
use hyper_util::{
    rt::{TokioExecutor, TokioIo},
    server::conn::auto,
};
use tokio::time::sleep;
use tracing::Instrument;

use super::{
    activity::Activity,
    dispatch::{Peer, Site},
};
use crate::server::Accepted;

/// How long a connection that has been asked to close may stay open without a request.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(1);
/// What a connection may buffer in each direction. In HTTP/1.1 this also limits a request's headers.
const CONNECTION_BUFFER_BYTES: usize = 128 << 10;
/// HTTP/2's limit on a request's headers. A proxy that signs users in adds large cookies.
const MAX_HEADER_LIST_BYTES: u32 = 32 << 10;
/// A client queues any further requests until one of these has ended.
const MAX_REQUESTS_AT_ONCE: u32 = 32;

pub(super) async fn serve(accepted: Accepted, site: Arc<Site>) -> io::Result<()> {
    let shared = site.state.shared.clone();
    let activity = Activity::default();
    let peer = Peer {
        local_ip: accepted.local_ip,
        is_over_limit: accepted.is_over_limit,
        activity: activity.clone(),
    };
    let span = tracing::Span::current();
    let service = service_fn(move |request| {
        let response = site.clone().answer(request, peer.clone());
        response.instrument(span.clone()).map(Ok::<_, Infallible>).boxed()
    });

    let mut builder = auto::Builder::new(TokioExecutor::new());
    builder.http1().max_buf_size(CONNECTION_BUFFER_BYTES);
    builder
        .http2()
        .max_send_buf_size(CONNECTION_BUFFER_BYTES)
        .max_header_list_size(MAX_HEADER_LIST_BYTES)
        .max_concurrent_streams(MAX_REQUESTS_AT_ONCE);
    let mut connection = pin!(builder.serve_connection(TokioIo::new(accepted.socket), service));

    // A request counts only once its headers are whole, so the idle timeout also ends a client
    // that sends them slowly or never.
    let mut idle = pin!(activity.idle_for(shared.limits.stall_timeout));
    let mut age = pin!(sleep(shared.limits.jittered_connection_age()));
    let mut is_old = false;
    loop {
        tokio::select! {
            ended = &mut connection => return ended.map_err(io::Error::other),
            () = &mut age, if !is_old => {
                // Open requests go on for as long as they need; new ones go to a new connection.
                connection.as_mut().graceful_shutdown();
                is_old = true;
            }
            () = &mut idle => break,
            () = shared.lifecycle.closing.cancelled() => break,
        }
    }

    connection.as_mut().graceful_shutdown();
    tokio::select! {
        ended = connection => ended.map_err(io::Error::other),
        () = activity.idle_for(CLOSE_TIMEOUT) => Ok(()),
    }
}
