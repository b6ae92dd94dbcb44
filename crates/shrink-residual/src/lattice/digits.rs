//! Decimals with a fixed number of significant digits: floating point in base ten.

use crate::Result;
use crate::error::ensure;
use crate::number::{greater, lesser, nearest_integer, small_to_f64};
use crate::wire::Cursor;

pub(super) const MAX_PLACES: u8 = 22;
pub(super) const MAX_DIGITS: u8 = 13;

/// The powers that an f64 holds exactly, and repeats of the last, so that a masked index needs no check.
pub(super) const POWERS: [f64; 32] = {
    let (mut powers, mut exponent) = ([1.0; 32], 1);
    while exponent < 32 {
        powers[exponent] = if exponent <= MAX_PLACES as usize { powers[exponent - 1] * 10.0 } else { 1e22 };
        exponent += 1;
    }
    powers
};

/// Numbers of up to `digits` digits with up to `places` places. Indices count in the last place until the digits run
/// out; each further decade has one place less, and as many indices as there are numbers of full length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Digits {
    digits: u8,
    places: u8,
    /// The least number of full length.
    full: f64,
}

impl Digits {
    pub(super) fn new(digits: u8, places: u8) -> Self {
        Self { digits, places, full: POWERS[usize::from(digits) - 1] }
    }

    #[inline(always)]
    fn scale(self, decade: i64) -> f64 {
        POWERS[i64::from(self.places).wrapping_sub(decade) as usize % 32]
    }

    /// The nearest point. Past the decade that has no places left, that is the last point.
    #[inline(always)]
    pub(super) fn index(self, value: f64) -> i64 {
        let (size, places) = (value.abs(), i64::from(self.places));
        // From the binary exponent, times log₁₀ 2: the decade, or one less.
        let exponent = small_to_f64((size.to_bits() >> 52) as i64 - 1023);
        let guess = (exponent * std::f64::consts::LOG10_2).floor()
            + f64::from(i32::from(self.places) + 1 - i32::from(self.digits));
        let guess = nearest_integer(lesser(greater(guess, 0.0), places as f64));
        let decade = (guess + i64::from(size * self.scale(guess) >= 10.0 * self.full)).min(places);
        let number = lesser(size * self.scale(decade), 10.0 * self.full - f64::from(u8::from(decade == places)));
        let index = nearest_integer(number) + nearest_integer(small_to_f64(decade) * 9.0 * self.full);
        if value < 0.0 { -index } else { index }
    }

    #[inline(always)]
    pub(super) fn value(self, index: i64) -> f64 {
        let signed = small_to_f64(index);
        // The half keeps the product's rounding away from the edges of the decades.
        let decade = greater(((signed.abs() - self.full + 0.5) * (1.0 / (9.0 * self.full))).floor(), 0.0);
        ((signed.abs() - decade * (9.0 * self.full)) / self.scale(nearest_integer(decade))).copysign(signed)
    }

    pub(super) fn write(self, out: &mut Vec<u8>) {
        out.extend([self.digits, self.places]);
    }

    pub(super) fn read(cursor: &mut Cursor) -> Result<Self> {
        let (digits, places) = (cursor.byte()?, cursor.byte()?);
        ensure((1..=MAX_DIGITS).contains(&digits) && places <= MAX_PLACES, "a lattice is out of range")?;
        Ok(Self::new(digits, places))
    }
}
