//! What the whole numbers of a map and of its bids stand for.

use std::fmt;

use super::{
    amounts::Length,
    decimal::Decimal,
    text::{MAX_ECHO_BYTES, quoted},
};

/// The highest valid road price, of an instance or of a bid.
pub const MAX_ROAD_PRICE: i64 = 1_000_000_000_000;
/// The most length units that a road price can buy.
pub(crate) const MAX_ROAD_PRICE_PER: i64 = 1_000_000;
pub(crate) const MAX_LENGTH_DECIMALS: u32 = 9;
pub(crate) const MAX_MONEY_DECIMALS: u32 = 4;
const MAX_LENGTH_UNIT_BYTES: usize = 16;

/// The length unit, the currency and the road price of a tender. Every value of this type is valid.
///
/// Numbers stay whole. A coordinate or a length counts *steps* of 10^-`length_decimals` of the
/// length unit, and money counts 10^-`money_decimals` of the currency, such as cents. On a map
/// without units, one step of road costs one unit of money.
///
/// ```
/// use spanquote::model::Units;
///
/// // The coordinate 18250 is 18.250 km, and a kilometre of road costs 400,000.00 euros.
/// let units = Units::new("km", 3, "EUR", 2)?.with_road_price(40_000_000)?;
/// assert_eq!(
///     units.to_string(),
///     "EUR with 2 decimals, km with 3 decimals, roads at 400000.00 EUR per km"
/// );
/// assert!(Units::new("km", 3, "euro", 2).is_err());
/// # Ok::<(), spanquote::model::UnitsError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Units {
    length_unit: InlineText<MAX_LENGTH_UNIT_BYTES>,
    length_decimals: u32,
    currency: InlineText<3>,
    money_decimals: u32,
    /// Zero if every bid must bring its own.
    road_price: i64,
    /// How much road any road price buys: `road_price_per` length units.
    priced_length: Length,
}

impl Units {
    /// Units without a road price, so that every bid must bring its own.
    ///
    /// `length_unit` is a label of 1 to 16 bytes without control characters, and has 0 to 9
    /// decimals. `currency` is three capital letters, and has 0 to 4 decimals.
    pub fn new(
        length_unit: &str,
        length_decimals: u32,
        currency: &str,
        money_decimals: u32,
    ) -> Result<Self, UnitsError> {
        let is_label = !length_unit.is_empty() && !length_unit.contains(char::is_control);
        let Some(unit_label) = InlineText::new(length_unit).filter(|_| is_label) else {
            let rule = format!("1 to {MAX_LENGTH_UNIT_BYTES} bytes without control characters");
            return Err(UnitsError::new("length_unit", quoted(length_unit, MAX_ECHO_BYTES), &rule));
        };
        let is_code = currency.len() == 3 && currency.bytes().all(|byte| byte.is_ascii_uppercase());
        let Some(currency_code) = InlineText::new(currency).filter(|_| is_code) else {
            let rule = "three capital letters, such as EUR";
            return Err(UnitsError::new("currency", quoted(currency, MAX_ECHO_BYTES), rule));
        };
        check_range("length_decimals", length_decimals.into(), MAX_LENGTH_DECIMALS.into())?;
        check_range("money_decimals", money_decimals.into(), MAX_MONEY_DECIMALS.into())?;
        Ok(Self {
            length_unit: unit_label,
            length_decimals,
            currency: currency_code,
            money_decimals,
            road_price: 0,
            priced_length: Length(10_u64.pow(length_decimals)),
        })
    }

    /// The same units with a road price for the bids that have none of their own: 1 to
    /// [`MAX_ROAD_PRICE`], or 0 for none.
    pub fn with_road_price(self, road_price: i64) -> Result<Self, UnitsError> {
        if !(0..=MAX_ROAD_PRICE).contains(&road_price) {
            let rule = format!("from {} to {}", self.money(1), self.money(MAX_ROAD_PRICE));
            return Err(UnitsError::new("road_price", self.money(road_price), &rule));
        }
        Ok(Self { road_price, ..self })
    }

    /// The same units, with every road price buying this many length units: up to 1,000,000, and 0
    /// is taken as 1. A survey in metres whose roads are priced by the kilometre has 1,000.
    pub fn with_road_price_per(self, length_units: i64) -> Result<Self, UnitsError> {
        check_range("road_price_per", length_units, MAX_ROAD_PRICE_PER)?;
        let priced_length = Length(length_units.max(1) as u64 * self.steps_per_unit());
        Ok(Self { priced_length, ..self })
    }

    /// The label of the length unit, such as `km`.
    pub fn length_unit(&self) -> &str {
        self.length_unit.as_str()
    }

    /// How many of a length's last digits stand after the decimal point.
    pub fn length_decimals(&self) -> u32 {
        self.length_decimals
    }

    /// The currency's code, such as `EUR`.
    pub fn currency(&self) -> &str {
        self.currency.as_str()
    }

    /// How many of an amount's last digits stand after the decimal point.
    pub fn money_decimals(&self) -> u32 {
        self.money_decimals
    }

    /// The road price for the bids that have none of their own.
    #[inline]
    pub fn road_price(&self) -> Option<i64> {
        (self.road_price != 0).then_some(self.road_price)
    }

    /// How many length units a road price buys, be it the instance's or a bid's: at least 1.
    pub fn road_price_per(&self) -> i64 {
        (self.priced_length.0 / self.steps_per_unit()) as i64
    }

    /// An amount of money as people write it.
    #[inline]
    pub(crate) fn money(&self, amount: i64) -> Decimal {
        Decimal::new(amount, self.money_decimals)
    }

    /// A length or a coordinate as people write it.
    #[inline]
    pub(crate) fn length(&self, steps: i64) -> Decimal {
        Decimal::new(steps, self.length_decimals)
    }

    /// How much road a road price buys.
    #[inline]
    pub(super) fn priced_length(&self) -> Length {
        self.priced_length
    }

    fn steps_per_unit(&self) -> u64 {
        10_u64.pow(self.length_decimals)
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = |count: u32| match count {
            1 => "1 decimal".to_owned(),
            _ => format!("{count} decimals"),
        };
        let currency = self.currency();
        let unit = self.length_unit();
        write!(f, "{currency} with {}, ", decimals(self.money_decimals))?;
        write!(f, "{unit} with {}, ", decimals(self.length_decimals))?;
        match self.road_price() {
            Some(price) => write!(f, "roads at {} {currency} per ", self.money(price))?,
            None => write!(f, "roads at each bid's own price per ")?,
        }
        match self.road_price_per() {
            1 => write!(f, "{unit}"),
            count => write!(f, "{count} {unit}"),
        }
    }
}

/// A part of some [`Units`] breaks its rule. The message names the part, its value and the rule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnitsError(String);

impl UnitsError {
    fn new(field: &str, value: impl fmt::Display, rule: &str) -> Self {
        Self(format!("{field} is {value}; it must be {rule}"))
    }

    pub(crate) fn out_of_range(field: &str, value: i64, max: i64) -> Self {
        Self::new(field, value, &format!("from 0 to {max}"))
    }
}

fn check_range(field: &str, value: i64, max: i64) -> Result<(), UnitsError> {
    if (0..=max).contains(&value) {
        Ok(())
    } else {
        Err(UnitsError::out_of_range(field, value, max))
    }
}

/// Up to `CAPACITY` bytes of text, held without an allocation so that [`Units`] can be `Copy`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct InlineText<const CAPACITY: usize> {
    bytes: [u8; CAPACITY],
    len: u8,
}

impl<const CAPACITY: usize> InlineText<CAPACITY> {
    /// Returns `None` if the text is too long.
    fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; CAPACITY];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { bytes, len: text.len() as u8 })
    }

    fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.len.into()]).expect("the bytes were copied from a str")
    }
}

impl<const CAPACITY: usize> fmt::Debug for InlineText<CAPACITY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
