//! The rows that layers code.

use crate::support::extent::Extent;
use crate::support::number::Number;

/// A series without its holes.
#[derive(Clone, Copy)]
pub(crate) struct Readings<'a, T> {
    /// Finite, and not empty.
    pub(crate) values: &'a [T],
    pub(crate) extent: Extent<T>,
    /// The guide's estimate of each value, or none.
    pub(crate) guesses: &'a [T],
    /// The fill values inside `extent`. No reading may decode to one.
    pub(crate) fills: &'a [T],
}

impl<T: Number> Readings<'_, T> {
    /// How near to zero the range of the values comes.
    pub(crate) fn distance_from_zero(&self) -> f64 {
        self.extent.least.to_f64().max(-self.extent.greatest.to_f64()).max(0.0)
    }
}
