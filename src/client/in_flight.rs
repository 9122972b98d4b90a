//! Bounds how far a stream of bids runs ahead of its answers.
//!
//! Bids are kept until they are answered, so the bound is one on memory. It grows with the round
//! trip, because a distant server must be sent more at once to be kept busy.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use crate::api::transport::BYTES_PER_MICROSECOND;

/// This keeps both ends busy when the server is near.
const MIN_IN_FLIGHT_BYTES: usize = 1536 << 10;
/// Up to this, the bound is what [`BYTES_PER_MICROSECOND`] comes to in a round trip.
const MAX_IN_FLIGHT_BYTES: usize = 8 << 20;
/// About what it takes to keep track of a request and its batch, however small they are.
const REQUEST_OVERHEAD: usize = 128;

/// The client's HTTP/2 window for a stream. Half of it holds the answers to all bids in flight,
/// even if each gives a reason, so that no answer waits for a WINDOW_UPDATE. A proxy may queue
/// that frame behind bids which the server will not take until its answers are read.
pub(super) const ANSWER_WINDOW: u32 = 8 * MAX_IN_FLIGHT_BYTES as u32;

/// The requests of one call that have not been answered in full.
pub(super) struct InFlight {
    requests: VecDeque<SentRequest>,
    /// The sum of their `bytes`.
    bytes: usize,
    max_bytes: usize,
    bids_sent: u64,
    bids_answered: u64,
    /// When the oldest request was sent, if no other was in its way and it has no response yet.
    timing_since: Option<Instant>,
}

struct SentRequest {
    /// The request is answered in full once this many of the call's bids are.
    last_bid: u64,
    bytes: usize,
}

impl InFlight {
    /// `round_trip` is how long the call took to open.
    pub fn new(round_trip: Duration) -> Self {
        Self {
            requests: VecDeque::new(),
            bytes: 0,
            max_bytes: bound_for(round_trip),
            bids_sent: 0,
            bids_answered: 0,
            timing_since: None,
        }
    }

    pub fn has_room(&self) -> bool {
        self.bytes < self.max_bytes
    }

    pub fn is_empty(&self) -> bool {
        self.requests.is_empty()
    }

    pub fn bids_answered(&self) -> u64 {
        self.bids_answered
    }

    pub fn bids_unanswered(&self) -> u64 {
        self.bids_sent - self.bids_answered
    }

    /// Counts a request of `bids` bids, which takes `bytes` together with its answers.
    pub fn add_request(&mut self, bids: usize, bytes: usize) {
        if self.is_empty() {
            self.timing_since = Some(Instant::now());
        }
        let bytes = bytes + REQUEST_OVERHEAD;
        self.bids_sent += bids as u64;
        self.bytes += bytes;
        self.requests.push_back(SentRequest { last_bid: self.bids_sent, bytes });
    }

    /// Counts a response with `bids` answers.
    pub fn add_answers(&mut self, bids: usize) {
        // The shortest round trip is the true one: opening the call may have waited for the store.
        if let Some(sent) = self.timing_since.take() {
            self.max_bytes = self.max_bytes.min(bound_for(sent.elapsed()));
        }
        self.bids_answered += bids as u64;
        while let Some(oldest) = self.requests.front()
            && oldest.last_bid <= self.bids_answered
        {
            self.bytes -= oldest.bytes;
            self.requests.pop_front();
        }
    }
}

fn bound_for(round_trip: Duration) -> usize {
    let bytes = round_trip.as_micros() * BYTES_PER_MICROSECOND;
    bytes.clamp(MIN_IN_FLIGHT_BYTES as u128, MAX_IN_FLIGHT_BYTES as u128) as usize
}
