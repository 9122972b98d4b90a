//! Decimal numbers on one scale, so that they can be added and compared exactly.

use super::number::shortest;
use crate::model::Decimal;

/// One more than a coordinate may have, so that half of the finest step is exact too.
const PLACES: u32 = 10;
/// The number 1 on this scale.
pub(crate) const ONE: i128 = POWERS_OF_TEN[PLACES as usize] as i128;

pub(crate) const POWERS_OF_TEN: [i64; 19] = {
    let mut powers = [1; 19];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// `number` on this scale. Any further places are dropped, which rounds down.
#[inline]
pub(crate) fn to_fixed(number: Decimal) -> i128 {
    let digits = i128::from(number.digits);
    match PLACES.checked_sub(number.places) {
        Some(missing) => digits * i128::from(POWERS_OF_TEN[missing as usize]),
        None => digits.div_euclid(10_i128.pow((number.places - PLACES).min(20))),
    }
}

/// `number` on this scale, rounded up.
pub(crate) fn to_fixed_up(number: Decimal) -> i128 {
    to_fixed(number) + i128::from(shortest(number).places > PLACES)
}

/// The number that `fixed` stands for, cut to at most `places`. It saturates at 63 bits.
pub(crate) fn from_fixed(fixed: i128, places: u32) -> Decimal {
    let places = places.min(PLACES);
    let digits = fixed / i128::from(POWERS_OF_TEN[(PLACES - places) as usize]);
    shortest(Decimal::new(digits.clamp(i64::MIN.into(), i64::MAX.into()) as i64, places))
}
