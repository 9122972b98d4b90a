//! A response's bytes on their way to the client, no faster than it reads them.

use std::{
    future::poll_fn,
    task::{Context, Poll, Waker},
    time::Duration,
};

use bytes::Bytes;
use h2::{Reason, SendStream, server::SendResponse};
use http::{HeaderMap, Response};
use http_body_util::BodyExt;
use tokio::{task::yield_now, time::timeout};
use tonic::{Status, body::Body};

use super::arrivals::Arrivals;

/// After this much, the connection gets a turn to send it and to reopen the request's window. So
/// the client works while the next answers are made, and other calls do not wait long.
const TURN_BYTES: usize = 32 << 10;

/// Why a response could not be delivered.
pub(super) enum Broken {
    Cancelled,
    Stalled,
}

impl From<h2::Error> for Broken {
    fn from(_: h2::Error) -> Self {
        Self::Cancelled
    }
}

pub(super) struct Outbox {
    responder: SendResponse<Bytes>,
    /// Set once the headers are sent.
    stream: Option<SendStream<Bytes>>,
    /// The rest of the messages being sent.
    unsent: Bytes,
    stall_timeout: Duration,
    stalled: bool,
}

impl Outbox {
    pub fn new(responder: SendResponse<Bytes>, stall_timeout: Duration) -> Self {
        Self { responder, stream: None, unsent: Bytes::new(), stall_timeout, stalled: false }
    }

    /// Sends a response's headers and messages, and returns its status for [`finish`](Self::finish).
    pub async fn relay(
        &mut self,
        response: impl Future<Output = Response<Body>>,
        arrivals: &Arrivals,
    ) -> Result<Status, Broken> {
        let (head, mut body) = self.unless_cancelled(response).await?.into_parts();
        if let Some(status) = Status::from_header_map(&head.headers) {
            return Ok(status);
        }
        self.stream = Some(self.responder.send_response(Response::from_parts(head, ()), false)?);

        while let Some(frame) = self.unless_cancelled(body.frame()).await? {
            match frame.map(|frame| frame.into_data()) {
                Ok(Ok(messages)) => {
                    let is_large = messages.len() >= TURN_BYTES;
                    self.send(messages, arrivals).await?;
                    if is_large {
                        yield_now().await;
                    }
                }
                Ok(Err(frame)) => match frame.trailers_ref().and_then(Status::from_header_map) {
                    Some(status) => return Ok(status),
                    None => break,
                },
                Err(status) => return Ok(status),
            }
        }
        Ok(Status::internal("the response ended without a status"))
    }

    async fn unless_cancelled<T>(&mut self, work: impl Future<Output = T>) -> Result<T, Broken> {
        tokio::select! {
            biased;
            done = work => Ok(done),
            () = poll_fn(|context| self.poll_cancelled(context)) => Err(Broken::Cancelled),
        }
    }

    fn poll_cancelled(&mut self, context: &mut Context) -> Poll<()> {
        match &mut self.stream {
            Some(stream) => stream.poll_reset(context).map(drop),
            None => self.responder.poll_reset(context).map(drop),
        }
    }

    pub fn is_cancelled(&mut self) -> bool {
        self.poll_cancelled(&mut Context::from_waker(Waker::noop())).is_ready()
    }

    /// Hands `h2` only what the client has room for, so that nothing piles up there.
    async fn send(&mut self, messages: Bytes, arrivals: &Arrivals) -> Result<(), Broken> {
        let Some(stream) = &mut self.stream else { return Ok(()) };
        self.unsent = messages;
        while !self.unsent.is_empty() {
            stream.reserve_capacity(self.unsent.len());
            let mut room = stream.capacity();
            if room == 0 {
                let more = poll_fn(|context| {
                    arrivals.gather(context);
                    stream.poll_capacity(context)
                });
                let more = timeout(self.stall_timeout, more).await;
                self.stalled = more.is_err();
                room = more.map_err(|_| Broken::Stalled)?.ok_or(Broken::Cancelled)??;
            }
            stream.send_data(self.unsent.split_to(room.min(self.unsent.len())), false)?;
        }
        Ok(())
    }

    /// Ends the call. An error here only means that the client has gone.
    pub fn finish(mut self, status: Status) {
        match self.stream {
            None => _ = self.responder.send_response(status.into_http(), true),
            // A status would queue behind what the client is not reading.
            Some(mut stream) if self.stalled => stream.send_reset(Reason::CANCEL),
            Some(mut stream) => {
                // A status must not come in the middle of a message.
                if !self.unsent.is_empty() {
                    _ = stream.send_data(self.unsent, false);
                }
                let mut trailers = HeaderMap::new();
                _ = status.add_header(&mut trailers);
                _ = stream.send_trailers(trailers);
            }
        }
    }
}
