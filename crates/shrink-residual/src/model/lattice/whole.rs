//! Cells of integers, in exact arithmetic on their ordinals.

use crate::Result;
use crate::support::error::ensure;
use crate::support::wire::{Cursor, Put};

/// Cell `index` starts at `index · step + phase`, and decodes to `centre` above that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Whole {
    pub(crate) step: i64,
    /// Less than `step`, like `centre`.
    pub(crate) phase: i64,
    pub(crate) centre: i64,
}

fn saturate(wide: i128) -> i64 {
    wide.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

impl Whole {
    pub(crate) const EXACT: Self = Self { step: 1, phase: 0, centre: 0 };
    pub(crate) const MAX_STEP: i64 = 1 << 62;

    #[inline(always)]
    pub(crate) fn index(self, ordinal: i64) -> i64 {
        ordinal.div_euclid(self.step) - i64::from(ordinal.rem_euclid(self.step) < self.phase)
    }

    fn start(self, index: i64) -> i128 {
        i128::from(index) * i128::from(self.step) + i128::from(self.phase)
    }

    #[inline(always)]
    pub(crate) fn ordinal(self, index: i64) -> i64 {
        saturate(self.start(index) + i128::from(self.centre))
    }

    pub(crate) fn first_index(self, finer: &Self, index: i64) -> i64 {
        saturate(-(i128::from(finer.phase) - self.start(index)).div_euclid(finer.step.into()))
    }

    pub(crate) fn write(self, out: &mut Vec<u8>) {
        [self.step, self.phase, self.centre].into_iter().for_each(|field| out.put_signed(field));
    }

    pub(crate) fn read(cursor: &mut Cursor) -> Result<Self> {
        let whole = Self { step: cursor.signed()?, phase: cursor.signed()?, centre: cursor.signed()? };
        let inside = 0..whole.step;
        ensure(inside.contains(&whole.phase) && inside.contains(&whole.centre), "a lattice is out of range")?;
        Ok(whole)
    }
}
