//! TLS and mutual TLS.

use std::fs;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use spanquote::client::{Builder, Client, ErrorKind};
use tempfile::TempDir;
use tonic::transport::{Certificate, Channel, ClientTlsConfig};

use crate::{
    harness::{Node, sample, until},
    support::{Server, spanquote},
};

struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    fn new(name: &str) -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, name);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    fn pem(&self) -> String {
        self.0.pem()
    }

    /// A certificate and its key.
    fn issue(&self, host: &str) -> (String, String) {
        let key = KeyPair::generate().unwrap();
        let certificate =
            CertificateParams::new([host.to_owned()]).unwrap().signed_by(&key, &self.0);
        (certificate.unwrap().pem(), key.serialize_pem())
    }
}

struct Files(TempDir);

impl Files {
    fn new(identity: (String, String)) -> Self {
        let files = Self(TempDir::new().unwrap());
        files.put("cert", &identity.0);
        files.put("key", &identity.1);
        files
    }

    fn put(&self, name: &str, pem: &str) {
        fs::write(self.0.path().join("new"), pem).unwrap();
        fs::rename(self.0.path().join("new"), self.0.path().join(name)).unwrap();
    }

    fn serve(&self, options: &[&str]) -> Node {
        Node::spawn(
            Server::command()
                .current_dir(&self.0)
                .args(["--tls-cert=cert", "--tls-key=key"])
                .args(options),
        )
    }
}

fn trusting(authority: &Authority, node: &Node) -> Builder {
    Client::builder(&format!("https://{}", node.address)).ca_pem(authority.pem())
}

/// Whether a call gets through on a new connection.
async fn works(client: Builder) -> bool {
    let listed =
        async { client.retry_for(std::time::Duration::ZERO).connect().await?.list().await };
    listed.await.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Unavailable)).is_ok()
}

#[tokio::test(flavor = "multi_thread")]
async fn only_a_client_that_speaks_tls_and_trusts_the_certificate_for_that_host_gets_through() {
    let (ours, other) = (Authority::new("ours"), Authority::new("other"));
    let files = Files::new(ours.issue("127.0.0.1"));
    let node = files.serve(&[]);
    assert!(!works(Client::builder(&node.url())).await);
    assert!(!works(trusting(&other, &node)).await);
    assert!(works(trusting(&ours, &node)).await);
    assert_eq!(node.http("/readyz").0, 200);

    let files = Files::new(ours.issue("elsewhere.invalid"));
    assert!(!works(trusting(&ours, &files.serve(&[]))).await);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_replaced_certificate_takes_effect_once_its_key_is_there_and_streams_go_on() {
    let (old, new) = (Authority::new("old"), Authority::new("new"));
    let files = Files::new(old.issue("127.0.0.1"));
    let mut node = files.serve(&[]);
    let tls = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(old.pem()));
    let endpoint = Channel::from_shared(format!("https://{}", node.address)).unwrap();
    node.channel = endpoint.tls_config(tls).unwrap().connect_lazy();
    node.load(sample("north")).await.unwrap();
    let mut stream = node.open_on("north").await;

    let (certificate, key) = new.issue("127.0.0.1");
    files.put("cert", &certificate);
    node.wait_for_log("the key does not go with --tls-cert");
    assert!(works(trusting(&old, &node)).await);

    files.put("key", &key);
    until("the new certificate is shown", async || works(trusting(&new, &node)).await).await;
    assert!(!works(trusting(&old, &node)).await);
    assert_eq!(stream.total((7, 4)).await, 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn mutual_tls_admits_only_clients_of_the_current_client_ca() {
    let [ours, old, new] = ["ours", "old", "new"].map(Authority::new);
    let files = Files::new(ours.issue("127.0.0.1"));
    files.put("clients", &old.pem());
    let node = files.serve(&["--tls-client-ca=clients"]);
    let client_of = |authority: &Authority| {
        let (certificate, key) = authority.issue("client.invalid");
        trusting(&ours, &node).identity_pem(certificate, key)
    };
    assert!(!works(trusting(&ours, &node)).await);
    assert!(!works(client_of(&new)).await && !works(client_of(&ours)).await);
    assert!(works(client_of(&old)).await);

    files.put("clients", &new.pem());
    until("the new CA is trusted", async || works(client_of(&new)).await).await;
    assert!(!works(client_of(&old)).await);
}

#[test]
fn a_failed_command_gives_the_hint_that_fits_its_cause() {
    let hint = |url: String, ca: Option<&Files>| {
        let mut command = spanquote();
        command.args(["list", "--retry-for=0s", "--server", &url]);
        if let Some(files) = ca {
            command.arg("--tls-ca").arg(files.0.path().join("ca"));
        }
        String::from_utf8(command.output().unwrap().stderr).unwrap()
    };
    let ours = Authority::new("ours");
    let files = Files::new(ours.issue("127.0.0.1"));
    files.put("ca", &ours.pem());
    let serve = |options: &[&str]| {
        let mut command = Server::command();
        command.current_dir(&files.0).args(["--tls-cert=cert", "--tls-key=key"]);
        Server::spawn(command.args(options))
    };
    let https = |server: &Server| format!("https://{}", server.address);

    let mutual = serve(&["--tls-client-ca=ca"]);
    assert!(hint(mutual.url(), None).contains("use https://"));
    assert!(hint(https(&mutual), Some(&files)).contains("give --tls-cert and --tls-key"));

    files.put("cert", &ours.pem());
    files.put("key", &ours.0.key().serialize_pem());
    assert!(hint(https(&serve(&[])), Some(&files)).contains("basicConstraints=CA:FALSE"));
}
