//! Errors as gRPC statuses.

use tonic::{Code, Status};

use crate::{
    api::Malformed,
    catalog::Error,
    model::{BadReference, MapError},
};

/// Some clients turn a status with a long message into a different error.
const MAX_MESSAGE_BYTES: usize = 2000;

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let code = match &error {
            Error::BadMap(refusal) => return refuse(refusal),
            Error::UnknownId(_) | Error::UnknownName(_) | Error::DanglingName { .. } => {
                Code::NotFound
            }
            Error::NameTaken { .. } => Code::AlreadyExists,
            Error::StillNamed { .. } | Error::TooNew(..) => Code::FailedPrecondition,
            Error::Damaged(..) => Code::DataLoss,
            Error::OverBudget { .. } | Error::StoreFull(_) => Code::ResourceExhausted,
            Error::Unreachable(_) | Error::Busy(_) | Error::NoThread(_) => Code::Unavailable,
            Error::Crashed => Code::Internal,
        };
        Self::new(code, error.to_string())
    }
}

impl From<BadReference> for Status {
    fn from(error: BadReference) -> Self {
        Self::invalid_argument(error.to_string())
    }
}

impl From<Malformed> for Status {
    fn from(error: Malformed) -> Self {
        Self::invalid_argument(error.to_string())
    }
}

/// Names are cut, as far as it takes, so that all ten culprits fit.
fn refuse(refusal: &MapError) -> Status {
    let messages = [64, 24, 8, 0].map(|name_bytes| refusal.describe(name_bytes, &|_| None));
    let whole = messages.iter().find(|message| fit(message).len() == message.len());
    Status::invalid_argument(whole.unwrap_or(&messages[3]))
}

/// Every status leaves through here, since tonic's own also repeat what a client has sent.
pub(super) fn shortened(status: Status) -> Status {
    match fit(status.message()) {
        whole if whole.len() == status.message().len() => status,
        start => Status::with_metadata(status.code(), start, status.metadata().clone()),
    }
}

/// The longest start of `message` that is within the limit once percent-encoded.
fn fit(message: &str) -> &str {
    let mut bytes = 0;
    let beyond = message.char_indices().find(|&(_, c)| {
        let plain = c.is_ascii_graphic() && !"\"#%<>`?{}".contains(c);
        bytes += if plain { 1 } else { 3 * c.len_utf8() };
        bytes > MAX_MESSAGE_BYTES
    });
    beyond.map_or(message, |(end, _)| &message[..end])
}

/// A code as the gRPC specification spells it.
pub(super) fn name(code: Code) -> &'static str {
    match code {
        Code::Ok => "OK",
        Code::Cancelled => "CANCELLED",
        Code::Unknown => "UNKNOWN",
        Code::InvalidArgument => "INVALID_ARGUMENT",
        Code::DeadlineExceeded => "DEADLINE_EXCEEDED",
        Code::NotFound => "NOT_FOUND",
        Code::AlreadyExists => "ALREADY_EXISTS",
        Code::PermissionDenied => "PERMISSION_DENIED",
        Code::ResourceExhausted => "RESOURCE_EXHAUSTED",
        Code::FailedPrecondition => "FAILED_PRECONDITION",
        Code::Aborted => "ABORTED",
        Code::OutOfRange => "OUT_OF_RANGE",
        Code::Unimplemented => "UNIMPLEMENTED",
        Code::Internal => "INTERNAL",
        Code::Unavailable => "UNAVAILABLE",
        Code::DataLoss => "DATA_LOSS",
        Code::Unauthenticated => "UNAUTHENTICATED",
    }
}
