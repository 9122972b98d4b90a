//! What a number format shows beside the digits.

use crate::formats::tables::values::{currency::Currency, length_unit::LengthUnit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct NumberFormat {
    pub currency: Option<Currency>,
    pub length_unit: Option<LengthUnit>,
    pub is_date: bool,
}

impl NumberFormat {
    /// One of the formats that Excel knows by number, and does not write into a file.
    pub fn built_in(id: u32) -> Self {
        let is_dollars = matches!(id, 5..=8 | 42 | 44);
        Self {
            currency: is_dollars.then(|| Currency::new("$")),
            length_unit: None,
            is_date: matches!(id, 14..=22 | 27..=36 | 45..=47 | 50..=58),
        }
    }

    /// Reads a code of Excel's, such as `#,##0.00 [$€-407]`, as far as it is for positive numbers.
    pub fn of_code(code: &str) -> Self {
        let code = code.replace("General", "0").replace("GENERAL", "0");
        let mut literal = String::new();
        let mut is_date = false;
        let mut characters = code.chars();
        while let Some(character) = characters.next() {
            match character {
                ';' => break,
                '"' => literal.extend(characters.by_ref().take_while(|&c| c != '"')),
                '\\' => literal.extend(characters.next()),
                // The next character is only padding: a space as wide as it, or a fill.
                '_' | '*' => {
                    characters.next();
                    literal.push(' ');
                }
                '[' => {
                    let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                    // In `[$€-407]`, the dollar only introduces a symbol and a locale.
                    let symbol = inside.strip_prefix('$').and_then(|rest| rest.split('-').next());
                    literal += &format!(" {} ", symbol.unwrap_or_default());
                }
                '0' | '#' | '?' | ',' | '.' => literal.push(' '),
                'y' | 'Y' | 'm' | 'M' | 'd' | 'D' | 'h' | 'H' | 's' | 'S' => is_date = true,
                _ => literal.push(character),
            }
        }
        if is_date { Self { is_date, ..Self::default() } } else { Self::showing(&literal) }
    }

    /// A format that shows this text around its digits.
    pub fn showing(literal: &str) -> Self {
        let words =
            || literal.split(|c: char| c.is_whitespace() || "/()-,\u{200e}\u{200f}".contains(c));
        let named = |word: &str| {
            Currency::named(word).or_else(|| Currency::named(word.trim_end_matches('.')))
        };
        Self {
            currency: words().find_map(named).or_else(|| Currency::sign_within(literal)),
            // `Ft` is the forint and `M` stands for millions, so letter case matters here.
            length_unit: words()
                .filter(|word| !word.starts_with(char::is_uppercase))
                .find_map(LengthUnit::named),
            is_date: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_shows_a_currency_unless_it_is_padding_or_a_locale() {
        let cases = [
            ("#,##0.00 [$€-407]", Some("€")),
            ("[$USD] #,##0", Some("USD")),
            ("\"£\"#,##0;[Red]-\"£\"#,##0", Some("£")),
            ("_($* #,##0_)", Some("$")),
            ("#,##0\\ \\z\\ł", Some("zł")),
            ("#,##0\\ _€", None),
            ("[$-407]0", None),
            ("General", None),
        ];
        for (code, currency) in cases {
            let expected =
                NumberFormat { currency: currency.map(Currency::new), ..NumberFormat::default() };
            assert_eq!(NumberFormat::of_code(code), expected, "{code}");
        }
    }

    #[test]
    fn a_unit_in_quotes_is_no_date() {
        assert_eq!(NumberFormat::of_code("0.0 \"m\"").length_unit, Some(LengthUnit::Metre));
        assert!(NumberFormat::of_code("yyyy-mm-dd").is_date);
        assert!(!NumberFormat::of_code("[Red]0.00E+00").is_date);
    }
}
