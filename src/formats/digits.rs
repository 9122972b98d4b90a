//! Writes numbers eight digits at a time.

use crate::model::Decimal;

/// The smallest number with more than eight digits.
pub(super) const EIGHT_DIGITS: u64 = 100_000_000;
/// Turns the result of [`eight_digits`] into ASCII.
pub(super) const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, EIGHT_DIGITS];

/// Gives the same text as [`Decimal::append_to`], which it leaves the rare numbers to.
///
/// It takes few branches on a number's length, which the processor cannot predict. Together with
/// reusing one buffer for the rows, that saves `quote` about a tenth of its processor time.
#[inline(always)]
pub(super) fn append_number(number: Decimal, output: &mut Vec<u8>) {
    let digits = number.digits as u64;
    let places = number.places as usize;
    if number.digits < 0 || digits >= EIGHT_DIGITS * EIGHT_DIGITS || places > 8 {
        return append_rare_number(number, output);
    }
    if places == 0 {
        return append_whole(digits, output);
    }
    let one = POWERS_OF_TEN[places];
    append_whole(digits / one, output);
    output.push(b'.');
    append_group(digits % one, places, output);
}

#[cold]
fn append_rare_number(number: Decimal, output: &mut Vec<u8>) {
    number.append_to(output);
}

/// `number` has at most sixteen digits.
#[inline(always)]
fn append_whole(number: u64, output: &mut Vec<u8>) {
    if number < EIGHT_DIGITS {
        append_group(number, 1, output);
    } else {
        append_group(number / EIGHT_DIGITS, 1, output);
        append_group(number % EIGHT_DIGITS, 8, output);
    }
}

/// Appends up to eight digits, with zeros before them if there are fewer than `min_length`.
#[inline(always)]
fn append_group(number: u64, min_length: usize, output: &mut Vec<u8>) {
    let digits = eight_digits(number);
    let leading_zeros = digits.trailing_zeros() as usize / 8;
    let skipped = leading_zeros.min(8 - min_length);
    let text = (digits ^ ZEROS) >> (8 * skipped);
    // Copying all eight bytes and taking some back is quicker than copying a varying number.
    let end = output.len() + 8 - skipped;
    output.extend_from_slice(&text.to_le_bytes());
    output.truncate(end);
}

/// A byte for each digit, the first lowest. The number is split into fours, pairs and then digits,
/// all parts at once; each product and shift divides exactly within its part's range.
#[inline]
pub(super) fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - tens * 10) << 8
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
