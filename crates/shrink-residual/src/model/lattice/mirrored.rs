//! The lattice of a lossy layer: even cells that are mirrored at zero.
//!
//! Zero is a point, and no cell but its own reaches across it. So a zero stays zero and no value changes its sign,
//! wherever the encoder puts the other cells. All measures are whole numbers of a power of ten, which makes every
//! point a short decimal.

use crate::support::decimal::power_of_ten;
use crate::support::number::{greater, lesser, nearest_integer, small_to_f64};
use crate::support::reciprocal::Reciprocal;

/// Cell `k ≥ 1` holds the sizes from `edge + (k − 1)·step` up to the next cell, and cell `−k` their negatives.
/// Cell 0 holds zero and what lies between.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mirrored {
    /// The other fields count in `10^exponent`. It is 0 for integers.
    pub(crate) exponent: i32,
    /// At least 1.
    pub(crate) step: i64,
    /// Twice the edge where cell 1 starts, since an edge lies halfway between two of the data's values.
    pub(crate) twice_edge: i64,
    /// What cell 1 decodes to.
    pub(crate) point: i64,
}

impl Mirrored {
    /// No measure is larger, so that sums of a few cannot overflow.
    pub(crate) const MAX_MEASURE: i64 = 1 << 58;

    /// Cells around the multiples of `step · 10^exponent`.
    pub(crate) fn multiples(step: i64, exponent: i32) -> Self {
        Self { exponent, step, twice_edge: step, point: step }
    }

    /// The same lattice in the largest power of ten that measures it, which takes the fewest bytes.
    pub(crate) fn reduced(mut self) -> Self {
        while self.exponent < 0 && [self.step, self.twice_edge, self.point].iter().all(|measure| measure % 10 == 0) {
            self = Self {
                exponent: self.exponent + 1,
                step: self.step / 10,
                twice_edge: self.twice_edge / 10,
                point: self.point / 10,
            };
        }
        self
    }

    pub(crate) fn for_floats(self) -> MirroredFloats {
        let multiplier = power_of_ten(self.exponent.max(0));
        MirroredFloats {
            step: self.step as f64 * multiplier,
            edge: 0.5 * self.twice_edge as f64 * multiplier,
            inset: (self.step - self.point) as f64 * multiplier,
            divisor: power_of_ten((-self.exponent).max(0)),
        }
    }

    /// A lattice that has the same points and gets them in half the operations, if they are the multiples of the step.
    pub(super) fn as_linear(self) -> Option<super::Linear> {
        let MirroredFloats { step, divisor, .. } = self.for_floats();
        (self.point == self.step && step.is_finite()).then_some(super::Linear { step, offset: 0.0, divisor })
    }

    /// For integers, with `zero` as the ordinal of 0.
    pub(crate) fn for_integers(self, zero: i64) -> MirroredIntegers {
        MirroredIntegers { cells: self, zero }
    }
}

/// [`Mirrored`] in floats. A measure over `divisor` is in the values' unit.
#[derive(Clone, Copy)]
pub(crate) struct MirroredFloats {
    step: f64,
    edge: f64,
    /// How much nearer to zero each point lies than a multiple of the step.
    inset: f64,
    divisor: f64,
}

impl MirroredFloats {
    pub(crate) fn spacing(self) -> f64 {
        self.step / self.divisor
    }

    #[inline(always)]
    pub(crate) fn index(self, value: f64) -> i64 {
        // Rounding after a little over a half sends a size on an edge to the outer cell.
        let cell = (value.abs() * self.divisor - self.edge) * (1.0 / self.step) + 0.500_000_001;
        let cell = lesser(greater(cell, 0.0), super::Linear::MAX_INDEX);
        nearest_integer(if value == 0.0 { 0.0 } else { cell.copysign(value) })
    }

    #[inline(always)]
    pub(crate) fn value(self, index: i64) -> f64 {
        self.value_with(
            index,
            #[inline(always)]
            |dividend| dividend / self.divisor,
        )
    }

    pub(super) fn reciprocal(self) -> Option<Reciprocal> {
        Reciprocal::of(self.divisor, [self.step, self.inset])
    }

    /// `divide` divides by the divisor.
    #[inline(always)]
    pub(super) fn value_with(self, index: i64, divide: impl Fn(f64) -> f64) -> f64 {
        let cell = small_to_f64(index);
        let size = divide(cell.abs() * self.step - self.inset);
        if cell == 0.0 { 0.0 } else { size.copysign(cell) }
    }

    /// The least value in a cell.
    pub(super) fn lower_edge(self, index: i64) -> f64 {
        const LEAST_POSITIVE: f64 = 5e-324;
        let edge_after =
            |cells: f64| lesser(greater((cells * self.step + self.edge) / self.divisor, LEAST_POSITIVE), f64::MAX);
        if index > 0 { edge_after(index as f64 - 1.0) } else { (-edge_after(-(index as f64))).next_up() }
    }
}

/// [`Mirrored`] in exact arithmetic on the ordinals of integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MirroredIntegers {
    pub(crate) cells: Mirrored,
    zero: i64,
}

impl MirroredIntegers {
    /// The least size in cell 1, which may be 0 or less.
    #[inline(always)]
    fn start(self) -> i64 {
        (self.cells.twice_edge + 1) >> 1
    }

    #[inline(always)]
    pub(super) fn index(self, ordinal: i64) -> i64 {
        let size = ordinal.abs_diff(self.zero);
        let beyond = i128::from(size) - i128::from(self.start());
        let cell = match u64::try_from(beyond) {
            _ if size == 0 || beyond < 0 => 0,
            Ok(beyond) => i128::from(beyond / self.cells.step as u64) + 1,
            Err(_) => beyond / i128::from(self.cells.step) + 1,
        };
        super::whole::saturate(if ordinal < self.zero { -cell } else { cell })
    }

    /// `first` is a size in cell 1, and the result is the same place in the cell with this index.
    #[inline(always)]
    fn in_cell(self, index: i64, first: i64) -> i128 {
        (i128::from(index.unsigned_abs()) - 1) * i128::from(self.cells.step) + i128::from(first)
    }

    #[inline(always)]
    pub(super) fn ordinal(self, index: i64) -> i128 {
        i128::from(self.zero) + i128::from(index.signum()) * self.in_cell(index, self.cells.point)
    }

    /// The least ordinal in a cell.
    pub(super) fn lower_edge(self, index: i64) -> i128 {
        let least_size = |index: i64| self.in_cell(index, self.start()).max(1);
        i128::from(self.zero) + if index > 0 { least_size(index) } else { 1 - least_size(index.saturating_sub(1)) }
    }

    /// The first index whose point is not below `ordinal`.
    pub(super) fn first_from(self, ordinal: i128) -> i64 {
        let index = self.index(super::whole::saturate(ordinal));
        index.saturating_add((self.ordinal(index) < ordinal).into())
    }
}
