//! Whole numbers, however a spreadsheet writes them, read digit by digit and never rounded.

use std::str::FromStr;

use super::currency::Currency;

/// The character between a number's units and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn char(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

impl FromStr for DecimalMark {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err("use `point` or `comma`"),
        }
    }
}

/// A whole number, and the currency written beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Amount {
    pub value: i64,
    pub currency: Option<Currency>,
}

/// Why a text is not a whole number. Each message completes a sentence about that text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadNumber {
    #[error("is not a number; write a whole number in the digits 0-9, without words or units")]
    NotANumber,
    #[error(
        "is a fraction; round it yourself, as with ROUND(), or use a smaller unit for all prices \
         and coordinates"
    )]
    Fraction,
    #[error(
        "is a fraction with this file's decimal mark; if it means thousands, set --decimal-mark"
    )]
    FractionOrThousands,
    #[error("could mean thousands or decimals; give --decimal-mark point or --decimal-mark comma")]
    Ambiguous,
    #[error(
        "has lost its last digits to an exponent; format the column as a plain number and save \
         it again from the original"
    )]
    Rounded,
    #[error("is too large")]
    TooLarge,
}

/// Reads `text`, which is already trimmed. `mark` settles only what the text itself leaves open:
/// whether `1.200` and `1,200` mean thousands.
#[inline]
pub(crate) fn parse(text: &str, mark: Option<DecimalMark>) -> Result<Amount, BadNumber> {
    match text.parse() {
        Ok(value) => Ok(Amount { value, currency: None }),
        Err(_) => parse_formatted(text, mark),
    }
}

/// Whether `text` is meant as a number, whole or not.
pub(super) fn is_numeric(text: &str) -> bool {
    parse(text, Some(DecimalMark::Point)) != Err(BadNumber::NotANumber)
}

/// Whether `text`, which was read as `value` with a decimal point, is such as `950.000`.
#[inline]
pub(super) fn may_mean_thousands(text: &str, value: i64) -> bool {
    value.unsigned_abs() < 1000 && text.contains(".000") && parse(text, None).is_err()
}

/// Whether two cells would be one number if the comma between them marked thousands.
pub(super) fn could_be_one(first: &str, second: &str) -> bool {
    second.get(..3).is_some_and(is_digits)
        && is_numeric(&format!("{first},{second}"))
        && !second[3..].starts_with(|c: char| c.is_ascii_digit())
}

fn parse_formatted(text: &str, mark: Option<DecimalMark>) -> Result<Amount, BadNumber> {
    let (outer_sign, text) = strip_sign(text);
    let (currency, text) = Currency::strip(text);
    let (sign, text) = if outer_sign.is_some() { (outer_sign, text) } else { strip_sign(text) };
    let magnitude = i128::from(magnitude(text, mark)?);
    let value = i64::try_from(sign.unwrap_or(1) * magnitude).map_err(|_| BadNumber::TooLarge)?;
    Ok(Amount { value, currency })
}

/// Takes off a sign, or the brackets that accountants write for a minus.
fn strip_sign(text: &str) -> (Option<i128>, &str) {
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    if let Some(rest) = text.strip_prefix(['-', '\u{2212}']).or_else(bracketed) {
        (Some(-1), rest.trim())
    } else if let Some(rest) = text.strip_prefix('+') {
        (Some(1), rest.trim())
    } else {
        (None, text)
    }
}

fn magnitude(text: &str, mark: Option<DecimalMark>) -> Result<u64, BadNumber> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => {
            (mantissa, Some(exponent.parse::<i16>().map_err(|_| BadNumber::NotANumber)?))
        }
        None => (text, None),
    };
    let (whole, fraction, if_fraction) = match mantissa.rfind(['.', ',']) {
        None => (mantissa, "", BadNumber::Fraction),
        Some(position) => {
            let (before, rest) = mantissa.split_at(position);
            let (separator, after) = rest.split_at(1);
            let may_be_thousands =
                exponent.is_none() && is_first_group(before) && is_group(after, 3);
            if before.contains(separator) {
                (mantissa, "", BadNumber::Fraction)
            } else if !may_be_thousands {
                (before, after, BadNumber::Fraction)
            } else if separator.starts_with(mark.ok_or(BadNumber::Ambiguous)?.char()) {
                (before, after, BadNumber::FractionOrThousands)
            } else {
                (mantissa, "", BadNumber::Fraction)
            }
        }
    };
    // Price lists write "1200,-" for "1200,00".
    let fraction = if matches!(fraction, "-" | "--" | "\u{2013}") { "" } else { fraction };
    if !is_grouped(whole) || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return Err(BadNumber::NotANumber);
    }

    let digits: Vec<u8> =
        whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit).collect();
    let decimals = fraction.len().checked_add_signed(-isize::from(exponent.unwrap_or(0)));
    let decimals = decimals.ok_or(BadNumber::Rounded)?;
    let (units, decimals) = digits.split_at(digits.len().saturating_sub(decimals));
    if decimals.iter().any(|&digit| digit != b'0') {
        return Err(if_fraction);
    }
    let append = |value: u64, digit: &u8| value.checked_mul(10)?.checked_add((digit - b'0').into());
    units.iter().try_fold(0, append).ok_or(BadNumber::TooLarge)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_group(text: &str, length: usize) -> bool {
    text.len() == length && is_digits(text)
}

fn is_first_group(text: &str) -> bool {
    (1..=3).any(|length| is_group(text, length)) && !text.starts_with('0')
}

/// Whether `text` is bare digits, or digits in thousands (`1,200,000`) or lakhs (`12,00,000`).
fn is_grouped(text: &str) -> bool {
    const SEPARATORS: [char; 8] =
        [',', '.', ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '\u{2019}'];
    let Some(separator) = text.chars().find(|c| SEPARATORS.contains(c)) else {
        return is_digits(text);
    };
    let groups: Vec<&str> = text.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let all_of = |length| middle.iter().all(|group| is_group(group, length));
    let in_lakhs = separator == ',' && first.len() <= 2 && all_of(2);
    is_first_group(first) && is_group(last, 3) && (all_of(3) || in_lakhs)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{BadNumber::*, DecimalMark::*, *};

    fn value(text: &str, mark: Option<DecimalMark>) -> Result<i64, BadNumber> {
        parse(text, mark).map(|amount| amount.value)
    }

    fn assert_with_any_mark(texts: &[&str], expected: Result<i64, BadNumber>) {
        for text in texts {
            for mark in [None, Some(Point), Some(Comma)] {
                assert_eq!(value(text, mark), expected, "{text:?} with {mark:?}");
            }
        }
    }

    #[test]
    fn a_cell_that_explains_itself_needs_no_decimal_mark() {
        let plain = ["1200", "+1200", "01200", "1200.", "1200.00", "1200,0", "1200.000"];
        let grouped = ["1 200", "1\u{202f}200,00", "1'200", "1.200,00", "1,200.000", "1.200,-"];
        let money = ["$1200", "1 200 €", "EUR 1200", "CHF 1\u{2019}200.\u{2013}", "R$ 1.200,00"];
        let exponents = ["1.200e3", "1,20000E+03", "120000e-2"];
        assert_with_any_mark(&[&plain[..], &grouped, &money, &exponents].concat(), Ok(1200));
        assert_with_any_mark(&["1,200,000", "1.200.000", "12,00,000"], Ok(1_200_000));
        assert_with_any_mark(&["-5", "\u{2212}5", "(5)", "-€5", "€-5", "($5.00)"], Ok(-5));
        assert_with_any_mark(&["0.000", "-0", ".0", "0.00E+00"], Ok(0));
    }

    #[test]
    fn one_separator_before_three_digits_follows_the_decimal_mark() {
        assert_eq!(value("1,200", None), Err(Ambiguous));
        assert_eq!(value("1.000", None), Err(Ambiguous));
        assert_eq!(value("1,200", Some(Point)), Ok(1200));
        assert_eq!(value("1.200", Some(Comma)), Ok(1200));
        assert_eq!(value("1.200", Some(Point)), Err(FractionOrThousands));
        assert_eq!(value("1.000", Some(Point)), Ok(1));
    }

    #[test]
    fn nothing_is_rounded() {
        let fractions = ["12.5", "1.200,01", "0.001", "1200.0000000000000000001", "5e-1", "5e-99"];
        assert_with_any_mark(&fractions, Err(Fraction));
        assert_with_any_mark(&["1.23457E+11", "1e3", "1.20E+03"], Err(Rounded));
        assert_with_any_mark(&["9007199254740993.00"], Ok((1 << 53) + 1));
        assert_with_any_mark(&["-9,223,372,036,854,775,808"], Ok(i64::MIN));
        assert_with_any_mark(&["9223372036854775808", &"9".repeat(99)], Err(TooLarge));
    }

    #[test]
    fn words_units_dates_and_stray_separators_are_not_numbers() {
        let words = ["", "-", ".", "€", "NaN", "inf", "n/a", "#REF!", "TRUE", "e5", "0x10", "１２"];
        let units =
            ["12k", "12 m", "12%", "12 MIO", "ca. 12", "$12€", "--5", "5-", "1e", "1e99999"];
        let stray = ["1 20", "1,20,0", "1200 000", "1,200 000", "1.2.2024", "2024-01-02", "0 123"];
        assert_with_any_mark(&[&words[..], &units, &stray].concat(), Err(NotANumber));
    }

    proptest! {
        #[test]
        fn every_whole_number_survives_every_style(number: i64, style in 0..4_usize) {
            let (thousands, mark) = [(",", "."), (".", ","), (" ", ","), ("'", ".")][style];
            let digits = number.unsigned_abs().to_string();
            let groups = digits.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
            let sign = if number < 0 { "-" } else { "" };
            let text = format!("{sign}{}{mark}00 €", groups.collect::<Vec<_>>().join(thousands));
            prop_assert_eq!(value(&text, None), Ok(number));
        }

        #[test]
        fn jumbled_text_is_a_number_only_if_it_has_a_digit(text in "[-0-9.,' eE+()€é\u{a0}]{0,12}") {
            let has_digit = text.bytes().any(|byte| byte.is_ascii_digit());
            prop_assert!(has_digit || value(&text, Some(Point)).is_err());
        }
    }
}
