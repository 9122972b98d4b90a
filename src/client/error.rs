//! Why a call failed.

use std::error::Error as StdError;

use tonic::{Code, Status};

use crate::api::BadReply;

/// What kind of failure an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The map, a name or an option breaks a rule.
    InvalidArgument,
    /// There is no such instance.
    NotFound,
    /// The name belongs to other content.
    AlreadyExists,
    /// The instance still has names, no plan meets the cap, or a stored format is too new.
    FailedPrecondition,
    /// The server cannot be reached, is busy or stopping, or has lost its store. Worth retrying.
    Unavailable,
    /// The token is missing or unknown.
    Unauthenticated,
    /// The call needs a write token.
    PermissionDenied,
    /// Past one of the server's limits.
    LimitExceeded,
    /// Stored bytes are damaged.
    DataLoss,
    /// Anything else.
    Other,
}

/// A failed call. Its message gives the cause, and the server if that is to blame.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// How an attempt failed, before the server's address is added.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Status(#[from] Status),
    #[error(transparent)]
    BadReply(#[from] BadReply),
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// A server's text may end up in a terminal, so it keeps no control character but line ends.
    pub(super) fn new(kind: ErrorKind, message: impl AsRef<str>) -> Self {
        let message = message.as_ref().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
        Self { kind, message }
    }

    pub(super) fn unreachable(server: &str, cause: impl std::fmt::Display) -> Self {
        Self::new(ErrorKind::Unavailable, format!("cannot reach {server}: {cause}"))
    }

    pub(super) fn from_failure(server: &str, failure: Failure) -> Self {
        let status = match failure {
            Failure::Status(status) => status,
            Failure::BadReply(cause) => {
                return Self::new(
                    ErrorKind::Other,
                    format!("{server} sent a bad response: {cause}"),
                );
            }
        };
        let broken = |cause: &dyn std::fmt::Display| {
            Self::new(ErrorKind::Unavailable, format!("the call to {server} broke off: {cause}"))
        };
        // Only a status that tonic has made up from a transport error has a source.
        if let Some(cause) = status.source() {
            return broken(&root(cause));
        }
        let kind = match status.code() {
            Code::InvalidArgument => ErrorKind::InvalidArgument,
            Code::NotFound => ErrorKind::NotFound,
            Code::AlreadyExists => ErrorKind::AlreadyExists,
            Code::FailedPrecondition => ErrorKind::FailedPrecondition,
            Code::Unauthenticated => ErrorKind::Unauthenticated,
            Code::PermissionDenied => ErrorKind::PermissionDenied,
            Code::ResourceExhausted | Code::OutOfRange => ErrorKind::LimitExceeded,
            Code::DataLoss => ErrorKind::DataLoss,
            Code::Unavailable => {
                return Self::new(
                    ErrorKind::Unavailable,
                    format!("{server}: {}", status.message()),
                );
            }
            // A proxy that loses its server ends the stream in the middle of a message, or with
            // no status at all.
            Code::Unknown
            | Code::Internal
            | Code::Cancelled
            | Code::Aborted
            | Code::DeadlineExceeded => {
                return broken(&status.message());
            }
            Code::Ok | Code::Unimplemented => {
                let message =
                    format!("{server} does not offer this call; is it a spanquote server?");
                return Self::new(ErrorKind::Other, message);
            }
        };
        Self::new(kind, status.message())
    }
}

pub(super) fn root<'a>(error: &'a (dyn StdError + 'static)) -> &'a dyn StdError {
    std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error)
}
