//! What a number format shows beside the digits.

use crate::formats::tables::values::{currency::Currency, length_unit::LengthUnit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ShownFormat {
    pub currency: Option<Currency>,
    pub length_unit: Option<LengthUnit>,
    /// It calls the number thousands, millions or a percentage.
    pub is_scaled: bool,
    pub is_date: bool,
}

impl ShownFormat {
    /// One of the formats that Excel knows by number, and does not write into a file.
    pub fn built_in(id: u32) -> Self {
        let is_dollars = matches!(id, 5..=8 | 42 | 44);
        Self {
            currency: is_dollars.then(|| Currency::new("$")),
            length_unit: None,
            is_scaled: matches!(id, 9 | 10),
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
        if is_date {
            return Self { is_date, ..Self::default() };
        }
        // A comma after the last digit divides by 1,000, so that a `k` after it is true.
        let divides = code.split(';').next().is_some_and(|code| {
            code.rsplit(['0', '#']).next().is_some_and(|rest| rest.starts_with(','))
        });
        let format = Self::showing(&literal);
        Self { is_scaled: format.is_scaled && !divides, ..format }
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
            is_scaled: literal.contains('%') || words().any(is_scale),
            is_date: false,
        }
    }
}

/// Whether `word` stands for thousands or millions, alone or with a currency, as in `k€`.
fn is_scale(word: &str) -> bool {
    const SCALES: [&str; 13] = [
        "k",
        "t",
        "tsd",
        "thousand",
        "thousands",
        "m",
        "mn",
        "mio",
        "mln",
        "million",
        "millions",
        "bn",
        "mrd",
    ];
    let word = word.to_lowercase();
    let is_currency =
        |text: &str| text.is_empty() || text == "." || Currency::named(text).is_some();
    SCALES.iter().any(|scale| word.strip_prefix(scale).is_some_and(is_currency))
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
                ShownFormat { currency: currency.map(Currency::new), ..ShownFormat::default() };
            assert_eq!(ShownFormat::of_code(code), expected, "{code}");
        }
    }

    #[test]
    fn a_scale_counts_unless_the_format_itself_divides() {
        let is_scaled = |code| ShownFormat::of_code(code).is_scaled;
        assert!(["0\"k\"", "0.0\" m€\"", "0 \"TEUR\"", "0%"].into_iter().all(is_scaled));
        assert!(!["#,##0,\"k\"", "0 \"kr\"", "#,##0"].into_iter().any(is_scaled));
    }

    #[test]
    fn a_unit_in_quotes_is_no_date() {
        assert_eq!(ShownFormat::of_code("0.0 \"m\"").length_unit, Some(LengthUnit::Metre));
        assert!(ShownFormat::of_code("yyyy-mm-dd").is_date);
        assert!(!ShownFormat::of_code("[Red]0.00E+00").is_date);
    }
}
