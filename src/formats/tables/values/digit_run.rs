//! Reads a run of ASCII digits, the first eight of them at once.
//!
//! With only the loop over single digits, `quote` takes about 6% longer.

use super::fixed::POWERS_OF_TEN;

/// Appends the digits at the start of `bytes` to `value`, and returns how many there are. Too many
/// of them wrap around, which the caller sees from their count.
#[inline(always)]
pub(crate) fn read_digits(bytes: &[u8], value: &mut i64) -> usize {
    let mut count = 0;
    if let Some(&first_eight) = bytes.first_chunk() {
        // Each digit becomes a byte from 0 to 9, with the first one lowest.
        let word = u64::from_le_bytes(first_eight) ^ in_each_byte(b'0');
        count = count_digits(word);
        if count == 0 {
            return 0;
        }
        // The shift drops what follows the digits, and puts zeros before them.
        let number = join_digits(word << (8 * (8 - count)));
        *value = value.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(number);
        if count < 8 {
            return count;
        }
    }
    while let Some(digit @ 0..=9) = bytes.get(count).map(|byte| byte.wrapping_sub(b'0')) {
        *value = value.wrapping_mul(10).wrapping_add(digit.into());
        count += 1;
    }
    count
}

const fn in_each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// How many bytes of `word` come before the first that is above 9.
#[inline(always)]
fn count_digits(word: u64) -> usize {
    // A byte above 9 has its top bit set, either already or after this addition.
    let raised = word.wrapping_add(in_each_byte(0x80 - 10));
    let not_digits = (word | raised) & in_each_byte(0x80);
    not_digits.trailing_zeros() as usize / 8
}

/// The value of eight digits. Each step joins neighbours: digits into pairs, pairs into fours, and
/// those into one number.
#[inline(always)]
fn join_digits(digits: u64) -> i64 {
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(1 + (10_000 << 32)) >> 32) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_of_any_length_ends_at_any_other_byte_or_at_the_end() {
        for digits in ["99999999999999999", "01234567890123456"] {
            for length in 0..=digits.len() {
                let run = &digits[..length];
                let expected = (length, format!("7{run}").parse().unwrap());
                let others = (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit());
                let tails = others.map(|other| [&[other], &b"12345678"[..]].concat());
                for tail in tails.chain([vec![], vec![b',']]) {
                    let mut value = 7;
                    let count = read_digits(&[run.as_bytes(), &tail].concat(), &mut value);
                    assert_eq!((count, value), expected, "{run} and then {tail:?}");
                }
            }
        }
    }
}
