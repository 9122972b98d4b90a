//! Turns the model's integers into the amounts that people read.
//!
//! On an instance without units, money and lengths are plain whole numbers.

use std::fmt::Display;

use crate::model::{Decimal, Units};

/// An amount of money with all of the currency's decimals.
pub(crate) fn money(amount: i64, units: Option<Units>) -> Decimal {
    units.map_or(Decimal::whole(amount), |units| units.money(amount))
}

/// A length or coordinate in the survey's unit, with all of its decimals.
pub(crate) fn length(steps: i64, units: Option<Units>) -> Decimal {
    units.map_or(Decimal::whole(steps), |units| units.length(steps))
}

/// The road price that applies to a bid: its own or, where that is 0, the instance's.
pub(crate) fn road_price_in_force(own_price: i64, units: Option<Units>) -> Option<i64> {
    if own_price == 0 { units?.road_price() } else { Some(own_price) }
}

/// Money in a sentence, as in `6,149,999.50 EUR`.
pub(crate) fn money_text(amount: i64, units: Option<Units>) -> String {
    match units {
        Some(units) => format!("{} {}", grouped(units.money(amount)), units.currency()),
        None => grouped(amount),
    }
}

/// A length in a sentence, as in `1,357.44 km`.
pub(crate) fn length_text(steps: i64, units: Units) -> String {
    format!("{} {}", grouped(units.length(steps)), units.length_unit())
}

/// A road price in a sentence, as in `400,000.00 EUR per km`.
pub(crate) fn road_price_text(price: i64, units: Units) -> String {
    format!("{} per {}", money_text(price, Some(units)), priced_length_text(units))
}

/// The length that a road price buys, as in `km` or `1,000 m`.
pub(crate) fn priced_length_text(units: Units) -> String {
    match units.road_price_per() {
        1 => units.length_unit().to_owned(),
        multiple => format!("{} {}", grouped(multiple), units.length_unit()),
    }
}

/// A number with commas between its thousands, as in `-1,234,567.50`.
pub(crate) fn grouped(number: impl Display) -> String {
    let mut text = number.to_string();
    let first_digit = usize::from(text.starts_with('-'));
    let mut group_end = text.find('.').unwrap_or(text.len());
    while group_end > first_digit + 3 {
        group_end -= 3;
        text.insert(group_end, ',');
    }
    text
}

/// A count with its noun, as in `1 road` and `1,200 roads`.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = grouped(count);
    let plural = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_digits_before_the_decimal_point_are_grouped() {
        assert_eq!(grouped(-123), "-123");
        assert_eq!(grouped(-123_456), "-123,456");
        assert_eq!(grouped(Decimal::new(12_345_678, 4)), "1,234.5678");
        assert_eq!(grouped(i64::MIN), "-9,223,372,036,854,775,808");
    }

    #[test]
    fn a_road_price_says_what_length_it_buys() {
        let units = Units::new("m", 0, "EUR", 2).unwrap();
        assert_eq!(road_price_text(40_050, units), "400.50 EUR per m");
        let units = units.with_road_price_per(1000).unwrap();
        assert_eq!(road_price_text(40_000_000, units), "400,000.00 EUR per 1,000 m");
    }
}
