//! Pauses between attempts.

use std::{
    hash::{BuildHasher, RandomState},
    time::Duration,
};

use tokio::time::{Instant, sleep};

const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

pub(super) struct Backoff {
    started: Instant,
    patience: Duration,
    pause: Duration,
}

impl Backoff {
    pub fn new(patience: Duration) -> Self {
        Self { started: Instant::now(), patience, pause: FIRST_PAUSE }
    }

    /// Waits before the next attempt, or returns false if it is time to give up. Pauses double,
    /// and vary at random so that the clients of a lost server do not come back together.
    pub async fn pause(&mut self) -> bool {
        let left = self.patience.saturating_sub(self.started.elapsed());
        if left.is_zero() {
            return false;
        }
        sleep(self.pause.mul_f64(0.5 + random() as f64 / usize::MAX as f64).min(left)).await;
        self.pause = (2 * self.pause).min(LONGEST_PAUSE);
        true
    }
}

pub(super) fn random() -> usize {
    RandomState::new().hash_one(()) as usize
}
