//! The environment variables that configure a bucket's client.
//!
//! `object_store` puts their values into headers and URLs unchecked, and panics at the first
//! request if they do not fit there. So they are cleaned and checked here, at the start.

use std::{env, str::FromStr};

use super::options::{OpenError, is_plain_name};

/// An empty one of these must not count as unset, or requests that were meant for a private server
/// would go to the public cloud.
const ENDPOINT_NAMES: [&str; 5] = [
    "AWS_ENDPOINT",
    "AWS_ENDPOINT_URL",
    "AWS_ENDPOINT_URL_S3",
    "AZURE_ENDPOINT",
    "AZURE_STORAGE_ENDPOINT",
];

/// A variable that `object_store` knows by the key `K`.
pub(super) struct Variable<K> {
    name: String,
    pub key: K,
    pub value: String,
}

/// The known variables whose names start with `prefix`.
///
/// White space around a value is dropped, since a secret that was made with `echo` ends in a
/// newline. A variable that is then empty counts as unset, unless it is the store's endpoint.
pub(super) fn read<K: FromStr>(prefix: &str) -> Result<Vec<Variable<K>>, OpenError> {
    let mut variables = Vec::new();
    for (name, value) in env::vars_os() {
        let Some(name) = name.to_str().filter(|name| name.starts_with(prefix)) else { continue };
        let Ok(key) = name.to_ascii_lowercase().parse() else { continue };
        let value = value.to_str().ok_or_else(|| bad_variable(name, "is not UTF-8 text"))?;
        let value = value.trim();

        let may_have_lines = name.ends_with("_PROXY_CA_CERTIFICATE");
        if value.contains(char::is_control) && !may_have_lines {
            return Err(bad_variable(name, "has a line break or another control character in it"));
        }
        if !value.is_empty() || ENDPOINT_NAMES.contains(&name) {
            variables.push(Variable { name: name.into(), key, value: value.into() });
        }
    }
    Ok(variables)
}

impl<K> Variable<K> {
    pub fn check_url(&self) -> Result<(), OpenError> {
        self.require(is_url(&self.value), "must be a URL that starts with https:// or http://")
    }

    pub fn check_plain_name(&self) -> Result<(), OpenError> {
        let problem = "may hold only letters, digits, dots, hyphens and underscores";
        self.require(is_plain_name(&self.value), problem)
    }

    /// Reports `problem` about this variable unless `condition` holds.
    pub fn require(&self, condition: bool, problem: &'static str) -> Result<(), OpenError> {
        if condition { Ok(()) } else { Err(bad_variable(&self.name, problem)) }
    }
}

pub(super) fn bad_variable(name: &str, problem: &'static str) -> OpenError {
    OpenError::BadVariable { name: name.into(), problem }
}

/// A request's URL passes through two parsers, and each refuses things that the other accepts.
pub(super) fn is_url(text: &str) -> bool {
    let Ok(url) = reqwest::Url::parse(text) else { return false };
    let Ok(uri) = text.parse::<http::Uri>() else { return false };
    matches!(url.scheme(), "http" | "https") && uri.scheme().is_some()
}

/// Refuses an `http://` endpoint unless `allow_http`, the value of `variable`, permits it.
pub(super) fn check_encryption(
    endpoint: &str,
    allow_http: Option<String>,
    variable: &'static str,
) -> Result<(), OpenError> {
    let is_plain_http = endpoint.to_ascii_lowercase().starts_with("http://");
    let allow_http = allow_http.unwrap_or_default().to_ascii_lowercase();
    let is_allowed = matches!(allow_http.as_str(), "true" | "1" | "on" | "yes" | "y");
    if is_plain_http && !is_allowed {
        return Err(OpenError::PlainHttp { variable });
    }
    Ok(())
}
