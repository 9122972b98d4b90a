//! The DATA frames of one request, from their arrival until the call reads them.

use std::{
    collections::VecDeque,
    future::poll_fn,
    mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll, Wake, Waker, ready},
};

use bytes::Bytes;
use futures_util::task::AtomicWaker;
use h2::RecvStream;
use tonic::Status;

use super::window::CallWindow;

/// `h2` spends about 200 bytes on each unread frame, so a window full of one-bid frames would take
/// several times what the call has reserved. Unread frames below this size are therefore joined.
const SMALL_FRAME: usize = 4 << 10;
/// Small frames are joined into pieces of about this size.
const JOINED_PIECE: usize = 60 << 10;

/// A handle on a request's frames, which the service reads while the call holds the unread ones.
#[derive(Clone)]
pub(super) struct DataFrames(Arc<Mutex<FrameQueue>>);

struct FrameQueue {
    stream: RecvStream,
    /// Frames that have been taken from `h2`, but still count against the client's window.
    unread: VecDeque<Bytes>,
    /// The small frames that came after those, joined.
    joining: Vec<u8>,
    /// This is `None` once the request has been read to its end.
    window: Option<CallWindow>,
    has_begun: bool,
    waiters: Arc<FrameWaiters>,
    /// Wakes both of the `waiters`.
    waker: Waker,
}

/// `h2` wakes only the task that polled a stream last. But a service may read its request on a task
/// of its own, as tonic's reflection does, and then two tasks wait for the next frame.
#[derive(Default)]
struct FrameWaiters {
    /// The task in [`DataFrames::next`].
    reader: AtomicWaker,
    /// The task in [`DataFrames::hold_unread`].
    holder: AtomicWaker,
}

impl Wake for FrameWaiters {
    fn wake(self: Arc<Self>) {
        self.reader.wake();
        self.holder.wake();
    }
}

impl DataFrames {
    pub fn new(stream: RecvStream, window: CallWindow) -> Self {
        let waiters = Arc::new(FrameWaiters::default());
        Self(Arc::new(Mutex::new(FrameQueue {
            stream,
            unread: VecDeque::new(),
            joining: Vec::new(),
            window: Some(window),
            has_begun: false,
            waker: waiters.clone().into(),
            waiters,
        })))
    }

    fn lock(&self) -> MutexGuard<'_, FrameQueue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next bytes of the request, or `None` at its end. The client may then send as many more.
    pub async fn next(&self) -> Result<Option<Bytes>, h2::Error> {
        poll_fn(|context| self.lock().poll_next(context)).await
    }

    /// Whether the call has read any of the request.
    pub fn has_begun(&self) -> bool {
        self.lock().has_begun
    }

    /// Keeps the frames that arrive while the call is busy elsewhere compact, and within the
    /// budget. It resolves only if the budget has no room for them, and gives the call's status.
    pub async fn hold_unread(&self) -> Status {
        poll_fn(|context| match self.lock().take_arrived(context) {
            Ok(()) => Poll::Pending,
            Err(status) => Poll::Ready(status),
        })
        .await
    }

    /// Drops the request as it arrives, up to its end, and gives its window's memory back at once.
    pub async fn discard(&self) {
        self.lock().window = None;
        while let Ok(Some(_)) = self.next().await {}
    }
}

impl FrameQueue {
    fn poll_next(&mut self, context: &mut Context) -> Poll<Result<Option<Bytes>, h2::Error>> {
        self.finish_joining();
        let next = match self.unread.pop_front() {
            Some(bytes) => Some(bytes),
            None => {
                self.waiters.reader.register(context.waker());
                ready!(self.poll_h2()).transpose()?
            }
        };
        let Some(bytes) = next else {
            // A load builds after its request has ended, and may need this memory for that.
            self.window = None;
            return Poll::Ready(Ok(None));
        };

        self.has_begun = true;
        self.stream.flow_control().release_capacity(bytes.len())?;
        if let Some(window) = &mut self.window {
            window.count_read(bytes.len());
        }
        Poll::Ready(Ok(Some(bytes)))
    }

    /// Takes over the frames that `h2` holds, and has the task woken when more come. The end of
    /// the request or its failure is left alone: `h2` reports it again to `poll_next`.
    fn take_arrived(&mut self, context: &mut Context) -> Result<(), Status> {
        self.waiters.holder.register(context.waker());
        let mut has_taken = false;
        while let Poll::Ready(Some(Ok(frame))) = self.poll_h2() {
            self.push_unread(frame);
            has_taken = true;
        }
        match &mut self.window {
            Some(window) if has_taken => {
                window.cover_unread(self.stream.flow_control().used_capacity())
            }
            _ => Ok(()),
        }
    }

    fn poll_h2(&mut self) -> Poll<Option<Result<Bytes, h2::Error>>> {
        self.stream.poll_data(&mut Context::from_waker(&self.waker))
    }

    fn push_unread(&mut self, frame: Bytes) {
        if frame.len() >= SMALL_FRAME {
            self.finish_joining();
            self.unread.push_back(frame);
            return;
        }
        self.joining.extend_from_slice(&frame);
        if self.joining.len() >= JOINED_PIECE {
            self.finish_joining();
        }
    }

    fn finish_joining(&mut self) {
        if !self.joining.is_empty() {
            self.unread.push_back(mem::take(&mut self.joining).into());
        }
    }
}
