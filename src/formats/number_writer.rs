//! Writes numbers without a loop over their digits.
//!
//! The processor cannot predict a number's length, so its digits are made eight at a time, and the
//! zeros before the number are shifted out. With `itoa` in its place, `solve` takes about 6% more
//! processor time.

use crate::model::Decimal;

const TEN_TO_THE_8: u64 = 100_000_000;
const TEN_TO_THE_16: u64 = TEN_TO_THE_8 * TEN_TO_THE_8;
/// So many decimals fit in eight bytes with their point.
const MAX_PLACES: usize = 7;
/// Added to bytes from 0 to 9, this gives their ASCII digits.
const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The four digits of each number below 10,000.
static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let mut table = [[0; 4]; 10_000];
    let mut n = 0;
    while n < table.len() {
        table[n] = [(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8];
        n += 1;
    }
    table
};

/// Gives the same text as [`Decimal::append_to`], which it leaves the rare numbers to.
#[inline(always)]
pub(super) fn append_number(number: Decimal, output: &mut Vec<u8>) {
    let value = number.digits as u64;
    let places = number.places as usize;
    if number.digits < 0 || value >= TEN_TO_THE_16 || places > MAX_PLACES {
        return append_rare_number(number, output);
    }
    let last_eight;
    if value < TEN_TO_THE_8 {
        last_eight = eight_digits(value);
        // One digit stays before the point, even if it is a zero.
        append_without_zeros(last_eight, places + 1, output);
    } else {
        last_eight = eight_digits(value % TEN_TO_THE_8);
        append_without_zeros(eight_digits(value / TEN_TO_THE_8), 1, output);
        append_bytes(last_eight + ASCII_ZEROS, 8, output);
    }
    if places > 0 {
        let decimals = (last_eight + ASCII_ZEROS) >> (8 * (8 - places));
        output.truncate(output.len() - places);
        append_bytes(u64::from(b'.') | decimals << 8, 1 + places, output);
    }
}

/// Appends eight `digits` from the first that is no zero, but at least `min_count` of them.
#[inline(always)]
fn append_without_zeros(digits: u64, min_count: usize, output: &mut Vec<u8>) {
    let zeros = (digits.trailing_zeros() as usize / 8).min(8 - min_count);
    append_bytes((digits + ASCII_ZEROS) >> (8 * zeros), 8 - zeros, output);
}

/// Appends the lowest `count` bytes of `word`. Writing all eight and taking some back is quicker
/// than writing a varying number.
#[inline(always)]
fn append_bytes(word: u64, count: usize, output: &mut Vec<u8>) {
    let end = output.len() + count;
    output.extend_from_slice(&word.to_le_bytes());
    output.truncate(end);
}

#[cold]
fn append_rare_number(number: Decimal, output: &mut Vec<u8>) {
    number.append_to(output);
}

/// A byte for each digit of a number below 10^8, with the first digit lowest.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let four_digits = |value: u64| u64::from(u32::from_le_bytes(FOUR_DIGITS[value as usize]));
    four_digits(value / 10_000) | four_digits(value % 10_000) << 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_are_written_as_the_model_writes_them() {
        let around_powers = (0..19).flat_map(|power| [-1, 0, 1].map(|by| 10_i64.pow(power) + by));
        let mixed_digits = (0..19).map(|power| 1_234_567_890_987_654_321 / 10_i64.pow(power));
        for digits in around_powers.chain(mixed_digits).chain([-1, i64::MIN, i64::MAX]) {
            for places in 0..=9 {
                let number = Decimal::new(digits, places);
                let mut output = b"x".to_vec();
                append_number(number, &mut output);
                assert_eq!(String::from_utf8(output).unwrap(), format!("x{number}"));
            }
        }
    }
}
