//! The small messages that come by the million: towns, regions, bids and quotes.
//!
//! prost reads and writes a varint a byte at a time, with a branch on each that no processor can
//! predict. Here a varint of up to eight bytes moves as one word. Every tag is below 16.

use prost::encoding::{self, WireType};

use super::{Malformed, encoded::next_field};

/// The bit of each byte that says "more follows".
const MORE: u64 = 0x8080_8080_8080_8080;

/// A message within a longer buffer, so that a word may be read past its end.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    onward: &'a [u8],
    len: usize,
}

impl<'a> Record<'a> {
    /// Takes one field off the front of `rest`: its tag, and its payload if it has one.
    #[inline]
    pub fn next(rest: &mut &'a [u8]) -> Result<(u32, Option<Self>), Malformed> {
        let start = *rest;
        let (tag, wire_type, payload) = next_field(rest)?;
        let onward = &start[start.len() - rest.len() - payload.len()..];
        let record = Self { onward, len: payload.len() };
        Ok((tag, (wire_type == WireType::LengthDelimited).then_some(record)))
    }

    /// Takes the first field off, if it has a one-byte key and a one-byte length: its tag and payload.
    #[inline]
    pub fn take_short(&mut self) -> Option<(u32, Self)> {
        let &[key @ 8..0x80, len @ ..0x80, ..] = self.bytes() else { return None };
        let (len, onward) = (usize::from(len), &self.onward[2..]);
        let rest = self.len.checked_sub(2 + len).filter(|_| key & 7 == 2)?;
        *self = Self { onward: &onward[len..], len: rest };
        Some((u32::from(key >> 3), Self { onward, len }))
    }

    pub fn bytes(self) -> &'a [u8] {
        &self.onward[..self.len]
    }

    /// Reads a message whose tags 1 to `N` hold varints, but for the string at `text_tag`, if any.
    /// The numbers are by tag, from 1. Unknown fields are skipped.
    #[inline]
    pub fn read<const N: usize>(self, text_tag: usize) -> Result<([u64; N], &'a str), Malformed> {
        let (mut numbers, mut text, mut at) = ([0; N], "", 0);
        while at < self.len {
            if let Some((&key, onward)) = self.onward[at..].split_first()
                && let Some((number, length)) = onward.first_chunk().and_then(short_varint)
                && let (tag, 0) = (usize::from(key >> 3), key & 7)
                && (1..=N).contains(&tag)
                && tag != text_tag
                && at + 1 + length <= self.len
            {
                numbers[tag - 1] = number;
                at += 1 + length;
                continue;
            }
            let mut rest = &self.bytes()[at..];
            match next_field(&mut rest)? {
                (tag, ..) if tag as usize > N => {}
                (tag, WireType::LengthDelimited, bytes) if tag as usize == text_tag => {
                    text =
                        str::from_utf8(bytes).or(Err(Malformed::Other("a name is not UTF-8")))?;
                }
                (tag, WireType::Varint, mut bytes) if tag as usize != text_tag => {
                    numbers[tag as usize - 1] = encoding::decode_varint(&mut bytes)?;
                }
                _ => return Err(Malformed::Other("a field has the wrong wire type")),
            }
            at = self.len - rest.len();
        }
        Ok((numbers, text))
    }
}

/// The value and the length of a varint that ends within `bytes`.
#[inline]
fn short_varint(bytes: &[u8; 8]) -> Option<(u64, usize)> {
    let word = u64::from_le_bytes(*bytes);
    let last_bytes = std::num::NonZero::new(!word & MORE)?;
    let sevens = word & !MORE & (last_bytes.get() ^ (last_bytes.get() - 1));
    let fourteens = (sevens & 0x007f_007f_007f_007f) | (sevens & 0x7f00_7f00_7f00_7f00) >> 1;
    let halves = (fourteens & 0x0000_3fff_0000_3fff) | (fourteens & 0x3fff_0000_3fff_0000) >> 2;
    let number = (halves & 0x0fff_ffff) | (halves >> 32) << 28;
    Some((number, last_bytes.trailing_zeros() as usize / 8 + 1))
}

/// Appends a varint field, unless it is zero.
#[inline]
pub(super) fn put_number(tag: u32, number: u64, out: &mut Vec<u8>) {
    if !(1..1 << 56).contains(&number) {
        return put_rare_number(tag, number, out);
    }
    let halves = (number & 0x0fff_ffff) | (number >> 28) << 32;
    let fourteens = (halves & 0x0000_3fff_0000_3fff) | (halves & 0x0fff_c000_0fff_c000) << 2;
    let sevens = (fourteens & 0x007f_007f_007f_007f) | (fourteens & 0x3f80_3f80_3f80_3f80) << 1;
    let last = sevens.ilog2() / 8;
    let mut field = [(tag << 3) as u8; 9];
    field[1..].copy_from_slice(&(sevens | (MORE & !(u64::MAX << (8 * last)))).to_le_bytes());
    let end = out.len() + 2 + last as usize;
    out.extend_from_slice(&field);
    out.truncate(end);
}

#[inline(never)]
fn put_rare_number(tag: u32, number: u64, out: &mut Vec<u8>) {
    if number != 0 {
        encoding::uint64::encode(tag, &number, out);
    }
}

/// Appends a string field, unless it is empty.
#[inline]
pub(super) fn put_text(tag: u32, text: &str, out: &mut Vec<u8>) {
    if !text.is_empty() {
        put_record(tag, out, |out| out.extend_from_slice(text.as_bytes()));
    }
}

/// Appends a field whose payload `fill` appends. Its length is set afterwards.
#[inline]
pub(super) fn put_record(tag: u32, out: &mut Vec<u8>, fill: impl FnOnce(&mut Vec<u8>)) {
    out.extend_from_slice(&[(tag << 3) as u8 | WireType::LengthDelimited as u8, 0]);
    let start = out.len();
    fill(out);
    match out.len() - start {
        length @ ..0x80 => out[start - 1] = length as u8,
        _ => set_long_length(start, out),
    }
}

#[inline(never)]
fn set_long_length(start: usize, out: &mut Vec<u8>) {
    let mut length = Vec::new();
    encoding::encode_varint((out.len() - start) as u64, &mut length);
    out.splice(start - 1..start, length);
}

/// A `sint32` as its varint holds it.
#[inline]
pub(super) fn zigzag(number: i32) -> u64 {
    ((number << 1) ^ (number >> 31)).cast_unsigned().into()
}

/// The reverse of [`zigzag`]. Protobuf drops the bits beyond 32.
#[inline]
pub(super) fn unzigzag(varint: u64) -> i32 {
    (varint as u32 >> 1).cast_signed() ^ -(varint as i32 & 1)
}
