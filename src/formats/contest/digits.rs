//! The fast path for the usual line, which reads eight digits at a time.

/// How many bytes [`plain_row`] may look at.
pub(super) const WINDOW: usize = 96;

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const POWERS_OF_TEN: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];

/// The numbers and the length of the line at the start of `text`, if it has exactly `N` numbers
/// of up to 15 digits with one space or tab between them.
#[inline]
pub(super) fn plain_row<const N: usize>(text: &[u8; WINDOW]) -> Option<([i64; N], usize)> {
    let (mut numbers, mut at) = ([0; N], 0);
    for (column, number) in numbers.iter_mut().enumerate() {
        let negative = *text.get(at)? == b'-';
        at += usize::from(negative);
        let (value, length) = leading_number(text.get(at..)?.first_chunk()?)?;
        *number = if negative { -(value as i64) } else { value as i64 };
        at += length;
        if column + 1 < N {
            matches!(text.get(at)?, b' ' | b'\t').then_some(())?;
            at += 1;
        }
    }
    match text.get(at..)? {
        [b'\n', ..] => Some((numbers, at + 1)),
        [b'\r', b'\n', ..] => Some((numbers, at + 2)),
        _ => None,
    }
}

#[inline]
fn leading_number(text: &[u8; 16]) -> Option<(u64, usize)> {
    let both = u128::from_le_bytes(*text);
    let (first, second) = (both as u64 ^ ZEROS, (both >> 64) as u64 ^ ZEROS);
    match (digit_count(first), digit_count(second)) {
        (0, _) | (8, 8) => None,
        (8, more) => Some((value(first, 8) * POWERS_OF_TEN[more] + value(second, more), 8 + more)),
        (count, _) => Some((value(first, count), count)),
    }
}

/// How many of the first bytes are 0 to 9.
#[inline]
fn digit_count(bytes: u64) -> usize {
    let others = (bytes.wrapping_add(0x7676_7676_7676_7676) | bytes) & 0x8080_8080_8080_8080;
    others.trailing_zeros() as usize / 8
}

/// The number in the first `count` bytes: digits are joined in pairs, then fours, then all eight.
#[inline]
fn value(bytes: u64, count: usize) -> u64 {
    let digits = bytes.unbounded_shl(64 - 8 * count as u32);
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(1 + (10_000 << 32)) >> 32
}
