//! TLS and mutual TLS, from files that may be replaced while the server runs.

use std::sync::Arc;

use rustls::{
    RootCertStore, ServerConfig,
    crypto::{CryptoProvider, ring},
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    server::{WebPkiClientVerifier, danger::ClientCertVerifier},
};
use tokio_rustls::TlsAcceptor;

use super::{
    settings::{SettingError, Settings},
    watched::{FileContent, SettingFile, Watched},
};

/// `ring` builds in seconds where `aws-lc-rs` takes minutes. It lacks post-quantum key exchange,
/// for which rustls deprecates it.
#[allow(deprecated)]
fn crypto() -> CryptoProvider {
    ring::default_provider()
}

/// Makes the store's client use the same provider as the listeners.
pub(super) fn install_crypto() {
    _ = crypto().install_default();
}

#[derive(Clone)]
pub(super) struct Tls(Watched<ServerConfig>);

impl Tls {
    /// `None` for a server without TLS.
    pub fn watch(settings: &Settings) -> Result<Option<Self>, SettingError> {
        let (Some(chain), Some(key)) = (&settings.tls_cert, &settings.tls_key) else {
            return Ok(None);
        };
        let mut files = vec![
            SettingFile { option: "--tls-cert", path: chain.clone() },
            SettingFile { option: "--tls-key", path: key.clone() },
        ];
        if let Some(client_ca) = &settings.tls_client_ca {
            files.push(SettingFile { option: "--tls-client-ca", path: client_ca.clone() });
        }
        Ok(Some(Self(Watched::new(files, configure)?)))
    }

    /// The acceptor for one new connection, with the certificate that is in force now.
    pub fn acceptor(&self) -> TlsAcceptor {
        self.0.current().into()
    }
}

fn configure(contents: &[FileContent]) -> Result<ServerConfig, SettingError> {
    let chain = &contents[0];
    let key = &contents[1];
    let verifier = match contents.get(2) {
        Some(client_ca) => client_verifier(client_ca)?,
        None => WebPkiClientVerifier::no_client_auth(),
    };
    let certificates = certificates_in(chain)?;
    let private_key = PrivateKeyDer::from_pem_slice(&key.bytes)
        .map_err(|_| key.file.error("the file holds no unencrypted private key in PEM"))?;

    let mut config = ServerConfig::builder_with_provider(crypto().into())
        .with_safe_default_protocol_versions()
        .map_err(|error| SettingError::new("--tls-cert", error))?
        .with_client_cert_verifier(verifier)
        .with_single_cert(certificates, private_key)
        .map_err(|error| {
            key.file.error(format!("the key does not go with --tls-cert ({error})"))
        })?;
    // The gRPC port also takes HTTP/1.1, if only to say what it is.
    config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
    Ok(config)
}

/// Accepts only clients whose certificate comes from one of the CAs in `client_ca`.
fn client_verifier(client_ca: &FileContent) -> Result<Arc<dyn ClientCertVerifier>, SettingError> {
    let mut roots = RootCertStore::empty();
    for certificate in certificates_in(client_ca)? {
        roots.add(certificate).map_err(|error| client_ca.file.error(error))?;
    }
    let builder = WebPkiClientVerifier::builder_with_provider(roots.into(), crypto().into());
    builder.build().map_err(|error| client_ca.file.error(error))
}

fn certificates_in(pem: &FileContent) -> Result<Vec<CertificateDer<'static>>, SettingError> {
    match CertificateDer::pem_slice_iter(&pem.bytes).collect::<Result<Vec<_>, _>>() {
        Ok(certificates) if !certificates.is_empty() => Ok(certificates),
        _ => Err(pem.file.error("the file holds no certificate in PEM")),
    }
}
