//! A server with a client at hand, and maps whose answers are known.

mod admin;
mod maps;
mod node;
mod stream;
mod wire;

use std::{fmt::Debug, time::Duration};

pub use maps::{Line, bid, columns, rows, sample, town};
pub use node::{Node, Store, channel};
pub use stream::{QuoteStream, Upload, totals};
use tokio::time::{Instant, sleep};
use tonic::{Code, Status};
pub use wire::{Call, Wire, compressed, framed, gzip};

use crate::support::PATIENCE;

/// Asserts that a call failed with `code`, and that its message has `words`.
#[track_caller]
pub fn refused<T: Debug>(result: Result<T, Status>, code: Code, words: &str) -> Status {
    let status = result.expect_err(words);
    assert_eq!(status.code(), code, "{status:?}");
    assert!(status.message().contains(words), "{words:?} is not in {status:?}");
    status
}

/// Waits for a state that the server does not announce.
pub async fn until(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds().await {
        assert!(Instant::now() < deadline, "it never happened that {what}");
        sleep(Duration::from_millis(20)).await;
    }
}
