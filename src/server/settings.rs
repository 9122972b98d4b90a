//! The options of `spanquote serve`.

use std::{fmt, net::SocketAddr, path::PathBuf, time::Duration};

use super::limits::{Limits, parse_duration, parse_positive_duration};
use crate::catalog::{Cloud, Location, StoreOptions};

#[derive(Debug, clap::Args)]
pub(crate) struct Settings {
    /// The address for gRPC; [::] takes IPv4 and IPv6, and port 0 picks a free one, which is logged
    #[arg(
        long,
        env = "SPANQUOTE_LISTEN",
        value_name = "ADDRESS",
        default_value = "127.0.0.1:50051"
    )]
    pub listen: SocketAddr,

    /// The address for plain HTTP /livez, /readyz and /metrics
    #[arg(long, env = "SPANQUOTE_ADMIN_LISTEN", value_name = "ADDRESS")]
    pub admin_listen: Option<SocketAddr>,

    /// Where instances live: a directory, `memory`, s3://BUCKET/PREFIX (with AWS_* variables) or
    /// az://CONTAINER/PREFIX (with AZURE_* variables)
    #[arg(long, env = "SPANQUOTE_STORE", default_value = "./spanquote-data")]
    pub store: Location,

    /// How long the store may take to answer, retries included; a transfer gets a second more for each MiB
    #[arg(long, env = "SPANQUOTE_STORE_TIMEOUT", value_name = "TIME", default_value = "4s", value_parser = parse_positive_duration)]
    pub store_timeout: Duration,

    /// Without other AWS credentials, ask the machine's metadata service for them
    #[arg(long, env = "SPANQUOTE_S3_INSTANCE_CREDENTIALS", value_parser = clap::builder::BoolishValueParser::new())]
    pub s3_instance_credentials: bool,

    /// Without other Azure credentials, ask the machine's metadata service for a managed identity
    #[arg(long, env = "SPANQUOTE_AZURE_MANAGED_IDENTITY", value_parser = clap::builder::BoolishValueParser::new())]
    pub azure_managed_identity: bool,

    /// On SIGTERM or SIGINT, how long to report "not ready" before closing the listener
    #[arg(long, env = "SPANQUOTE_SHUTDOWN_DELAY", value_name = "TIME", default_value = "0s", value_parser = parse_duration)]
    pub shutdown_delay: Duration,

    /// How long open streams may then take to finish
    #[arg(long, env = "SPANQUOTE_SHUTDOWN_TIMEOUT", value_name = "TIME", default_value = "25s", value_parser = parse_duration)]
    pub shutdown_timeout: Duration,

    /// The server's certificate chain, in PEM; reloaded when it changes
    #[arg(
        long,
        env = "SPANQUOTE_TLS_CERT",
        value_name = "FILE",
        requires = "tls_key",
        help_heading = "Security"
    )]
    pub tls_cert: Option<PathBuf>,

    /// Its private key, in PEM
    #[arg(
        long,
        env = "SPANQUOTE_TLS_KEY",
        value_name = "FILE",
        requires = "tls_cert",
        help_heading = "Security"
    )]
    pub tls_key: Option<PathBuf>,

    /// Accept only clients with a certificate from one of these CAs (mutual TLS)
    #[arg(
        long,
        env = "SPANQUOTE_TLS_CLIENT_CA",
        value_name = "FILE",
        requires = "tls_cert",
        help_heading = "Security"
    )]
    pub tls_client_ca: Option<PathBuf>,

    /// Bearer tokens that may quote and look, one to a line; reloaded when it changes
    #[arg(long, env = "SPANQUOTE_READ_TOKEN_FILE", value_name = "FILE", help_heading = "Security")]
    pub read_token_file: Option<PathBuf>,

    /// Bearer tokens that may also load and delete
    #[arg(
        long,
        env = "SPANQUOTE_WRITE_TOKEN_FILE",
        value_name = "FILE",
        help_heading = "Security"
    )]
    pub write_token_file: Option<PathBuf>,

    #[command(flatten, next_help_heading = "Limits")]
    pub limits: Limits,
}

impl Settings {
    pub(super) fn store_options(&self) -> StoreOptions {
        let instance_credentials = match self.store {
            Location::Bucket { cloud: Cloud::Azure, .. } => self.azure_managed_identity,
            _ => self.s3_instance_credentials,
        };
        StoreOptions {
            location: self.store.clone(),
            timeout: self.store_timeout,
            instance_credentials,
        }
    }

    /// Whether anyone on the network may use a port on `address`.
    pub(super) fn is_open_to_strangers(&self, address: SocketAddr) -> bool {
        let guards = [&self.read_token_file, &self.write_token_file, &self.tls_client_ca];
        let is_guarded = guards.iter().any(|file| file.is_some());
        !is_guarded && !address.ip().to_canonical().is_loopback()
    }
}

/// A setting that the server cannot start with.
#[derive(Debug, thiserror::Error)]
#[error("{option}: {cause}")]
pub(crate) struct SettingError {
    option: String,
    cause: String,
}

impl SettingError {
    pub fn new(option: impl Into<String>, cause: impl fmt::Display) -> Self {
        Self { option: option.into(), cause: cause.to_string() }
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command, FromArgMatches};

    use super::*;

    #[test]
    fn a_server_beyond_loopback_is_open_to_strangers_without_a_token_or_a_client_ca() {
        let is_open = |options: &str| {
            let command =
                Settings::augment_args(Command::new("serve")).mut_args(|arg| arg.env(None));
            let matches = command.no_binary_name(true).get_matches_from(options.split(' '));
            let settings = Settings::from_arg_matches(&matches).unwrap();
            settings.is_open_to_strangers(settings.listen)
        };
        assert!(is_open("--listen=0.0.0.0:1"));
        assert!(is_open("--listen=[::]:1 --tls-cert=c --tls-key=k"));
        assert!(!is_open("--listen=[::]:1 --tls-cert=c --tls-key=k --tls-client-ca=a"));
        assert!(!is_open("--listen=0.0.0.0:1 --read-token-file=t"));
        assert!(!is_open("--listen=[::ffff:127.0.0.1]:1"));
    }
}
