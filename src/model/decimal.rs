//! Exact decimal numbers, for showing money and lengths to people.

use std::fmt;

/// The number `digits / 10^places`. It is always written with all of its places: `1850` with two
/// places is `18.50`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: i64,
    pub places: u32,
}

impl Decimal {
    pub fn new(digits: i64, places: u32) -> Self {
        Self { digits, places }
    }

    pub fn whole(number: i64) -> Self {
        Self::new(number, 0)
    }

    /// Appends the number as ASCII text, without the formatting machinery behind `Display`.
    #[inline]
    pub fn append_to(self, text: &mut Vec<u8>) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(self.digits.unsigned_abs()).as_bytes();
        let places = self.places as usize;
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));

        if self.digits < 0 {
            text.push(b'-');
        }
        text.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        if places > 0 {
            text.push(b'.');
            text.resize(text.len() + places - fraction.len(), b'0');
            text.extend_from_slice(fraction);
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.append_to(&mut text);
        f.pad(&String::from_utf8_lossy(&text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_written_with_all_of_its_places() {
        let cases = [
            (0, 0, "0"),
            (0, 2, "0.00"),
            (1850, 2, "18.50"),
            (-5, 3, "-0.005"),
            (-999, 3, "-0.999"),
            (1000, 3, "1.000"),
            (i64::MAX, 4, "922337203685477.5807"),
            (i64::MIN, 9, "-9223372036.854775808"),
        ];
        for (digits, places, text) in cases {
            assert_eq!(Decimal::new(digits, places).to_string(), text);
        }
    }
}
