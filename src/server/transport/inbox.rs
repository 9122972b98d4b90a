//! A request's bytes on their way to tonic. No message passes before it is within the size limit
//! and the memory budget, and gzip is unpacked here so that the same holds for what comes out.

use std::{future::poll_fn, io::Read, time::Duration};

use bytes::{Buf, BufMut, Bytes};
use futures_util::stream;
use http_body::Frame;
use http_body_util::StreamBody;
use tokio::time::timeout;
use tonic::{Status, body::Body};

use super::arrivals::Arrivals;
use crate::{
    api::transport::PREFIX_BYTES,
    catalog::offload_if,
    server::memory::{CallMemory, SMALL_MESSAGE, memory_for_call},
};

pub(super) struct Inbox {
    arrivals: Arrivals,
    memory: CallMemory,
    max_message: usize,
    stall_timeout: Duration,
    may_idle: bool,
    /// Received, and not yet passed on.
    received: Bytes,
    /// How much of the current message is still to pass.
    remaining: usize,
    /// A plain message up to this size needs no further check.
    covered: usize,
}

impl Inbox {
    pub fn new(
        arrivals: Arrivals,
        memory: CallMemory,
        max_message: usize,
        stall_timeout: Duration,
        may_idle: bool,
    ) -> Self {
        let (received, covered) = (Bytes::new(), SMALL_MESSAGE.min(max_message));
        Self {
            arrivals,
            memory,
            max_message,
            stall_timeout,
            may_idle,
            received,
            remaining: 0,
            covered,
        }
    }

    pub fn into_body(self) -> Body {
        Body::new(StreamBody::new(stream::try_unfold(Box::new(self), |mut inbox| async move {
            Ok::<_, Status>(inbox.next().await?.map(|bytes| (Frame::data(bytes), inbox)))
        })))
    }

    async fn next(&mut self) -> Result<Option<Bytes>, Status> {
        if !self.receive(self.remaining == 0 && self.may_idle).await? {
            return if self.remaining == 0 { Ok(None) } else { Err(cut_short()) };
        }
        let passing = self.covered_bytes();
        if passing > 0 {
            return Ok(Some(self.received.split_to(passing)));
        }
        Box::pin(self.admit_message()).await.map(Some)
    }

    /// Steps over the received bytes that may pass as they are, and counts them.
    fn covered_bytes(&mut self) -> usize {
        let mut rest = &self.received[..];
        loop {
            let step = self.remaining.min(rest.len());
            self.remaining -= step;
            rest = &rest[step..];
            match rest.first_chunk().map(read_prefix) {
                Some((0, length)) if length <= self.covered => {
                    self.remaining = PREFIX_BYTES + length
                }
                _ => return self.received.len() - rest.len(),
            }
        }
    }

    /// Starts a message that is larger than any before, or compressed, or has a split prefix.
    async fn admit_message(&mut self) -> Result<Bytes, Status> {
        let mut prefix = [0; PREFIX_BYTES];
        prefix.copy_from_slice(&self.take(PREFIX_BYTES).await?);
        let (flag, length) = read_prefix(&prefix);
        self.cover(length, 0).await?;
        if flag != 1 {
            self.remaining = length;
            return Ok(Bytes::copy_from_slice(&prefix));
        }

        // gzip ends with its unpacked size, and `unpack` holds it to that.
        let packed = self.take(length).await?;
        let unpacked = packed.last_chunk().map_or(0, |&size| u32::from_le_bytes(size));
        self.cover(unpacked as usize, length).await?;
        let (is_large, memory) = (unpacked as usize > SMALL_MESSAGE, self.memory.clone());
        offload_if(is_large, move || (unpack(&packed, unpacked), memory)).await?.0
    }

    async fn cover(&mut self, message: usize, beside: usize) -> Result<(), Status> {
        if message > self.max_message {
            return Err(Status::out_of_range(format!(
                "a message has {message} bytes; the limit is {} (--max-message-size). Send bids in \
                 smaller requests, and a large instance with UploadInstance",
                self.max_message
            )));
        }
        if message > self.covered || beside > SMALL_MESSAGE {
            self.memory
                .lock()
                .await
                .grow_to(memory_for_call(message).saturating_add(beside))
                .await?;
            self.covered = self.covered.max(message);
        }
        Ok(())
    }

    async fn take(&mut self, count: usize) -> Result<Vec<u8>, Status> {
        let mut bytes = Vec::with_capacity(count);
        while bytes.len() < count {
            if !self.receive(false).await? {
                return Err(cut_short());
            }
            bytes.put((&mut self.received).take(count - bytes.len()));
        }
        Ok(bytes)
    }

    /// Makes sure that some bytes are received, unless the request has ended.
    async fn receive(&mut self, may_wait: bool) -> Result<bool, Status> {
        while self.received.is_empty() {
            let next = poll_fn(|context| self.arrivals.poll_next(context));
            let frame = if may_wait {
                next.await
            } else {
                timeout(self.stall_timeout, next).await.map_err(|_| {
                    Status::deadline_exceeded(
                        "the client has fallen silent in its request (--stall-timeout)",
                    )
                })?
            };
            // Not CANCELLED, which tonic would take for the request's proper end.
            let broken = |_| Status::aborted("the request was cut off");
            let Some(frame) = frame.map_err(broken)? else { return Ok(false) };
            self.received = frame;
        }
        Ok(true)
    }
}

fn cut_short() -> Status {
    Status::invalid_argument("the request ends in the middle of a message")
}

fn read_prefix(&[flag, length @ ..]: &[u8; PREFIX_BYTES]) -> (u8, usize) {
    (flag, u32::from_be_bytes(length) as usize)
}

/// The plain message, with its prefix.
fn unpack(packed: &[u8], size: u32) -> Result<Bytes, Status> {
    let mut message = Vec::with_capacity(PREFIX_BYTES + size as usize + 1);
    message.put_u8(0);
    message.put_u32(size);
    if packed.is_empty() {
        return Ok(message.into());
    }
    match flate2::bufread::GzDecoder::new(packed)
        .take(u64::from(size) + 1)
        .read_to_end(&mut message)
    {
        Ok(found) if found == size as usize => Ok(message.into()),
        Ok(_) => Err(Status::invalid_argument(
            "a gzip message does not unpack to the size that it declares",
        )),
        Err(error) => Err(Status::invalid_argument(format!("a gzip message is damaged: {error}"))),
    }
}
