//! Even cells of integers, in exact arithmetic on their ordinals.

/// Cell `index` starts at `index · step + phase`, and decodes to `centre` above that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Whole {
    pub(crate) step: i64,
    /// Less than `step`, like `centre`.
    pub(crate) phase: i64,
    pub(crate) centre: i64,
}

#[inline(always)]
pub(super) fn saturate(wide: i128) -> i64 {
    wide.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

impl Whole {
    pub(crate) const EXACT: Self = Self { step: 1, phase: 0, centre: 0 };

    #[inline(always)]
    pub(super) fn index(self, ordinal: i64) -> i64 {
        ordinal.div_euclid(self.step) - i64::from(ordinal.rem_euclid(self.step) < self.phase)
    }

    /// The least ordinal in a cell.
    pub(super) fn lower_edge(self, index: i64) -> i128 {
        i128::from(index) * i128::from(self.step) + i128::from(self.phase)
    }

    #[inline(always)]
    pub(super) fn ordinal(self, index: i64) -> i128 {
        self.lower_edge(index) + i128::from(self.centre)
    }

    /// The first index whose cell does not start below `ordinal`.
    pub(super) fn first_from(self, ordinal: i128) -> i64 {
        saturate(-(i128::from(self.phase) - ordinal).div_euclid(self.step.into()))
    }
}
