//! TLS and mutual TLS, from files that may be replaced while the server runs.

use rustls::{
    RootCertStore, ServerConfig,
    crypto::{CryptoProvider, ring},
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    server::WebPkiClientVerifier,
};
use tokio_rustls::TlsAcceptor;

use super::{
    SettingError, Settings,
    watched::{Content, Source, Watched},
};

/// `ring` builds in seconds where `aws-lc-rs` takes minutes. It lacks post-quantum key exchange,
/// for which rustls deprecates it.
#[allow(deprecated)]
fn crypto() -> CryptoProvider {
    ring::default_provider()
}

/// Makes the S3 client use the listener's provider.
pub(super) fn install_crypto() {
    _ = crypto().install_default();
}

pub(super) struct Tls(Watched<ServerConfig>);

impl Tls {
    pub fn watch(settings: &Settings) -> Result<Option<Self>, SettingError> {
        let options = [
            ("--tls-cert", &settings.tls_cert),
            ("--tls-key", &settings.tls_key),
            ("--tls-client-ca", &settings.tls_client_ca),
        ];
        let given = options
            .into_iter()
            .map_while(|(option, path)| Some(Source { option, path: path.clone()? }));
        let sources: Vec<_> = given.collect();
        if sources.is_empty() {
            return Ok(None);
        }
        Watched::new(sources, configure).map(|config| Some(Self(config)))
    }

    /// For one new connection.
    pub fn acceptor(&self) -> TlsAcceptor {
        self.0.current().into()
    }
}

fn configure(files: &[Content]) -> Result<ServerConfig, SettingError> {
    let [chain, (key_source, key), client_ca @ ..] = files else {
        return Err(SettingError::new("--tls-cert", "it needs --tls-key"));
    };
    let verifier = match client_ca.first() {
        None => WebPkiClientVerifier::no_client_auth(),
        Some(ca @ (source, _)) => {
            let mut roots = RootCertStore::empty();
            for certificate in certificates(ca)? {
                roots.add(certificate).map_err(|error| source.error(error))?;
            }
            WebPkiClientVerifier::builder_with_provider(roots.into(), crypto().into())
                .build()
                .map_err(|error| source.error(error))?
        }
    };

    let certificates = certificates(chain)?;
    let key = PrivateKeyDer::from_pem_slice(key)
        .map_err(|_| key_source.error("the file holds no unencrypted private key in PEM"))?;
    let mut config = ServerConfig::builder_with_provider(crypto().into())
        .with_safe_default_protocol_versions()
        .map_err(|error| SettingError::new("--tls-cert", error))?
        .with_client_cert_verifier(verifier)
        .with_single_cert(certificates, key)
        .map_err(|error| {
            key_source.error(format!("the key does not go with --tls-cert ({error})"))
        })?;
    config.alpn_protocols = vec![b"h2".to_vec()];
    Ok(config)
}

fn certificates((source, pem): &Content) -> Result<Vec<CertificateDer<'static>>, SettingError> {
    let found: Option<Vec<_>> = CertificateDer::pem_slice_iter(pem).map(Result::ok).collect();
    found
        .filter(|all| !all.is_empty())
        .ok_or_else(|| source.error("the file holds no certificate in PEM"))
}
