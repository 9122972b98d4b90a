//! The options of `spanquote serve` for the HTTP port.

use std::net::SocketAddr;

use http::{Uri, uri::Authority};

use crate::server::parse_size;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "HTTP")]
pub(crate) struct HttpSettings {
    /// The address for the HTTP API and the buyers' page
    #[arg(long, env = "SPANQUOTE_HTTP_LISTEN", value_name = "ADDRESS")]
    pub(super) http_listen: Option<SocketAddr>,

    /// The largest body of a request
    #[arg(long, env = "SPANQUOTE_MAX_HTTP_BODY", value_name = "SIZE", default_value = "64MiB", value_parser = parse_size)]
    pub(super) max_http_body: usize,

    /// Let pages from this origin call the API, as in https://erp.example.com; may be repeated
    #[arg(long, env = "SPANQUOTE_HTTP_ALLOW_ORIGIN", value_name = "URL", value_delimiter = ',', value_parser = parse_origin)]
    pub(super) http_allow_origin: Vec<String>,

    /// Answer to this host name besides localhost, and then to no other; may be repeated, or be *
    #[arg(long, env = "SPANQUOTE_HTTP_ALLOW_HOST", value_name = "NAME", value_delimiter = ',', value_parser = parse_host)]
    pub(super) http_allow_host: Vec<String>,
}

/// Gives the origin as a browser sends it: in lower case, and without a default port.
fn parse_origin(text: &str) -> Result<String, &'static str> {
    const EXPECTED: &str = "expected a scheme and a host with no path, as in https://example.com";
    let url: Uri = text.trim().to_ascii_lowercase().parse().map_err(|_| EXPECTED)?;
    let (Some(scheme), Some(host), "/") = (url.scheme_str(), url.host(), url.path()) else {
        return Err(EXPECTED);
    };
    match (scheme, url.port_u16()) {
        ("http", Some(80)) | ("https", Some(443)) | (_, None) => Ok(format!("{scheme}://{host}")),
        (_, Some(port)) => Ok(format!("{scheme}://{host}:{port}")),
    }
}

/// Gives the name in lower case. A port is dropped, because a name is allowed on every port.
fn parse_host(text: &str) -> Result<String, &'static str> {
    let authority: Authority = text
        .trim()
        .parse()
        .map_err(|_| "expected a host name with no scheme, as in tenders.example.com")?;
    let host = authority.host().to_ascii_lowercase();
    if host != "*" && host.contains('*') {
        return Err("a pattern is not supported; give each name, or * alone for all");
    }
    Ok(host)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_origin_is_kept_as_a_browser_would_send_it() {
        assert_eq!(parse_origin("HTTPS://Erp.Example:443/").unwrap(), "https://erp.example");
        assert_eq!(parse_origin("http://[::1]:3000").unwrap(), "http://[::1]:3000");
        for text in ["erp.example", "*", "null", "https://erp.example/tenders", ""] {
            assert!(parse_origin(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_host_is_kept_without_its_port() {
        assert_eq!(parse_host("Tenders.Example:8443").unwrap(), "tenders.example");
        assert_eq!(parse_host("*").unwrap(), "*");
        for text in ["https://tenders.example", "*.example", ""] {
            assert!(parse_host(text).is_err(), "{text}");
        }
    }
}
