//! How a command ends.

use std::{io, process::ExitCode};

use super::{progress, remote, report};

pub(super) const STATUSES: &str = "\
Exit status:
  0  done
  1  failed
  2  wrong usage
  3  done, but some bids were invalid
  4  rank, plan or curve found nothing feasible";

/// The ways in which a command runs to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Done,
    SomeBidsInvalid,
    NothingFeasible,
}

/// Options that make no sense together, in a way that the argument parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct WrongUsage(pub String);

/// Reports a failure, and gives the exit status.
pub(super) fn conclude(result: anyhow::Result<Outcome>) -> ExitCode {
    progress::hide();
    ExitCode::from(match result {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::SomeBidsInvalid) => 3,
        Ok(Outcome::NothingFeasible) => 4,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => {
            report::error(format_args!("{error:#}"));
            if let Some(advice) = error.downcast_ref().and_then(remote::advice) {
                report::note(advice);
            }
            if error.is::<WrongUsage>() { 2 } else { 1 }
        }
    })
}

/// Looks no deeper than our own writes: a broken connection to a server is a failure.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
