//! Currencies: their signs, their codes and their decimals.

use std::fmt;

use crate::model::cut;

/// Each sign, and the codes that it may stand for.
const SIGNS: &[(&str, &str)] = &[
    ("€", "EUR"),
    ("US$", "USD"),
    ("CA$", "CAD"),
    ("C$", "CAD"),
    ("AU$", "AUD"),
    ("A$", "AUD"),
    ("NZ$", "NZD"),
    ("HK$", "HKD"),
    ("MX$", "MXN"),
    ("NT$", "TWD"),
    ("S$", "SGD"),
    ("R$", "BRL"),
    ("$", "USD CAD AUD NZD HKD SGD MXN ARS CLP COP TWD BBD BND BSD DOP FJD JMD NAD TTD UYU XCD"),
    ("£", "GBP EGP"),
    ("¥", "JPY CNY"),
    ("￥", "JPY CNY"),
    ("円", "JPY"),
    ("元", "CNY"),
    ("₹", "INR"),
    ("₩", "KRW"),
    ("₽", "RUB"),
    ("₺", "TRY"),
    ("₴", "UAH"),
    ("₪", "ILS"),
    ("₫", "VND"),
    ("₦", "NGN"),
    ("₱", "PHP"),
    ("฿", "THB"),
    ("Fr.", "CHF"),
    ("kr.", "DKK ISK"),
    ("kr", "SEK NOK DKK ISK"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("lei", "RON"),
    ("Rp", "IDR"),
];

/// Names that people write in place of a sign, also in the plural.
const NAMES: &[(&str, &str)] =
    &[("euro", "€"), ("dollar", "$"), ("pound", "£"), ("sterling", "GBP"), ("yen", "JPY")];

/// The codes of ISO 4217. Only listed words count as currencies, so `12 MIO` is never read as 12.
const CODES: &str = "\
    AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BOV BRL BSD BTN \
    BWP BYN BZD CAD CDF CHE CHF CHW CLF CLP CNY COP COU CRC CUC CUP CVE CZK DJF DKK DOP DZD EGP \
    ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR \
    ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD \
    MMK MNT MOP MRU MUR MVR MWK MXN MXV MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR \
    PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SLL SOS SRD SSP STN SVC SYP SZL \
    THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD USN UYI UYU UYW UZS VED VES VND VUV WST XAF \
    XCD XCG XOF XPF YER ZAR ZMW ZWG ZWL";
const CODES_WITH_0_DECIMALS: &str =
    "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF";
const CODES_WITH_3_DECIMALS: &str = "BHD IQD JOD KWD LYD OMR TND";
const CODES_WITH_4_DECIMALS: &str = "CLF UYW";

const MAX_CURRENCY_BYTES: usize = 11;

/// A currency as it was written: a sign, a code, or a word in a column of currencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Currency {
    /// Its text, padded with zeros.
    bytes: [u8; MAX_CURRENCY_BYTES],
}

impl Currency {
    /// Takes any word for a currency.
    pub fn new(text: &str) -> Self {
        let text = cut(text, MAX_CURRENCY_BYTES);
        let mut bytes = [0; MAX_CURRENCY_BYTES];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Self { bytes }
    }

    /// The known currency that is all of `text`, in any letter case.
    pub fn named(text: &str) -> Option<Self> {
        if let Some((sign, _)) = SIGNS.iter().find(|(sign, _)| sign.eq_ignore_ascii_case(text)) {
            return Some(Self::new(sign));
        }
        if text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            let code = text.to_ascii_uppercase();
            if CODES.contains(&code) && (code == text || !is_also_a_word(text)) {
                return Some(Self::new(&code));
            }
        }
        let singular = text.strip_suffix(['s', 'S']).unwrap_or(text);
        let name = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(singular));
        name.map(|(_, sign)| Self::new(sign))
    }

    /// The first sign anywhere in `text` that is no mere word, as in `k€`.
    pub fn sign_within(text: &str) -> Option<Self> {
        let is_symbol = |sign: &str| !sign.starts_with(char::is_alphabetic) || sign.ends_with('$');
        let found = SIGNS.iter().find(|(sign, _)| is_symbol(sign) && text.contains(sign));
        found.map(|(sign, _)| Self::new(sign))
    }

    /// The first code in capitals, or else the first sign, in a sentence.
    pub fn within(text: &str) -> Option<Self> {
        let is_code =
            |word: &&str| word.len() == 3 && !is_also_a_word(word) && iso_decimals(word).is_some();
        let code = text.split(|c: char| !c.is_alphabetic()).find(is_code);
        code.map(Self::new).or_else(|| Self::sign_within(text))
    }

    /// Takes a currency off either end of a number.
    pub fn strip(text: &str) -> (Option<Self>, &str) {
        let is_part_of_number = |c: char| c.is_ascii_digit() || "+-\u{2212}(".contains(c);
        let (prefix, rest) = text.split_at(text.find(is_part_of_number).unwrap_or(0));
        if !prefix.is_empty() {
            return Self::named(prefix.trim()).map_or((None, text), |found| (Some(found), rest));
        }
        let suffix = text.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
        let suffix = suffix.trim_start_matches(['.', ',', '-', '\u{2013}', ')']).trim_start();
        match text.strip_suffix(suffix) {
            Some(rest) if !suffix.is_empty() => {
                Self::named(suffix).map_or((None, text), |found| (Some(found), rest.trim_end()))
            }
            _ => (None, text),
        }
    }

    /// Whether both may be the same money, as `€` and `EUR` are.
    pub fn agrees_with(self, other: Self) -> bool {
        self == other || self.codes().any(|code| other.codes().any(|theirs| theirs == code))
    }

    /// Whether this says more than `other`, as `USD` does after `$`.
    pub fn is_narrower_than(self, other: Self) -> bool {
        self != other && self.codes().count() < other.codes().count()
    }

    fn codes(&self) -> impl Iterator<Item = &str> {
        let text = self.text();
        let sign = SIGNS.iter().find(|(sign, _)| *sign == text);
        let listed = sign.into_iter().flat_map(|(_, codes)| codes.split(' '));
        listed.chain(sign.is_none().then_some(text))
    }

    fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap_or_default().trim_end_matches('\0')
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.text().escape_debug())
    }
}

/// Whether `text` is a code that is more often meant as an English word.
pub(crate) fn is_also_a_word(text: &str) -> bool {
    text.eq_ignore_ascii_case("all") || text.eq_ignore_ascii_case("top")
}

/// How many decimals ISO 4217 gives the currency with this code, if it lists the code.
pub(crate) fn iso_decimals(code: &str) -> Option<u32> {
    let lists = [
        (CODES_WITH_0_DECIMALS, 0),
        (CODES_WITH_3_DECIMALS, 3),
        (CODES_WITH_4_DECIMALS, 4),
        (CODES, 2),
    ];
    let found = lists.iter().find(|(codes, _)| codes.split(' ').any(|listed| listed == code));
    found.map(|&(_, decimals)| decimals)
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
        assert!(agree("5 Euro", "eur 5"));
        assert!(!agree("€5", "$5"));
        assert!(!agree("5 US$", "5 CA$"));
        assert!(!agree("SEK 5", "NOK 5"));
    }

    #[test]
    fn a_currency_has_the_decimals_of_iso_4217() {
        let decimals = ["JPY", "EUR", "KWD", "CLF", "BTC", "R E"].map(iso_decimals);
        assert_eq!(decimals, [Some(0), Some(2), Some(3), Some(4), None, None]);
    }
}
