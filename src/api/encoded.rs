//! Messages kept as their bytes.
//!
//! An empty repeated element takes 2 bytes on the wire and up to 20 times that in a generated
//! struct. So a bulk message arrives undecoded: its elements are counted first, and then decoded
//! a few at a time.

use std::marker::PhantomData;

use bytes::{Buf, BufMut, Bytes};
use prost::{
    DecodeError, Message,
    encoding::{self, DecodeContext, WireType},
};

use super::{Malformed, transport::PREFIX_BYTES};

/// A buffer to append a message of about `room` bytes to.
///
/// The message starts where it will in tonic's buffer: after gRPC's prefix. Large buffers start on
/// a page, and AMD's Zen 4 copies twenty times slower to a place a few bytes further into one.
pub(super) fn buffer(room: usize) -> Vec<u8> {
    let mut out = Vec::with_capacity(PREFIX_BYTES + room);
    out.extend([0; PREFIX_BYTES]);
    out
}

/// The bytes of a `T`, not yet checked.
#[derive(Debug, Default)]
pub(crate) struct Encoded<T> {
    bytes: Bytes,
    message: PhantomData<T>,
}

impl<T: Message + Default> Encoded<T> {
    /// The message that was appended to a [`buffer`].
    pub(super) fn new(buffer: Vec<u8>) -> Self {
        let mut bytes = Bytes::from(buffer);
        bytes.advance(PREFIX_BYTES);
        Self { bytes, message: PhantomData }
    }

    pub(super) fn of(message: &T) -> Self {
        let mut out = buffer(message.encoded_len());
        message.encode_raw(&mut out);
        Self::new(out)
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// Decodes all but the length-delimited fields that `claim` takes for itself.
    pub(super) fn skim<'a>(
        &'a self,
        mut claim: impl FnMut(u32, &'a [u8]) -> Result<bool, Malformed>,
    ) -> Result<T, Malformed> {
        let mut message = T::default();
        let mut rest = &self.bytes[..];
        while !rest.is_empty() {
            let start = rest;
            let claimed = match next_field(&mut rest)? {
                (tag, WireType::LengthDelimited, payload) => claim(tag, payload)?,
                _ => false,
            };
            if !claimed {
                message.merge(&start[..start.len() - rest.len()])?;
            }
        }
        Ok(message)
    }
}

/// The codec calls only `merge` to decode, and that takes the buffer whole, without a copy.
impl<T: Send + Sync> Message for Encoded<T> {
    fn merge(&mut self, mut buffer: impl Buf) -> Result<(), DecodeError> {
        self.bytes = buffer.copy_to_bytes(buffer.remaining());
        Ok(())
    }

    fn merge_field(
        &mut self,
        tag: u32,
        wire_type: WireType,
        buffer: &mut impl Buf,
        context: DecodeContext,
    ) -> Result<(), DecodeError> {
        encoding::skip_field(wire_type, tag, buffer, context)
    }

    fn encode_raw(&self, buffer: &mut impl BufMut) {
        buffer.put_slice(&self.bytes);
    }

    fn encoded_len(&self) -> usize {
        self.bytes.len()
    }

    fn clear(&mut self) {
        self.bytes.clear();
    }
}

/// Takes one field off the front of `rest`: its tag, its type and its value's bytes.
#[inline]
pub(super) fn next_field<'a>(rest: &mut &'a [u8]) -> Result<(u32, WireType, &'a [u8]), Malformed> {
    // Nearly every field is an element of a list, with a one-byte key and a one-byte length.
    if let &[key @ 8..0x80, length @ ..0x80, ref onward @ ..] = *rest
        && key & 7 == WireType::LengthDelimited as u8
        && let Some((payload, after)) = onward.split_at_checked(length.into())
    {
        *rest = after;
        return Ok((u32::from(key >> 3), WireType::LengthDelimited, payload));
    }
    next_field_of_any_form(rest)
}

fn next_field_of_any_form<'a>(rest: &mut &'a [u8]) -> Result<(u32, WireType, &'a [u8]), Malformed> {
    let (tag, wire_type) = encoding::decode_key(rest)?;
    if wire_type == WireType::LengthDelimited {
        let length = usize::try_from(encoding::decode_varint(rest)?).unwrap_or(usize::MAX);
        let payload = rest.split_off(..length).ok_or(Malformed::Other("a field is cut short"))?;
        return Ok((tag, wire_type, payload));
    }
    let start = *rest;
    encoding::skip_field(wire_type, tag, rest, DecodeContext::default())?;
    Ok((tag, wire_type, &start[..start.len() - rest.len()]))
}

/// Starts a length-delimited field whose payload the caller appends.
pub(super) fn open_field(tag: u32, length: usize, out: &mut Vec<u8>) {
    encoding::encode_key(tag, WireType::LengthDelimited, out);
    encoding::encode_varint(length as u64, out);
}

/// The bytes that a length-delimited field with a tag below 16 takes in all.
pub(super) fn field_bytes(length: usize) -> usize {
    1 + encoding::encoded_len_varint(length as u64) + length
}

/// Appends the values of a packed `sfixed64` field. This compiles to a plain vector copy.
pub(super) fn put_numbers(numbers: &[i64], out: &mut Vec<u8>) {
    out.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
}
