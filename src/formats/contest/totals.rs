//! Contest output.

use std::hint::select_unpredictable;

use crate::{
    formats::digits::{EIGHT_DIGITS, ZEROS, eight_digits},
    model::INFEASIBLE,
};

/// The longest 64-bit number, and its line end.
const MAX_LINE: usize = 21;
const MINUS_ONE: u64 = u64::from_le_bytes(*b"000000-1") ^ ZEROS;

/// Each total on a line of its own.
///
/// A total's length is a coin toss to the processor, so up to sixteen digits take no branch on it:
/// lines are written last first, each over the leading zeros of the one after it.
pub(crate) fn print_totals(totals: &[i64]) -> Vec<u8> {
    let mut text = vec![0; totals.len() * MAX_LINE];
    let mut start = text.len();
    for &total in totals.iter().rev() {
        let line = &mut text[start - MAX_LINE..start];
        let (line, ending) = line.split_at_mut(MAX_LINE - 1);
        ending[0] = b'\n';
        start -= 1 + write_at_end(total, line);
    }
    text.drain(..start);
    text
}

/// Returns the total's length. What comes before it in `line` may be overwritten.
#[inline]
fn write_at_end(total: i64, line: &mut [u8]) -> usize {
    let end = line.len();
    if !(INFEASIBLE..(EIGHT_DIGITS * EIGHT_DIGITS) as i64).contains(&total) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(total).as_bytes();
        line[end - digits.len()..].copy_from_slice(digits);
        return digits.len();
    }
    let number = total.unsigned_abs();
    let high = eight_digits(number / EIGHT_DIGITS);
    let low = select_unpredictable(total < 0, MINUS_ONE, eight_digits(number % EIGHT_DIGITS));
    line[end - 16..end - 8].copy_from_slice(&(high ^ ZEROS).to_le_bytes());
    line[end - 8..].copy_from_slice(&(low ^ ZEROS).to_le_bytes());
    let (leading, length) = select_unpredictable(high == 0, (low | 1 << 56, 8), (high, 16));
    length - leading.trailing_zeros() as usize / 8
}
