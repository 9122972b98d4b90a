//! The options of a client.

use std::{sync::Arc, time::Duration};

use http::Uri;
use hyper_util::rt::TokioIo;
use tokio::io::DuplexStream;
use tonic::{
    metadata::AsciiMetadataValue,
    transport::{Certificate, ClientTlsConfig, Endpoint, Identity},
};

use super::{
    Client, Error, ErrorKind,
    pool::{self, Bearer, Pool, Target},
};

/// Options for a [`Client`].
#[derive(Clone)]
#[must_use]
pub struct Builder {
    server: String,
    token: Option<String>,
    ca: Option<Certificate>,
    identity: Option<Identity>,
    retry_for: Duration,
}

impl Builder {
    pub(super) fn new(server: &str) -> Self {
        Self {
            server: server.to_owned(),
            token: None,
            ca: None,
            identity: None,
            retry_for: Duration::from_secs(30),
        }
    }

    /// Sends this bearer token with every call.
    pub fn token(self, token: impl Into<String>) -> Self {
        Self { token: Some(token.into()), ..self }
    }

    /// Trusts these CA certificates for an `https://` server, in place of the system's.
    pub fn ca_pem(self, certificates: impl AsRef<[u8]>) -> Self {
        Self { ca: Some(Certificate::from_pem(certificates)), ..self }
    }

    /// Shows this certificate chain to a server that asks for mutual TLS.
    pub fn identity_pem(self, chain: impl AsRef<[u8]>, key: impl AsRef<[u8]>) -> Self {
        Self { identity: Some(Identity::from_pem(chain, key)), ..self }
    }

    /// How long a quote stream tries to resume without getting further; 30 s by default. Other
    /// calls that are safe to repeat are retried for 2 s at most. Zero turns all retries off.
    pub fn retry_for(self, patience: Duration) -> Self {
        Self { retry_for: patience, ..self }
    }

    /// Fails at once if none of the server's addresses answers.
    pub async fn connect(self) -> Result<Client, Error> {
        let refuse = |message: String| Error::new(ErrorKind::InvalidArgument, message);
        let uri = parse(&self.server).ok_or_else(|| {
            refuse(format!(
                "{:?} is not a server's address, such as http://127.0.0.1:50051",
                self.server
            ))
        })?;
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']).to_owned();

        let tls = if uri.scheme_str() == Some("https") {
            let tls = ClientTlsConfig::new().domain_name(&host);
            let tls = match self.ca {
                Some(ca) => tls.ca_certificate(ca),
                None => tls.with_native_roots(),
            };
            Some(self.identity.into_iter().fold(tls, ClientTlsConfig::identity))
        } else if self.ca.is_some() || self.identity.is_some() {
            return Err(refuse(format!(
                "{} is not an https:// address, so it takes no certificate",
                self.server
            )));
        } else {
            None
        };

        let bad_token = || refuse("a token is printable ASCII without spaces".into());
        let bearer =
            self.token.map(|token| bearer(token.trim()).ok_or_else(bad_token)).transpose()?;

        let port = uri.port_u16().unwrap_or(if tls.is_some() { 443 } else { 80 });
        let pool = Pool::resolving(self.server, Target { uri, host, port, tls }, Bearer(bearer));
        pool.stub().await?;
        Ok(Client { pool: Arc::new(pool), retry_for: self.retry_for, currency: Arc::default() })
    }
}

/// A header may hold more than a server's token file can.
fn bearer(token: &str) -> Option<AsciiMetadataValue> {
    let mut value = AsciiMetadataValue::try_from(format!("Bearer {token}")).ok()?;
    value.set_sensitive(true);
    (!token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic())).then_some(value)
}

/// `HOST:PORT` without a scheme, as grpcurl takes it, means plain HTTP/2.
fn parse(server: &str) -> Option<Uri> {
    let uri: Uri =
        if server.contains("://") { server.parse() } else { format!("http://{server}").parse() }
            .ok()?;
    let authority = uri.authority()?;
    let port_is_good = authority.port_u16().is_some() || authority.as_str() == authority.host();
    let plain = uri.path() == "/" && uri.query().is_none() && !authority.host().is_empty();
    (matches!(uri.scheme_str()?, "http" | "https") && port_is_good && plain).then_some(uri)
}

impl Client {
    /// A client of a server in this process, to which `connect` makes a connection.
    pub(crate) fn in_memory(connect: impl Fn() -> DuplexStream + Send + 'static) -> Self {
        let connector = tower::service_fn(move |_| {
            std::future::ready(std::io::Result::Ok(TokioIo::new(connect())))
        });
        let endpoint = pool::with_windows(Endpoint::from_static("http://in-process"));
        let pool = Pool::fixed(
            "the service in this process",
            endpoint.connect_with_connector_lazy(connector),
        );
        Self { pool: Arc::new(pool), retry_for: Duration::ZERO, currency: Arc::default() }
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder").field("server", &self.server).finish_non_exhaustive()
    }
}
