//! Messages kept as their bytes, and the codec that lets tonic carry them.
//!
//! An empty element of a list takes 2 bytes on the wire and up to 24 times that in a generated
//! struct. So a bulk message arrives undecoded: its elements are counted first, and then decoded
//! a few at a time.

use std::marker::PhantomData;

use bytes::{Buf, BufMut, Bytes};
use prost::Message;
use tonic::{
    Status,
    codec::{Codec, DecodeBuf, Decoder, EncodeBuf, Encoder},
};

/// The bytes of a `T`, not yet checked.
#[derive(Debug)]
pub(crate) struct Encoded<T> {
    pub(super) bytes: Bytes,
    message: PhantomData<T>,
}

impl<T> Encoded<T> {
    pub(super) fn new(bytes: Bytes) -> Self {
        Self { bytes, message: PhantomData }
    }

    /// For a message that is too small to be worth writing by hand.
    pub(super) fn of(message: &T) -> Self
    where
        T: Message,
    {
        Self::new(message.encode_to_vec().into())
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }
}

/// What a call can carry: one of prost's messages, or an [`Encoded`] one.
pub(crate) trait Payload: Sized + Send + 'static {
    fn write_to(self, buffer: &mut EncodeBuf<'_>) -> Result<(), Status>;

    fn read_from(buffer: &mut DecodeBuf<'_>) -> Result<Self, Status>;
}

/// As in tonic's own codec, a failure is `INTERNAL`.
impl<T: Message + Default + 'static> Payload for T {
    fn write_to(self, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        self.encode(buffer).map_err(|error| Status::internal(error.to_string()))
    }

    fn read_from(buffer: &mut DecodeBuf<'_>) -> Result<Self, Status> {
        Self::decode(buffer).map_err(|error| Status::internal(error.to_string()))
    }
}

impl<T: Send + 'static> Payload for Encoded<T> {
    fn write_to(self, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        buffer.put_slice(&self.bytes);
        Ok(())
    }

    /// This shares tonic's buffer and copies nothing.
    fn read_from(buffer: &mut DecodeBuf<'_>) -> Result<Self, Status> {
        Ok(Self::new(buffer.copy_to_bytes(buffer.remaining())))
    }
}

/// The codec that `proto/generator.rs` puts into our stubs. It has no state, so it is also its own
/// encoder and decoder.
pub(crate) struct MessageCodec<Sent, Received>(PhantomData<(Sent, Received)>);

impl<Sent, Received> Default for MessageCodec<Sent, Received> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<Sent: Payload, Received: Payload> Codec for MessageCodec<Sent, Received> {
    type Encode = Sent;
    type Decode = Received;
    type Encoder = Self;
    type Decoder = Self;

    fn encoder(&mut self) -> Self {
        Self::default()
    }

    fn decoder(&mut self) -> Self {
        Self::default()
    }
}

impl<Sent: Payload, Received> Encoder for MessageCodec<Sent, Received> {
    type Item = Sent;
    type Error = Status;

    fn encode(&mut self, message: Sent, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        message.write_to(buffer)
    }
}

impl<Sent, Received: Payload> Decoder for MessageCodec<Sent, Received> {
    type Item = Received;
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<Received>, Status> {
        Received::read_from(buffer).map(Some)
    }
}
