//! One memory budget for messages in flight, builds and tables together.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use tokio::{sync::Notify, time::Instant};

use super::Error;

/// How long work waits for room before it is turned away.
const PATIENCE: Duration = Duration::from_secs(2);
/// A table falls idle without telling anyone, so a waiter looks again this often.
const LOOK_AGAIN: Duration = Duration::from_millis(100);
/// Reservations above this leave the last eighth of the budget alone, so that large messages and
/// builds cannot shut out ordinary calls.
const SMALL: usize = 2 << 20;

/// Clones share one budget.
#[derive(Clone)]
pub(crate) struct Budget(Arc<Pool>);

struct Pool {
    limit: usize,
    used: AtomicUsize,
    freed: Notify,
    evict: Box<dyn Fn() -> bool + Send + Sync>,
}

impl Budget {
    /// `evict` drops one thing that holds a reservation and is not in use, if there is one.
    pub fn new(limit: usize, evict: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        let (used, freed) = (AtomicUsize::new(0), Notify::new());
        Self(Arc::new(Pool { limit, used, freed, evict: Box::new(evict) }))
    }

    pub fn limit(&self) -> usize {
        self.0.limit
    }

    pub fn used(&self) -> usize {
        self.0.used.load(Ordering::Relaxed)
    }

    /// Refuses a job that would not fit even if it were the only one.
    pub fn could_hold(&self, needed: usize) -> Result<(), Error> {
        let available = self.ceiling(needed);
        if needed > available { Err(Error::OverBudget { needed, available }) } else { Ok(()) }
    }

    fn ceiling(&self, reservation: usize) -> usize {
        if reservation <= SMALL { self.limit() } else { self.limit() - self.limit() / 8 }
    }

    pub fn empty_reservation(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0 }
    }

    pub async fn reserve(&self, bytes: usize) -> Result<Reservation, Error> {
        let mut reservation = self.empty_reservation();
        reservation.grow_to(bytes).await?;
        Ok(reservation)
    }

    /// Reserves `bytes` only if half of the budget stays free. It neither waits nor evicts.
    pub fn reserve_spare(&self, bytes: usize) -> Option<Reservation> {
        let is_taken = self.try_take(bytes, self.limit() / 2);
        is_taken.then(|| Reservation { budget: self.clone(), bytes })
    }

    fn try_take(&self, bytes: usize, ceiling: usize) -> bool {
        let take = |used: usize| used.checked_add(bytes).filter(|&total| total <= ceiling);
        self.0.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).is_ok()
    }
}

/// A share of the budget, given back on drop.
pub(crate) struct Reservation {
    budget: Budget,
    bytes: usize,
}

impl Reservation {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Holds at least `bytes` from now on. If they do not fit, evicts idle tables, then waits briefly.
    pub async fn grow_to(&mut self, bytes: usize) -> Result<(), Error> {
        if bytes <= self.bytes {
            return Ok(());
        }
        self.budget.could_hold(bytes)?;
        let (more, ceiling) = (bytes - self.bytes, self.budget.ceiling(bytes));
        let deadline = Instant::now() + PATIENCE;
        loop {
            let freed = self.budget.0.freed.notified();
            if self.budget.try_take(more, ceiling) {
                self.bytes = bytes;
                return Ok(());
            }
            if (self.budget.0.evict)() {
                continue;
            }
            if Instant::now() >= deadline {
                return Err(Error::Busy(more));
            }
            _ = tokio::time::timeout(LOOK_AGAIN, freed).await;
        }
    }

    /// Moves up to `bytes` into a reservation of their own.
    pub fn split_off(&mut self, bytes: usize) -> Self {
        let bytes = bytes.min(self.bytes);
        self.bytes -= bytes;
        Self { budget: self.budget.clone(), bytes }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.0.used.fetch_sub(self.bytes, Ordering::Relaxed);
        self.budget.0.freed.notify_waiters();
    }
}
