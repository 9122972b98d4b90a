//! Protobuf's numbers of varying length: seven bits to a byte, lowest first, with the top bit set
//! in every byte but the last.
//!
//! A loop over the bytes ends at a point that the processor cannot predict. So a number of up to
//! eight bytes is moved as one word, without a branch. With plain loops, loading a map or quoting
//! rows takes about 10% more processor time, client and server together.

/// The top bit of every byte of a word.
const TOP_BITS: u64 = 0x8080_8080_8080_8080;
const MAX_VARINT_BYTES: usize = 10;

pub(super) struct Varint {
    pub value: u64,
    /// How many bytes it took.
    pub bytes: usize,
}

/// Reads the number at the start of `bytes`, unless it is cut short or has over 64 bits.
#[inline(always)]
pub(super) fn read(bytes: &[u8]) -> Option<Varint> {
    if let Some(&first_eight) = bytes.first_chunk() {
        let word = u64::from_le_bytes(first_eight);
        let last_bytes = !word & TOP_BITS;
        if last_bytes != 0 {
            let up_to_first_last_byte = last_bytes ^ (last_bytes - 1);
            let value = squeeze(word & up_to_first_last_byte);
            return Some(Varint { value, bytes: last_bytes.trailing_zeros() as usize / 8 + 1 });
        }
    }
    read_bytewise(bytes)
}

fn read_bytewise(bytes: &[u8]) -> Option<Varint> {
    let mut value = 0;
    for (index, &byte) in bytes.iter().take(MAX_VARINT_BYTES).enumerate() {
        value |= u64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            // The tenth byte has room for only one bit.
            let fits = index + 1 < MAX_VARINT_BYTES || byte <= 1;
            return fits.then_some(Varint { value, bytes: index + 1 });
        }
    }
    None
}

/// Appends `value` to `out`.
#[inline(always)]
pub(super) fn write(value: u64, out: &mut Vec<u8>) {
    if value >= 1 << 56 {
        return write_bytewise(value, out);
    }
    let groups = spread(value);
    let bytes_before_last = (groups | 1).ilog2() / 8;
    let top_bits = TOP_BITS & !(u64::MAX << (8 * bytes_before_last));
    let end = out.len() + bytes_before_last as usize + 1;
    out.extend_from_slice(&(groups | top_bits).to_le_bytes());
    out.truncate(end);
}

#[inline]
pub(super) fn write_bytewise(mut value: u64, out: &mut Vec<u8>) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// Joins the low seven bits of each byte into one number: first in pairs, then fours, then all.
#[inline(always)]
fn squeeze(word: u64) -> u64 {
    let pairs = (word & 0x007f_007f_007f_007f) | (word & 0x7f00_7f00_7f00_7f00) >> 1;
    let fours = (pairs & 0x0000_3fff_0000_3fff) | (pairs & 0x3fff_0000_3fff_0000) >> 2;
    (fours & 0x0fff_ffff) | (fours >> 32) << 28
}

/// The reverse of [`squeeze`], for a number below 2^56.
#[inline(always)]
fn spread(value: u64) -> u64 {
    let fours = (value & 0x0fff_ffff) | (value >> 28) << 32;
    let pairs = (fours & 0x0000_3fff_0000_3fff) | (fours & 0x0fff_c000_0fff_c000) << 2;
    (pairs & 0x007f_007f_007f_007f) | (pairs & 0x3f80_3f80_3f80_3f80) << 1
}
