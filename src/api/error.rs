//! How a message can break the contract.

use std::num::TryFromIntError;

use prost::DecodeError;

use crate::model::{Instance, InstanceId, Map, ParseIdError, UnitsError};

/// The bytes are no valid message.
#[derive(Debug, thiserror::Error)]
pub enum Malformed {
    #[error(transparent)]
    Protobuf(#[from] DecodeError),
    #[error("the message is malformed: {0}")]
    Other(&'static str),
}

/// Why a request of a quote stream cannot be answered.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadRequest {
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error("it has both `bids` and `columns`; send one form in each request")]
    BothForms,
    #[error(
        "it has {expected} `airport_costs` and {found} `{column}`; the columns must be equally long"
    )]
    UnequalColumns { expected: usize, column: &'static str, found: usize },
}

/// Why a response cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum BadReply {
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error(transparent)]
    Id(#[from] ParseIdError),
    #[error(transparent)]
    Units(#[from] UnitsError),
    #[error("a count is negative")]
    Negative(#[from] TryFromIntError),
    #[error("`{0}` is missing")]
    Missing(&'static str),
    #[error("its answers do not line up with the bids")]
    OutOfStep,
    #[error(
        "it stored the map without its units, as {0}, so its totals would be wrong; upgrade the \
         server, and load the map again in place of that instance"
    )]
    UnitsDropped(InstanceId),
}

/// A server that is older than units skips them like any unknown field, and reports success.
pub(crate) fn check_units_kept(map: &Map, stored: &Instance) -> Result<(), BadReply> {
    if stored.units == map.units() { Ok(()) } else { Err(BadReply::UnitsDropped(stored.id)) }
}
