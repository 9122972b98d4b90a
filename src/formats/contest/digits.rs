//! The fast path for the usual line, which reads sixteen bytes at a time.

use bytemuck::cast;
use wide::{i16x8, i32x4, u8x16, u16x8};

/// A number is read back from its end, so this many bytes before a line must be there.
pub(super) const BEHIND: usize = 16;
/// How many bytes [`plain_row`] may look at, with those behind.
pub(super) const WINDOW: usize = 96;
const MAX_DIGITS: usize = 15;

/// From byte `n` on, a mask that keeps the value of the last `n` of sixteen digits.
const LAST_DIGITS: [[u8; 16]; 2] = [[0; 16], [0x0f; 16]];

/// The numbers and the length of the line that starts [`BEHIND`] bytes into `window`, if it has
/// exactly `N` numbers, which is 2 or 4, with one space or tab between them.
#[inline(always)]
pub(super) fn plain_row<const N: usize, const SIGNED: bool>(
    window: &[u8; WINDOW],
) -> Option<([i64; N], usize)> {
    if cfg!(target_endian = "big") {
        return None;
    }
    let line = &window[BEHIND..];
    // Finding all the ends at once means that no number waits for the one before it.
    let (mut ends, mut signs) = (0, 0);
    for (index, &bytes) in line.as_chunks().0[..=N / 2].iter().enumerate() {
        let bytes = u8x16::from_array(bytes);
        let others = (bytes - u8x16::splat(b'0')).simd_gt(u8x16::splat(9)).to_bitmask();
        let minuses = if SIGNED { bytes.simd_eq(u8x16::splat(b'-')).to_bitmask() } else { 0 };
        ends |= u64::from(others ^ minuses) << (16 * index);
        signs |= u64::from(minuses) << (16 * index);
    }
    let stray_signs = signs & !(ends << 1 | 1);

    let (mut digits, mut negative) = ([u8x16::ZERO; N], [0; N]);
    let (mut start, mut end) = (0, 0);
    for column in 0..N {
        end = ends.trailing_zeros() as usize;
        ends &= ends.wrapping_sub(1);
        negative[column] = (signs >> start) as i64 & 1;
        let count = end - start - negative[column] as usize;
        let is_apart = column + 1 == N || matches!(line[end], b' ' | b'\t');
        if !((1..=MAX_DIGITS).contains(&count) && is_apart) {
            return None;
        }
        let keep = *LAST_DIGITS.as_flattened()[count..].first_chunk()?;
        digits[column] = u8x16::from_array(*window[end..].first_chunk()?) & u8x16::from_array(keep);
        start = end + 1;
    }
    let length = match line[end..] {
        _ if (stray_signs.trailing_zeros() as usize) < end => return None,
        [b'\n', ..] => end + 1,
        [b'\r', b'\n', ..] => end + 2,
        _ => return None,
    };

    let mut numbers = [0; N];
    for (numbers, &digits) in numbers.as_chunks_mut().0.iter_mut().zip(digits.as_chunks().0) {
        *numbers = values(digits);
    }
    for (number, negative) in numbers.iter_mut().zip(negative) {
        *number = (*number ^ -negative) + negative;
    }
    Some((numbers, length))
}

/// Two numbers of sixteen digits each: digits are joined in pairs, then fours, then eights.
#[inline(always)]
fn values(digits: [u8x16; 2]) -> [i64; 2] {
    let weights = |high| i16x8::from_array([high, 1, high, 1, high, 1, high, 1]);
    let mut fours = [i32x4::ZERO; 2];
    for (fours, digits) in fours.iter_mut().zip(digits) {
        let pairs: u16x8 = (cast::<_, u16x8>(digits) * u16x8::splat(1 + (10 << 8))) >> 8;
        *fours = cast::<_, i16x8>(pairs).dot(weights(100));
    }
    let eights = i16x8::from_i32x8_saturate(cast(fours)).dot(weights(10_000)).to_array();
    let join = |at: usize| i64::from(eights[at]) * 100_000_000 + i64::from(eights[at + 1]);
    [join(0), join(2)]
}
