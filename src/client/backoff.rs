//! Pauses between attempts.

use std::time::Duration;

use tokio::time::{Instant, sleep};

const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

pub(super) struct Backoff {
    started: Instant,
    /// How long after the start the last attempt may begin.
    time_limit: Duration,
    next_pause: Duration,
}

impl Backoff {
    pub fn new(time_limit: Duration) -> Self {
        Self { started: Instant::now(), time_limit, next_pause: FIRST_PAUSE }
    }

    /// Waits before the next attempt, or returns false if it is time to give up.
    ///
    /// Pauses double. They vary at random, so that the clients of a lost server do not all come
    /// back together.
    pub async fn pause(&mut self) -> bool {
        let time_left = self.time_limit.saturating_sub(self.started.elapsed());
        if time_left.is_zero() {
            return false;
        }
        let jitter = 0.5 + fastrand::f64();
        sleep(self.next_pause.mul_f64(jitter).min(time_left)).await;
        self.next_pause = LONGEST_PAUSE.min(2 * self.next_pause);
        true
    }
}
