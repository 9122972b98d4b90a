//! Bearer tokens.

use std::path::Path;

use http::{HeaderMap, header::AUTHORIZATION};
use sha2::{Digest, Sha256};
use subtle::{Choice, ConstantTimeEq};
use tonic::Status;

use super::{
    settings::{SettingError, Settings},
    watched::{FileContent, SettingFile, Watched},
};
use crate::api::tokens_in;

/// What a call needs, once the server has tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// No token.
    Anonymous,
    /// A read token or a write token.
    Read,
    /// A write token.
    Write,
}

/// Tokens are compared by their digests, which takes the same time whatever their lengths.
type TokenDigest = [u8; 32];
type TokenFile = Watched<Vec<TokenDigest>>;

#[derive(Default)]
pub(crate) struct Tokens {
    read: Option<TokenFile>,
    write: Option<TokenFile>,
}

impl Tokens {
    pub(super) fn watch(settings: &Settings) -> Result<Self, SettingError> {
        Ok(Self {
            read: watch_file("--read-token-file", settings.read_token_file.as_deref())?,
            write: watch_file("--write-token-file", settings.write_token_file.as_deref())?,
        })
    }

    /// Either token file alone closes the server to callers without a token.
    pub fn are_required(&self) -> bool {
        self.read.is_some() || self.write.is_some()
    }

    /// Checks that the token in `headers` grants `access`.
    pub fn authorize(&self, access: Access, headers: &HeaderMap) -> Result<(), Status> {
        if access == Access::Anonymous || !self.are_required() {
            return Ok(());
        }
        let token = bearer_token(headers).ok_or_else(|| {
            Status::unauthenticated("this server needs a token: send `authorization: Bearer TOKEN`")
        })?;
        let digest = Sha256::digest(token).into();
        let is_read_token = holds(self.read.as_ref(), &digest);
        let is_write_token = holds(self.write.as_ref(), &digest);

        if is_write_token || (is_read_token && access == Access::Read) {
            Ok(())
        } else if is_read_token {
            Err(Status::permission_denied("this call needs a write token"))
        } else {
            Err(Status::unauthenticated("the token is not one of this server's"))
        }
    }
}

/// Compares with every token of the file, so that the time taken does not tell which one matched.
fn holds(file: Option<&TokenFile>, digest: &TokenDigest) -> bool {
    let Some(file) = file else { return false };
    let mut found = Choice::from(0);
    for known in file.current().iter() {
        found |= known.ct_eq(digest);
    }
    found.into()
}

fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let value = headers.get(AUTHORIZATION)?.to_str().ok()?;
    let (scheme, token) = value.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// An empty file is a mistake at the start. Later, it is how the last token is revoked.
fn watch_file(
    option: &'static str,
    path: Option<&Path>,
) -> Result<Option<TokenFile>, SettingError> {
    let Some(path) = path else { return Ok(None) };
    let file = SettingFile { option, path: path.to_owned() };
    let tokens = Watched::new(vec![file.clone()], parse_tokens)?;
    if tokens.current().is_empty() {
        return Err(file.error("the file holds no token; write one to a line"));
    }
    Ok(Some(tokens))
}

fn parse_tokens(contents: &[FileContent]) -> Result<Vec<TokenDigest>, SettingError> {
    let FileContent { file, bytes } = &contents[0];
    let tokens = tokens_in(bytes).map_err(|error| file.error(error))?;
    Ok(tokens.iter().map(|token| Sha256::digest(token).into()).collect())
}
