//! Bearer tokens.

use std::path::PathBuf;

use http::{HeaderMap, header::AUTHORIZATION};
use sha2::{Digest, Sha256};
use subtle::{Choice, ConstantTimeEq};
use tonic::Status;

use super::{
    SettingError, Settings,
    watched::{Content, Source, Watched},
};
use crate::api::tokens_in;

/// What a call needs, once the server has tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Open,
    Read,
    Write,
}

/// Comparing digests takes the same time whatever the tokens' lengths.
type Digests = Vec<[u8; 32]>;

#[derive(Default)]
pub(super) struct Tokens {
    read: Option<Watched<Digests>>,
    write: Option<Watched<Digests>>,
}

impl Tokens {
    pub fn watch(settings: &Settings) -> Result<Self, SettingError> {
        Ok(Self {
            read: watch("--read-token-file", &settings.read_token_file)?,
            write: watch("--write-token-file", &settings.write_token_file)?,
        })
    }

    pub fn authorize(&self, access: Access, headers: &HeaderMap) -> Result<(), Status> {
        if access == Access::Open || self.read.is_none() && self.write.is_none() {
            return Ok(());
        }
        let token = bearer(headers).ok_or_else(|| {
            Status::unauthenticated("this server needs a token: send `authorization: Bearer TOKEN`")
        })?;
        let digest = Sha256::digest(token);
        let [reads, writes] = [&self.read, &self.write].map(|file| {
            let known = file.as_ref().map(Watched::current).unwrap_or_default();
            bool::from(
                known.iter().fold(Choice::from(0), |found, token| found | token.ct_eq(&digest)),
            )
        });
        if writes || reads && access == Access::Read {
            Ok(())
        } else if reads {
            Err(Status::permission_denied("this call needs a write token"))
        } else {
            Err(Status::unauthenticated("the token is not one of this server's"))
        }
    }
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// An empty file is a mistake at the start. Later, it is how the last token is revoked.
fn watch(
    option: &'static str,
    path: &Option<PathBuf>,
) -> Result<Option<Watched<Digests>>, SettingError> {
    let Some(path) = path.clone() else { return Ok(None) };
    let source = Source { option, path };
    let tokens = Watched::new(vec![source.clone()], parse)?;
    if tokens.current().is_empty() {
        return Err(source.error("the file holds no token; write one to a line"));
    }
    Ok(Some(tokens))
}

fn parse(files: &[Content]) -> Result<Digests, SettingError> {
    let (source, bytes) = &files[0];
    let tokens = tokens_in(bytes).map_err(|error| source.error(error))?;
    Ok(tokens.iter().map(|token| Sha256::digest(token).into()).collect())
}
