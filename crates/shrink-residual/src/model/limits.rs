//! The range that decoded values are kept within.

use crate::support::extent::Extent;
use crate::support::number::{Number, greater, lesser};

/// A level decodes to nothing below `low` or above `high`. A limit that no point passes is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits<T> {
    pub(crate) low: Option<T>,
    pub(crate) high: Option<T>,
}

impl<T: Number> Limits<T> {
    pub(crate) const NONE: Self = Self { low: None, high: None };

    /// What it takes to keep points from `lowest` to `highest` within `allowed`.
    pub(crate) fn needed(lowest: T, highest: T, allowed: Extent<T>) -> Self {
        Self {
            low: (lowest < allowed.least).then_some(allowed.least),
            high: (highest > allowed.greatest).then_some(allowed.greatest),
        }
    }

    /// Moves a finite value within the limits.
    #[inline(always)]
    pub(crate) fn clamp(self) -> impl Fn(T) -> T + Copy + use<T> {
        let low = self.low.unwrap_or(T::nearest(f64::MIN));
        let high = self.high.unwrap_or(T::nearest(f64::MAX));
        #[inline(always)]
        move |value| lesser(high, greater(low, value))
    }
}
