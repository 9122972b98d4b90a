//! Accepts sockets, up to the limit.

use std::{io, net::SocketAddr, sync::Arc, time::Duration};

use tokio::{
    net::{TcpListener, TcpSocket, TcpStream},
    sync::Semaphore,
    time::{sleep, timeout},
};
use tokio_rustls::TlsAcceptor;
use tracing::Instrument;

use super::connection::{self, Admission};
use crate::{
    api::transport::HANDSHAKE_TIMEOUT,
    server::{SettingError, Shared, tls::Tls},
};

/// This many connections over the limit are kept just long enough to be told why. More are closed.
const OVERFLOW_SLOTS: usize = 32;
const OVERFLOW_TIME: Duration = Duration::from_secs(2);
/// Without a pause, the loop would spin for as long as file descriptors are short.
const ACCEPT_BACKOFF: Duration = Duration::from_millis(100);

pub(in crate::server) fn bind(
    option: &str,
    address: SocketAddr,
) -> Result<TcpListener, SettingError> {
    let listen = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        #[cfg(unix)]
        socket.set_reuseaddr(true)?;
        socket.bind(address)?;
        socket.listen(1024)
    };
    listen().map_err(|error| SettingError::new(format!("{option} {address}"), error))
}

pub(in crate::server) async fn next_socket(listener: &TcpListener) -> (TcpStream, SocketAddr) {
    loop {
        match listener.accept().await {
            Ok(accepted) => return accepted,
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                sleep(ACCEPT_BACKOFF).await;
            }
        }
    }
}

/// Runs until the server starts closing.
pub(in crate::server) async fn accept(
    listener: TcpListener,
    tls: Option<Tls>,
    shared: Arc<Shared>,
) {
    let slots = Arc::new(Semaphore::new(shared.limits.max_connections as usize));
    let overflow = Arc::new(Semaphore::new(OVERFLOW_SLOTS));
    let lifecycle = &shared.lifecycle;
    while let Some((socket, peer)) =
        lifecycle.closing.run_until_cancelled(next_socket(&listener)).await
    {
        let span = tracing::info_span!("connection", %peer);
        let serve = |admission| {
            serve(socket, tls.as_ref().map(Tls::acceptor), shared.clone(), admission)
                .instrument(span)
        };
        if let Ok(slot) = slots.clone().try_acquire_owned() {
            let (served, open) =
                (serve(Admission::Admitted), shared.metrics.open_connections.enter());
            lifecycle.connections.spawn(async move { (served.await, drop(slot), drop(open)) });
            continue;
        }
        shared.metrics.refused_connections.inc();
        if let Ok(slot) = overflow.clone().try_acquire_owned() {
            let served = timeout(OVERFLOW_TIME, serve(Admission::OverLimit));
            tokio::spawn(async move { (served.await, drop(slot)) });
        }
    }
}

async fn serve(
    socket: TcpStream,
    tls: Option<TlsAcceptor>,
    shared: Arc<Shared>,
    admission: Admission,
) {
    let served = async {
        socket.set_nodelay(true)?;
        let Some(tls) = tls else { return connection::serve(socket, shared, admission).await };
        let handshake = timeout(HANDSHAKE_TIMEOUT, tls.accept(socket));
        match shared.lifecycle.closing.run_until_cancelled(handshake).await {
            Some(socket) => connection::serve(socket??, shared, admission).await,
            None => Ok(()),
        }
    };
    if let Err(error) = served.await {
        tracing::debug!(%error, "the connection failed");
    }
}
