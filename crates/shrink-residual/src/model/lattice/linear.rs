//! Evenly spaced points.

use crate::support::decimal::power_of_ten;
use crate::support::number::{greater, lesser, nearest_integer, small_to_f64};

/// The points `(index · step + offset) / divisor`. With whole numbers over a power of ten, the one rounding gives
/// exactly the float that parsing the decimal would.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Linear {
    pub(crate) step: f64,
    pub(crate) offset: f64,
    pub(crate) divisor: f64,
}

impl Linear {
    pub(crate) const MAX_INDEX: f64 = (1u64 << 50) as f64;

    /// The multiples of `10^exponent`.
    pub(crate) fn power_of_ten(exponent: i32) -> Self {
        Self { step: power_of_ten(exponent.max(0)), offset: 0.0, divisor: power_of_ten((-exponent).max(0)) }
    }

    pub(crate) fn spacing(self) -> f64 {
        self.step / self.divisor
    }

    #[inline(always)]
    pub(crate) fn index(self, value: f64) -> i64 {
        // The nudge sends a value on an edge to the upper cell, as `lower_edge` has it.
        let index = (value * self.divisor - self.offset) * (1.0 / self.step) + 1e-9;
        nearest_integer(lesser(greater(index, -Self::MAX_INDEX), Self::MAX_INDEX))
    }

    #[inline(always)]
    pub(crate) fn value(self, index: i64) -> f64 {
        self.dividend(index) / self.divisor
    }

    #[inline(always)]
    pub(super) fn dividend(self, index: i64) -> f64 {
        small_to_f64(index) * self.step + self.offset
    }

    pub(super) fn lower_edge(self, index: i64) -> f64 {
        lesser(greater(((index as f64 - 0.5) * self.step + self.offset) / self.divisor, f64::MIN), f64::MAX)
    }
}
