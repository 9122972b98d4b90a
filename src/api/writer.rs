//! Writes a protobuf message field by field, straight from borrowed values.

use std::iter;

use bytes::Bytes;
use prost::Message;

use super::{
    fields::{ProtoField, wire_type},
    transport::PREFIX_BYTES,
    varint,
};

/// Writes the same bytes as prost, if the fields are given in the order of their numbers. Like
/// prost, it leaves out a number that is zero and a string or list that is empty.
pub(super) struct MessageWriter {
    /// Unused room for gRPC's prefix, and then the message.
    ///
    /// This way the message has the same offset here as in the buffer that tonic copies it to. Large
    /// buffers start on a page, and AMD's Zen 4 copies twenty times slower when the target is just
    /// a few bytes further into its page than the source.
    buffer: Vec<u8>,
}

impl MessageWriter {
    /// For a message of about this many bytes.
    pub fn with_capacity(bytes: usize) -> Self {
        let mut buffer = Vec::with_capacity(PREFIX_BYTES + bytes);
        buffer.extend([0; PREFIX_BYTES]);
        Self { buffer }
    }

    pub fn len(&self) -> usize {
        self.buffer.len() - PREFIX_BYTES
    }

    pub fn finish(self) -> Bytes {
        Bytes::from(self.buffer).slice(PREFIX_BYTES..)
    }

    /// Also for an `int32`, which has the same form.
    #[inline(always)]
    pub fn int64(&mut self, field: impl ProtoField, value: i64) {
        if value != 0 {
            self.key(field, wire_type::VARINT);
            varint::write(value.cast_unsigned(), &mut self.buffer);
        }
    }

    /// The lowest bit holds the sign, so 0, -1, 1, -2 are written as 0, 1, 2, 3.
    #[inline(always)]
    pub fn sint32(&mut self, field: impl ProtoField, value: i32) {
        let zigzag = (value << 1) ^ (value >> 31);
        self.int64(field, zigzag.cast_unsigned().into());
    }

    #[inline(always)]
    pub fn string(&mut self, field: impl ProtoField, text: &str) {
        if !text.is_empty() {
            self.message(field, |inner| inner.buffer.extend_from_slice(text.as_bytes()));
        }
    }

    /// A field that holds a small message, whose own fields `write_fields` writes.
    #[inline(always)]
    pub fn message(&mut self, field: impl ProtoField, write_fields: impl FnOnce(&mut Self)) {
        // The length is not known yet. It gets one byte, which is nearly always enough.
        self.key(field, wire_type::DELIMITED);
        self.buffer.push(0);
        let start = self.buffer.len();
        write_fields(self);
        match self.buffer.len() - start {
            length @ ..0x80 => self.buffer[start - 1] = length as u8,
            _ => self.insert_long_length(start),
        }
    }

    #[inline(never)]
    fn insert_long_length(&mut self, start: usize) {
        let mut length = Vec::new();
        varint::write((self.buffer.len() - start) as u64, &mut length);
        self.buffer.splice(start - 1..start, length);
    }

    /// A field that holds one of prost's messages.
    pub fn generated_message(&mut self, field: impl ProtoField, message: &impl Message) {
        self.message(field, |inner| inner.buffer.extend(message.encode_to_vec()));
    }

    /// Starts a field whose `length` bytes the caller writes next. Unlike
    /// [`message`](Self::message), this never has to move them.
    pub fn start_delimited(&mut self, field: impl ProtoField, length: usize) {
        self.key(field, wire_type::DELIMITED);
        varint::write(length as u64, &mut self.buffer);
    }

    /// A `repeated sfixed64` or `sfixed32` field, from its numbers' little-endian bytes.
    pub fn fixed<const BYTES: usize>(
        &mut self,
        field: impl ProtoField,
        numbers: impl ExactSizeIterator<Item = [u8; BYTES]>,
    ) {
        if numbers.len() > 0 {
            self.start_delimited(field, numbers.len() * BYTES);
            // For the numbers of a slice, this compiles to a plain copy.
            self.buffer.extend(numbers.flatten());
        }
    }

    /// The same field with `count` zeros, which the caller overwrites.
    pub fn room_for_fixed<const BYTES: usize>(
        &mut self,
        field: impl ProtoField,
        count: usize,
    ) -> &mut [[u8; BYTES]] {
        self.fixed(field, iter::repeat_n([0; BYTES], count));
        let start = self.buffer.len() - count * BYTES;
        self.buffer[start..].as_chunks_mut().0
    }

    #[inline(always)]
    fn key(&mut self, field: impl ProtoField, wire_type: u32) {
        varint::write_bytewise((field.number() * 8 + wire_type).into(), &mut self.buffer);
    }
}

/// How many bytes [`MessageWriter::fixed`] writes for numbers that take `bytes` together.
pub(super) fn fixed_field_bytes(field: impl ProtoField, bytes: usize) -> usize {
    if bytes == 0 {
        return 0;
    }
    let key_bytes = prost::length_delimiter_len(field.number() as usize * 8);
    key_bytes + prost::length_delimiter_len(bytes) + bytes
}
