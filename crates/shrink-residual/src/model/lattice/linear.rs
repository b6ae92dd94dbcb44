//! Evenly spaced points.

use crate::Result;
use crate::support::error::ensure;
use crate::support::number::{greater, lesser, nearest_integer, small_to_f64};
use crate::support::wire::{Cursor, Put};

/// The points `(index · step + offset) / divisor`. With whole numbers over a power of ten, the one rounding gives
/// exactly the float that parsing the decimal would.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Linear {
    pub(crate) step: f64,
    pub(crate) offset: f64,
    pub(crate) divisor: f64,
}

/// Exact up to 10²², and the same on every machine beyond. Infinite past 10³⁰⁸.
fn power_of_ten(exponent: u32) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * 10.0)
}

impl Linear {
    pub(crate) const MAX_INDEX: f64 = (1u64 << 50) as f64;

    /// The multiples of the largest decimal of `digits` digits that is at most `width`, give or take a rounding.
    pub(crate) fn decimal(width: f64, digits: u32) -> Self {
        let (width, least) = (width.clamp(1e-300, 1e306), power_of_ten(digits - 1));
        let (mut multiplier, mut divisor) = (1.0, 1.0);
        let scaled = |multiplier: f64, divisor: f64| width * divisor / multiplier * (1.0 + 1e-14);
        while scaled(multiplier, divisor) < least {
            divisor *= 10.0;
        }
        while scaled(multiplier, divisor) >= 10.0 * least {
            multiplier *= 10.0;
        }
        Self { step: scaled(multiplier, divisor).floor() * multiplier, offset: 0.0, divisor }
    }

    pub(crate) fn spacing(self) -> f64 {
        self.step / self.divisor
    }

    /// The lattice whose cells are `factor` of these each, with a point at or just above this one's zero.
    pub(crate) fn merged(self, factor: f64) -> Self {
        let shift = if factor % 2.0 == 0.0 { self.step / 2.0 } else { 0.0 };
        Self { step: self.step * factor, offset: self.offset + shift, ..self }
    }

    #[inline(always)]
    pub(crate) fn index(self, value: f64) -> i64 {
        // The nudge sends a value on an edge to the upper cell, as `lower_edge` has it.
        let index = (value * self.divisor - self.offset) * (1.0 / self.step) + 1e-9;
        nearest_integer(lesser(greater(index, -Self::MAX_INDEX), Self::MAX_INDEX))
    }

    #[inline(always)]
    pub(crate) fn value(self, index: i64) -> f64 {
        (small_to_f64(index) * self.step + self.offset) / self.divisor
    }

    pub(super) fn lower_edge(self, index: i64) -> f64 {
        lesser(greater(((index as f64 - 0.5) * self.step + self.offset) / self.divisor, f64::MIN), f64::MAX)
    }

    pub(crate) fn write(self, out: &mut Vec<u8>) {
        [self.step, self.offset, self.divisor].into_iter().for_each(|field| out.put_f64(field));
    }

    pub(crate) fn read(cursor: &mut Cursor) -> Result<Self> {
        let linear = Self { step: cursor.f64()?, offset: cursor.f64()?, divisor: cursor.f64()? };
        let is_positive = |field: f64| field.is_normal() && field > 0.0;
        ensure(
            is_positive(linear.step) && is_positive(linear.divisor) && linear.offset.is_finite(),
            "a lattice is out of range",
        )?;
        Ok(linear)
    }
}
