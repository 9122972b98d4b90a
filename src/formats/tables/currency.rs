//! Currency signs and codes beside a number.

use std::fmt;

/// Each sign, and the codes that it may stand for. Only listed words count as currencies, so that
/// `12 MIO` is never read as 12.
const SIGNS: &[(&str, &[&str])] = &[
    ("€", &["EUR"]),
    ("US$", &["USD"]),
    ("CA$", &["CAD"]),
    ("C$", &["CAD"]),
    ("A$", &["AUD"]),
    ("NZ$", &["NZD"]),
    ("HK$", &["HKD"]),
    ("S$", &["SGD"]),
    ("R$", &["BRL"]),
    ("$", &["USD", "CAD", "AUD", "NZD", "HKD", "SGD", "MXN", "ARS", "CLP", "COP", "TWD"]),
    ("£", &["GBP", "EGP"]),
    ("¥", &["JPY", "CNY"]),
    ("￥", &["JPY", "CNY"]),
    ("円", &["JPY"]),
    ("元", &["CNY"]),
    ("₹", &["INR"]),
    ("₩", &["KRW"]),
    ("₽", &["RUB"]),
    ("₺", &["TRY"]),
    ("₴", &["UAH"]),
    ("₪", &["ILS"]),
    ("₫", &["VND"]),
    ("₦", &["NGN"]),
    ("₱", &["PHP"]),
    ("฿", &["THB"]),
    ("Fr.", &["CHF"]),
    ("kr.", &["DKK", "ISK"]),
    ("kr", &["SEK", "NOK", "DKK", "ISK"]),
    ("zł", &["PLN"]),
    ("Kč", &["CZK"]),
    ("lei", &["RON"]),
    ("Rp", &["IDR"]),
];
const CODES_WITHOUT_A_SIGN: &[&str] = &["AED", "HUF", "KES", "MYR", "SAR", "ZAR"];

/// A currency, as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Currency(&'static str);

impl Currency {
    /// Takes a currency off either end of `text`.
    pub fn strip(text: &str) -> (Option<Self>, &str) {
        if text.starts_with(|c: char| c.is_ascii_digit())
            && text.ends_with(|c: char| c.is_ascii_digit())
        {
            return (None, text);
        }
        let strip = |currency: Self| {
            let rest = text.strip_prefix(currency.0).or_else(|| text.strip_suffix(currency.0))?;
            Some((Some(currency), rest.trim()))
        };
        Self::all().find_map(strip).unwrap_or((None, text))
    }

    /// The currency that is all of `text`, in any letter case.
    pub fn named(text: &str) -> Option<Self> {
        Self::all().find(|currency| currency.0.eq_ignore_ascii_case(text))
    }

    /// The first known currency anywhere in `text`.
    pub fn within(text: &str) -> Option<Self> {
        Self::all().find(|currency| text.contains(currency.0))
    }

    /// Whether both may be the same money, as `€` and `EUR` are.
    pub fn agrees_with(self, other: Self) -> bool {
        self == other || self.codes().iter().any(|code| other.codes().contains(code))
    }

    /// Whether this says more than `other`, as `USD` does after `$`.
    pub fn is_narrower_than(self, other: Self) -> bool {
        self.codes().len() < other.codes().len()
    }

    fn codes(&self) -> &[&'static str] {
        let sign = SIGNS.iter().find(|(sign, _)| *sign == self.0);
        sign.map_or(std::slice::from_ref(&self.0), |(_, codes)| codes)
    }

    fn all() -> impl Iterator<Item = Self> {
        let signs = SIGNS.iter().map(|(sign, _)| sign);
        let codes = SIGNS.iter().flat_map(|(_, codes)| *codes).chain(CODES_WITHOUT_A_SIGN);
        signs.chain(codes).map(|text| Self(text))
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree(one: &str, other: &str) -> bool {
        let currency = |text| Currency::strip(text).0.unwrap();
        currency(one).agrees_with(currency(other))
    }

    #[test]
    fn a_sign_agrees_with_its_codes_and_no_others() {
        assert!(agree("€5", "5 EUR"));
        assert!(agree("$5", "5 US$"));
        assert!(!agree("€5", "$5"));
        assert!(!agree("5 US$", "5 CA$"));
        assert!(!agree("SEK 5", "NOK 5"));
    }
}
