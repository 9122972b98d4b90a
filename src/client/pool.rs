//! A connection to each address that the server's name resolves to, taken in turn.

use std::{
    net::SocketAddr,
    sync::atomic::{AtomicBool, Ordering},
    time::{Duration, Instant},
};

use http::Uri;
use tokio::{net::lookup_host, sync::Mutex};
use tonic::{
    Request, Status,
    metadata::AsciiMetadataValue,
    service::{Interceptor, interceptor::InterceptedService},
    transport::{Channel, ClientTlsConfig, Endpoint},
};

use super::{Error, ErrorKind, backoff::random, error::root};
use crate::api::{
    pb::quote_service_client::QuoteServiceClient,
    transport::{CONNECTION_WINDOW, MAX_FRAME, PING_INTERVAL},
};

/// How soon new replicas are found.
const RESOLVE_EVERY: Duration = Duration::from_secs(30);
/// Short, since a pod that has gone often just says nothing, and the next may be fine.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// Half of this holds the answers to all bids in flight, so none waits for a window update. A proxy
/// may queue that update behind bids which the server will not take until its answers are read.
const ANSWER_WINDOW: u32 = 16 << 20;

pub(super) type Stub = QuoteServiceClient<InterceptedService<Channel, Bearer>>;

#[derive(Clone)]
pub(super) struct Bearer(pub Option<AsciiMetadataValue>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(value) = &self.0 {
            request.metadata_mut().insert("authorization", value.clone());
        }
        Ok(request)
    }
}

pub(super) struct Target {
    pub uri: Uri,
    pub host: String,
    pub port: u16,
    pub tls: Option<ClientTlsConfig>,
}

pub(super) struct Pool {
    server: String,
    bearer: Bearer,
    source: Source,
    distrusted: AtomicBool,
}

enum Source {
    Fixed(Channel),
    Resolving(Box<Target>, Mutex<Replicas>),
}

struct Replicas {
    /// Each is connected when its first turn comes.
    channels: Vec<(SocketAddr, Option<Channel>)>,
    resolved: Instant,
    turn: usize,
}

impl Pool {
    pub fn resolving(server: String, target: Target, bearer: Bearer) -> Self {
        // A random first turn spreads even clients that make one call each.
        let replicas = Replicas { channels: Vec::new(), resolved: Instant::now(), turn: random() };
        let source = Source::Resolving(Box::new(target), Mutex::new(replicas));
        Self { server, bearer, source, distrusted: AtomicBool::new(false) }
    }

    pub fn fixed(server: &str, channel: Channel) -> Self {
        Self {
            server: server.into(),
            bearer: Bearer(None),
            source: Source::Fixed(channel),
            distrusted: AtomicBool::new(false),
        }
    }

    pub fn server(&self) -> &str {
        &self.server
    }

    /// Makes the next call resolve the name and connect afresh. Calls under way go on.
    pub fn distrust(&self) {
        self.distrusted.store(true, Ordering::Relaxed);
    }

    pub async fn stub(&self) -> Result<Stub, Error> {
        let channel = match &self.source {
            Source::Fixed(channel) => channel.clone(),
            Source::Resolving(target, replicas) => {
                self.next_channel(target, &mut *replicas.lock().await).await?
            }
        };
        Ok(QuoteServiceClient::with_interceptor(channel, self.bearer.clone()))
    }

    async fn next_channel(
        &self,
        target: &Target,
        replicas: &mut Replicas,
    ) -> Result<Channel, Error> {
        if self.distrusted.swap(false, Ordering::Relaxed) {
            replicas.channels.clear();
        }
        if replicas.channels.is_empty() || replicas.resolved.elapsed() > RESOLVE_EVERY {
            match lookup_host((target.host.as_str(), target.port)).await {
                Ok(addresses) => replicas.update(addresses.collect()),
                Err(error) if replicas.channels.is_empty() => {
                    return Err(Error::unreachable(&self.server, error));
                }
                Err(_) => replicas.resolved = Instant::now(),
            }
        }

        let mut failures = Vec::new();
        replicas.turn = replicas.turn.wrapping_add(1);
        while let Some(index) = replicas.turn.checked_rem(replicas.channels.len()) {
            let (address, slot) = &mut replicas.channels[index];
            if let Some(channel) = slot {
                return Ok(channel.clone());
            }
            match self.endpoint(target, *address)?.connect().await {
                Ok(channel) => return Ok(slot.insert(channel).clone()),
                Err(error) => failures.push(root(&error).to_string()),
            }
            replicas.channels.remove(index);
        }
        // Of `localhost`'s two addresses, one may just refuse while the other has more to say.
        failures.sort();
        failures.dedup();
        Err(Error::unreachable(&self.server, failures.join("; ")))
    }

    fn endpoint(&self, target: &Target, address: SocketAddr) -> Result<Endpoint, Error> {
        let bad_option = |error: tonic::transport::Error| {
            Error::new(
                ErrorKind::InvalidArgument,
                format!("cannot set up TLS for {}: {}", self.server, root(&error)),
            )
        };
        let scheme = if target.tls.is_some() { "https" } else { "http" };
        let endpoint = with_windows(
            Endpoint::from_shared(format!("{scheme}://{address}")).map_err(bad_option)?,
        )
        .origin(target.uri.clone())
        .tcp_nodelay(true)
        .connect_timeout(CONNECT_TIMEOUT)
        .http2_keep_alive_interval(PING_INTERVAL)
        .keep_alive_timeout(PING_INTERVAL);
        match &target.tls {
            Some(tls) => {
                endpoint.tls_config(tls.clone().timeout(CONNECT_TIMEOUT)).map_err(bad_option)
            }
            None => Ok(endpoint),
        }
    }
}

impl Replicas {
    fn update(&mut self, mut addresses: Vec<SocketAddr>) {
        addresses.sort_unstable();
        addresses.dedup();
        let channel_to =
            |address| self.channels.iter().find(|(known, _)| *known == address)?.1.clone();
        self.channels =
            addresses.into_iter().map(|address| (address, channel_to(address))).collect();
        self.resolved = Instant::now();
    }
}

pub(super) fn with_windows(endpoint: Endpoint) -> Endpoint {
    endpoint
        .initial_stream_window_size(ANSWER_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .http2_adaptive_window(false)
        .max_frame_size(MAX_FRAME)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tokio::{io::copy_bidirectional, net::TcpListener};

    use super::*;
    use crate::{
        client::{Client, LoadOptions},
        model::{Map, Town},
        server::InProcess,
    };

    /// A server on a port, and a client of its own. No store is shared, so each shows its calls.
    async fn replica() -> (SocketAddr, Client) {
        let server = InProcess::start().await.unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (address, behind_port) = (listener.local_addr().unwrap(), server.clone());
        tokio::spawn(async move {
            while let Ok((mut socket, _)) = listener.accept().await {
                let mut connection = behind_port.connect();
                tokio::spawn(async move { copy_bidirectional(&mut socket, &mut connection).await });
            }
        });
        (address, Client::in_memory(move || server.connect()))
    }

    #[tokio::test]
    async fn calls_take_turns_among_the_addresses_that_answer() {
        let replicas = [replica().await, replica().await, replica().await];
        // Bound and not listening, so it refuses connections and nobody else can take the port.
        let gone = tokio::net::TcpSocket::new_v4().unwrap();
        gone.bind("127.0.0.1:0".parse().unwrap()).unwrap();

        let uri = Uri::from_static("http://replicas");
        let target = Target { uri, host: "127.0.0.1".into(), port: 0, tls: None };
        let pool = Pool::resolving("replicas".into(), target, Bearer(None));
        let Source::Resolving(_, known) = &pool.source else { unreachable!() };
        let addresses = replicas.iter().map(|(address, _)| *address);
        known.lock().await.update(addresses.chain(gone.local_addr()).collect());
        // One round finds out which address is gone.
        for _ in 0..4 {
            pool.stub().await.unwrap();
        }

        let client =
            Client { pool: Arc::new(pool), retry_for: Duration::ZERO, currency: Arc::default() };
        for x in 0..12 {
            let mut map = Map::new();
            map.add_town(&Town::new(x, 0));
            client.load(&map, &LoadOptions::new()).await.unwrap();
        }
        for (_, replica) in &replicas {
            assert_eq!(replica.list().await.unwrap().len(), 4);
        }
    }
}
