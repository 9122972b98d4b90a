//! One HTTP/2 connection: its settings, its calls, and the three ways that it is ended.

use std::{io, pin::pin, sync::Arc, time::Duration};

use bytes::Bytes;
use h2::{Ping, PingPong, server::Connection};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    time::{interval, sleep, timeout},
};
use tracing::Instrument;

use super::call;
use crate::{
    api::transport::{
        CONNECTION_WINDOW, HANDSHAKE_TIMEOUT, MAX_FRAME, PING_INTERVAL, STREAM_WINDOW,
    },
    server::{listener::Accepted, memory::SEND_BUFFER, routes::Services, shared::Shared},
};

/// How long a stopping server waits for a client without calls to answer its goodbye.
const GOODBYE_TIME: Duration = Duration::from_millis(500);

fn settings(max_streams: u32) -> h2::server::Builder {
    // At HTTP/2's own limit a client queues its call in silence. So that limit lies beyond ours,
    // at which the call is refused with a reason.
    let streams = max_streams + 64;
    let mut builder = h2::server::Builder::new();
    builder
        .initial_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_frame_size(MAX_FRAME)
        .max_send_buffer_size(SEND_BUFFER)
        .max_header_list_size(16 << 10)
        .max_concurrent_streams(streams)
        // A client may honestly cancel all of its calls at once, or have them all refused.
        .max_pending_accept_reset_streams(streams.max(1024) as usize)
        .max_concurrent_reset_streams(streams.max(1024) as usize)
        .max_local_error_reset_streams(Some(streams.max(1024) as usize));
    builder
}

pub(in crate::server) async fn serve(
    Accepted { mut socket, is_over_limit }: Accepted,
    shared: Arc<Shared>,
    services: Arc<Services>,
) -> io::Result<()> {
    let handshake = settings(shared.limits.max_streams).handshake(&mut socket);
    let handshake = timeout(HANDSHAKE_TIMEOUT, handshake);
    let Some(connection) = shared.lifecycle.closing.run_until_cancelled(handshake).await else {
        return Ok(());
    };
    let linger =
        accept_calls(connection?.map_err(io::Error::other)?, &shared, &services, is_over_limit)
            .await?;
    // The last answers may still be on their way. If the socket were closed, the client's next
    // window update would reset it and lose them, so the client closes first.
    _ = timeout(linger, tokio::io::copy(&mut socket, &mut tokio::io::sink())).await;
    Ok(())
}

/// Returns, after the last call, how long to wait for the client to close its end.
async fn accept_calls(
    mut connection: Connection<impl AsyncRead + AsyncWrite + Unpin, Bytes>,
    shared: &Arc<Shared>,
    services: &Arc<Services>,
    is_over_limit: bool,
) -> io::Result<Duration> {
    let mut closing = pin!(shared.lifecycle.closing.child_token().cancelled_owned());
    let mut age = pin!(sleep(shared.limits.jittered_connection_age()));
    let mut silence = pin!(peer_is_gone(connection.ping_pong(), shared.limits.stall_timeout));
    let mut ticks = interval(GOODBYE_TIME);
    let (mut is_old, mut is_closing, mut was_idle) = (false, false, false);
    loop {
        tokio::select! {
            biased;
            () = &mut age, if !is_old => {
                // Open streams go on for as long as they like; new ones go to a new connection.
                connection.graceful_shutdown();
                is_old = true;
            }
            () = &mut closing, if !is_closing => {
                connection.graceful_shutdown();
                ticks.reset_immediately();
                is_closing = true;
            }
            () = &mut silence => return Err(io::Error::new(io::ErrorKind::TimedOut, "a ping went unanswered")),
            // A client that is not polling its channel would never complete the goodbye.
            _ = ticks.tick(), if is_closing => {
                let is_idle = !connection.has_streams();
                if std::mem::replace(&mut was_idle, is_idle) && is_idle {
                    return Ok(GOODBYE_TIME);
                }
            }
            call = connection.accept() => {
                let Some(call) = call else { return Ok(shared.limits.stall_timeout) };
                let (request, responder) = call.map_err(io::Error::other)?;
                tokio::spawn(call::serve(request, responder, shared.clone(), services.clone(), is_over_limit).in_current_span());
                was_idle = false;
            }
        }
    }
}

/// Resolves when a ping goes unanswered for `patience`. A connection that has failed outright
/// says so itself.
async fn peer_is_gone(pings: Option<PingPong>, patience: Duration) {
    if let Some(mut pings) = pings {
        loop {
            sleep(PING_INTERVAL).await;
            match timeout(patience.max(PING_INTERVAL), pings.ping(Ping::opaque())).await {
                Ok(Ok(_)) => {}
                Ok(Err(_)) => break,
                Err(_) => return,
            }
        }
    }
    std::future::pending().await
}
