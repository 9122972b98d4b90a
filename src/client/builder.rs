//! Connects a client, with its options.

use std::{fmt, time::Duration};

use futures_util::FutureExt;
use http::Uri;
use tokio::net::lookup_host;
use tonic::{
    metadata::AsciiMetadataValue,
    transport::{Certificate, ClientTlsConfig, Identity},
};

use super::{
    calls::Client,
    error::{Error, ErrorKind},
    pool::{Pool, Resolver},
    replica::{Bearer, Target},
};

const DEFAULT_RETRY_TIME: Duration = Duration::from_secs(30);

impl Client {
    /// Connects to `server` with the default options.
    ///
    /// ```no_run
    /// # use spanquote::client::{Client, Error};
    /// # async fn example() -> Result<(), Error> {
    /// let client = Client::connect("http://127.0.0.1:50051").await?;
    /// # Ok(())
    /// # }
    /// ```
    pub async fn connect(server: &str) -> Result<Self, Error> {
        Self::builder(server).connect().await
    }

    /// Prepares to connect to `server` with a token, TLS options or another time for retries.
    ///
    /// ```no_run
    /// # use spanquote::client::Client;
    /// # async fn example() -> Result<(), Box<dyn std::error::Error>> {
    /// let client = Client::builder("https://quotes.example.com")
    ///     .token(std::fs::read_to_string("token")?)
    ///     .ca_pem(std::fs::read("ca.crt")?)
    ///     .connect()
    ///     .await?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn builder(server: &str) -> Builder {
        Builder {
            server: server.to_owned(),
            token: None,
            ca: None,
            identity: None,
            retry_for: DEFAULT_RETRY_TIME,
        }
    }
}

/// Options for a [`Client`], from [`Client::builder`].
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
    pub fn retry_for(self, time: Duration) -> Self {
        Self { retry_for: time, ..self }
    }

    /// Connects, and fails without retrying if none of the server's addresses can be reached.
    pub async fn connect(self) -> Result<Client, Error> {
        let Some(uri) = parse_server(&self.server) else {
            return Err(bad_option(format!(
                "{:?} is not a server's address, such as http://127.0.0.1:50051",
                self.server
            )));
        };
        // A URI puts an IPv6 address in brackets.
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']).to_owned();
        let tls = self.tls_config(&uri, &host)?;
        let port = uri.port_u16().unwrap_or(if tls.is_some() { 443 } else { 80 });
        let bearer = Bearer(self.token.as_deref().map(authorization).transpose()?);

        let target = Target { server: self.server, uri, tls, bearer };
        let pool = Pool::new(target, system_resolver(host, port));
        pool.connect().await?;
        Ok(Client::new(pool, self.retry_for))
    }

    /// `None` for an `http://` server.
    fn tls_config(&self, uri: &Uri, host: &str) -> Result<Option<ClientTlsConfig>, Error> {
        if uri.scheme_str() != Some("https") {
            if self.ca.is_none() && self.identity.is_none() {
                return Ok(None);
            }
            return Err(bad_option(format!(
                "{} is not an https:// address, so it takes no certificate",
                self.server
            )));
        }

        let mut tls = ClientTlsConfig::new().domain_name(host);
        tls = match &self.ca {
            Some(ca) => tls.ca_certificate(ca.clone()),
            None => tls.with_native_roots(),
        };
        if let Some(identity) = &self.identity {
            tls = tls.identity(identity.clone());
        }
        Ok(Some(tls))
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("server", &self.server).finish_non_exhaustive()
    }
}

fn bad_option(message: impl AsRef<str>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// The header for `token`. Only what a server's token file can hold is accepted.
fn authorization(token: &str) -> Result<AsciiMetadataValue, Error> {
    let token = token.trim();
    let is_token = !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic());
    match AsciiMetadataValue::try_from(format!("Bearer {token}")) {
        Ok(mut value) if is_token => {
            value.set_sensitive(true);
            Ok(value)
        }
        _ => Err(bad_option("a token is printable ASCII without spaces")),
    }
}

/// `HOST:PORT` without a scheme, as grpcurl takes it, means plain HTTP/2.
fn parse_server(server: &str) -> Option<Uri> {
    let url = if server.contains("://") { server.to_owned() } else { format!("http://{server}") };
    let uri: Uri = url.parse().ok()?;
    let authority = uri.authority()?;

    let is_http = matches!(uri.scheme_str(), Some("http" | "https"));
    let has_host = !authority.host().is_empty();
    let has_good_port_or_none =
        authority.port_u16().is_some() || authority.as_str() == authority.host();
    let ends_there = uri.path() == "/" && uri.query().is_none();
    (is_http && has_host && has_good_port_or_none && ends_there).then_some(uri)
}

fn system_resolver(host: String, port: u16) -> Resolver {
    Box::new(move || {
        let host = host.clone();
        async move { Ok(lookup_host((host, port)).await?.collect()) }.boxed()
    })
}
