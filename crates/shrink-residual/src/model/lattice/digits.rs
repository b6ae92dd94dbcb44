//! Decimals with a fixed number of significant digits: floating point in base ten.

use crate::support::decimal::power_of_ten;
use crate::support::number::{greater, lesser, nearest_integer, small_to_f64};

pub(crate) const MAX_PLACES: u8 = 22;
pub(crate) const MAX_DIGITS: u8 = 13;

/// For a whole `exponent` up to `MAX_PLACES`. A product of squares vectorises, where a table would not.
#[inline(always)]
fn exact_power_of_ten(exponent: f64) -> f64 {
    let bits = nearest_integer(exponent);
    let factor = |bit: i64, power: f64| if bits & bit == 0 { 1.0 } else { power };
    factor(1, 1e1) * factor(2, 1e2) * (factor(4, 1e4) * factor(8, 1e8)) * factor(16, 1e16)
}

/// Numbers of up to `digits` digits with up to `places` places. Indices count in the last place until the digits run
/// out; each further decade has one place less, and as many indices as there are numbers of full length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Digits {
    pub(crate) digits: u8,
    pub(crate) places: u8,
    /// The least number of full length.
    full: f64,
}

impl Digits {
    pub(crate) fn new(digits: u8, places: u8) -> Self {
        Self { digits, places, full: power_of_ten(i32::from(digits) - 1) }
    }

    /// The nearest point. Past the decade that has no places left, that is the last point.
    #[inline(always)]
    pub(crate) fn index(self, value: f64) -> i64 {
        self.index_from(value, self.guess_decade(value))
    }

    /// The decade of `value`, or one less, from its binary exponent times log₁₀ 2.
    #[inline(always)]
    pub(super) fn guess_decade(self, value: f64) -> f64 {
        let places = f64::from(self.places);
        let exponent = small_to_f64((value.abs().to_bits() >> 52) as i64 - 1023);
        let guess = (exponent * std::f64::consts::LOG10_2).floor() + (places + 1.0 - f64::from(self.digits));
        lesser(greater(guess, 0.0), places)
    }

    #[inline(always)]
    pub(super) fn index_from(self, value: f64, guess: f64) -> i64 {
        let places = f64::from(self.places);
        let number = value.abs() * exact_power_of_ten(places - guess);
        let is_long = (number >= 10.0 * self.full) & (guess < places);
        let (decade, number) = if is_long { (guess + 1.0, number * 0.1) } else { (guess, number) };
        let index = lesser(number + decade * (9.0 * self.full), (10.0 + 9.0 * places) * self.full - 1.0);
        nearest_integer(index.copysign(value))
    }

    #[inline(always)]
    pub(crate) fn value(self, index: i64) -> f64 {
        self.value_in(index, self.decade(index))
    }

    #[inline(always)]
    pub(super) fn decade(self, index: i64) -> f64 {
        // The half keeps the product's rounding away from the edges of the decades.
        greater(((small_to_f64(index).abs() - self.full + 0.5) * (1.0 / (9.0 * self.full))).floor(), 0.0)
    }

    #[inline(always)]
    pub(super) fn value_in(self, index: i64, decade: f64) -> f64 {
        let signed = small_to_f64(index);
        let number = signed.abs() - decade * (9.0 * self.full);
        (number / exact_power_of_ten(f64::from(self.places) - decade)).copysign(signed)
    }
}
