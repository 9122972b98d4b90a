//! A request's DATA frames, kept compact while its client is not reading.
//!
//! `h2` spends about 200 bytes on each unread frame, so a full window of one-bid frames would take
//! several times what the call has reserved.

use std::{
    collections::VecDeque,
    mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll, ready},
};

use bytes::Bytes;
use h2::RecvStream;

/// A frame of this size costs little beyond its bytes, and is not worth a copy.
const LARGE_FRAME: usize = 4 << 10;

/// A call's inbox and outbox each have a clone. One task runs both, so the lock is never contended.
#[derive(Clone)]
pub(super) struct Arrivals(Arc<Mutex<State>>);

struct State {
    stream: RecvStream,
    /// Taken from `h2`, but still charged to the client's window.
    gathered: VecDeque<Bytes>,
    /// The small frames that came after those.
    joined: Vec<u8>,
}

impl Arrivals {
    pub fn new(stream: RecvStream) -> Self {
        Self(Arc::new(Mutex::new(State { stream, gathered: VecDeque::new(), joined: Vec::new() })))
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next bytes, in whose place the client may send more.
    pub fn poll_next(&self, context: &mut Context) -> Poll<Result<Option<Bytes>, h2::Error>> {
        let mut state = self.lock();
        state.close_joined();
        let bytes = match state.gathered.pop_front() {
            Some(bytes) => bytes,
            None => match ready!(state.stream.poll_data(context)) {
                Some(frame) => frame?,
                None => return Poll::Ready(Ok(None)),
            },
        };
        state.stream.flow_control().release_capacity(bytes.len())?;
        Poll::Ready(Ok(Some(bytes)))
    }

    /// Takes over what `h2` holds, and wakes the task when more comes. `h2` will report the
    /// request's end or failure again.
    pub fn gather(&self, context: &mut Context) {
        let mut state = self.lock();
        while let Poll::Ready(Some(Ok(frame))) = state.stream.poll_data(context) {
            if frame.len() < LARGE_FRAME {
                state.joined.extend_from_slice(&frame);
            } else {
                state.close_joined();
                state.gathered.push_back(frame);
            }
        }
    }
}

impl State {
    fn close_joined(&mut self) {
        if !self.joined.is_empty() {
            self.gathered.push_back(mem::take(&mut self.joined).into());
        }
    }
}
