//! The fastest path, for numbers whose digits and mark fit one 64-bit word. Most readings do.
//!
//! A word holds eight characters, the first in its lowest byte. Both directions work on all of them at once and have
//! no branch that depends on the digits, so the compiler can put the words of several cells side by side in a vector.

mod print;
mod read;
#[cfg(test)]
mod tests;

pub(crate) use self::print::{Printed, WordPrinter};
pub(crate) use self::read::{WordReader, eight_digits};

/// The most cells that are read or printed at once.
pub(crate) const BATCH: usize = 64;

const ONES: u64 = u64::MAX / 255;
const ZEROS: u64 = ONES * b'0' as u64;
const MAX_PLACES: usize = 6;

/// The magnitudes, apart from zero, that a style writes without an exponent.
#[derive(Clone, Copy)]
pub(crate) struct PlainSizes {
    pub(crate) least: f64,
    pub(crate) limit: f64,
}

impl PlainSizes {
    #[inline(always)]
    pub(crate) fn contain(self, value: f64) -> bool {
        (value == 0.0) | (value.abs() >= self.least) & (value.abs() < self.limit)
    }
}
