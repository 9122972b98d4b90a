//! Why contest text cannot be read.

use std::io;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ContestError {
    #[error("line {line}: {problem}")]
    At { line: u64, problem: String },
    #[error(transparent)]
    Io(#[from] io::Error),
}
