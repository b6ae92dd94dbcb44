//! The final check. Every value is decoded as a reader will decode it, and one that breaks a promise gets a patch.
//!
//! The bound, zeros, signs and fill values rest on this file alone. Every other stage may guess wrongly, which costs
//! size and nothing else.

use std::ops::Range;

use crate::Bound;
use crate::encoder::integers;
use crate::model::lattice::Lattice;
use crate::support::number::{Number, greater};
use crate::support::simd;
use crate::support::wire::Put;

/// Values are decoded and checked in tiles that stay in the first-level cache.
pub(crate) const TILE: usize = 1024;

/// How close a decoded value has to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Accuracy {
    /// Every bit.
    Exact,
    /// In the unit of the values.
    Absolute(f64),
    /// As a fraction of the original's size.
    Pointwise(f64),
}

impl From<Bound> for Accuracy {
    fn from(bound: Bound) -> Self {
        if bound.is_exact() { Self::Exact } else { Self::Absolute(bound.get()) }
    }
}

/// The values on a lattice, up to a size, which have to come back exactly.
#[derive(Clone, Copy)]
pub(crate) struct Pinned {
    pub(crate) lattice: Lattice,
    pub(crate) largest: f64,
}

impl Pinned {
    pub(crate) fn holds<T: Number>(&self, value: T) -> bool {
        value.to_f64().abs() <= self.largest && self.lattice.value_of::<T>(self.lattice.index_of(value)) == value
    }

    /// False if none of `originals` is pinned and decodes to another value.
    fn may_have_moved<T: Number>(&self, originals: &[T], decoded: &[T]) -> bool {
        let mut points = vec![T::default(); originals.len()];
        self.lattice.values(&self.lattice.indices(originals), &mut points);
        originals
            .iter()
            .zip(decoded)
            .zip(&points)
            .any(|((original, decoded), point)| original == point && original != decoded)
    }
}

/// What a level promises of each value.
#[derive(Clone, Copy)]
pub(crate) struct Promise<'a, T> {
    pub(crate) accuracy: Accuracy,
    /// Whether a zero stays zero, and no value takes the other sign.
    pub(crate) keeps_signs: bool,
    /// What no value may decode to.
    pub(crate) fills: &'a [T],
    pub(crate) pinned: Option<Pinned>,
}

impl<T: Number> Promise<'_, T> {
    /// The bound and nothing more.
    pub(crate) fn within(bound: Bound) -> Self {
        Self { accuracy: bound.into(), keeps_signs: false, fills: &[], pinned: None }
    }

    /// Whether a largest `error` of this size is all that it takes.
    pub(crate) fn is_kept_by_error(&self, error: f64) -> bool {
        let asks_more = self.keeps_signs || !self.fills.is_empty() || self.pinned.is_some();
        !asks_more && matches!(self.accuracy, Accuracy::Absolute(bound) if error <= bound)
    }

    fn is_kept(&self, original: T, decoded: T) -> bool {
        let is_close = match self.accuracy {
            Accuracy::Exact => return original.ordinal() == decoded.ordinal(),
            Accuracy::Absolute(bound) => original.distance(decoded) <= bound,
            Accuracy::Pointwise(fraction) => is_within_fraction(original, decoded, fraction),
        };
        is_close
            && !(self.keeps_signs && changes_sign(original, decoded))
            && !self.fills.contains(&decoded)
            && (original == decoded || !self.pinned.is_some_and(|pinned| pinned.holds(original)))
    }

    /// The largest error of a tile, if a vectorised look shows that every value keeps the promise.
    fn error_if_kept(&self, originals: &[T], decoded: &[T]) -> Option<f64> {
        if self.accuracy == Accuracy::Exact {
            return (bytemuck::cast_slice::<T, u8>(originals) == bytemuck::cast_slice::<T, u8>(decoded)).then_some(0.0);
        }
        let (error, has_changed_sign) = compare(originals, decoded);
        let is_close = match self.accuracy {
            Accuracy::Pointwise(fraction) => {
                originals.iter().zip(decoded).all(|(&a, &b)| is_within_fraction(a, b, fraction))
            }
            Accuracy::Absolute(bound) => error <= bound,
            Accuracy::Exact => false,
        };
        let is_suspect = self.keeps_signs && has_changed_sign
            || self.fills.iter().any(|fill| decoded.contains(fill))
            || self.pinned.is_some_and(|pinned| pinned.may_have_moved(originals, decoded));
        (is_close && !is_suspect).then_some(error)
    }
}

#[inline(always)]
fn is_within_fraction<T: Number>(original: T, decoded: T, fraction: f64) -> bool {
    original.distance(decoded) <= fraction * original.to_f64().abs()
}

#[inline(always)]
fn changes_sign<T: Number>(original: T, decoded: T) -> bool {
    let zero = T::default();
    (original <= zero) & (decoded > zero) | (original >= zero) & (decoded < zero)
}

/// The largest distance, which is NaN if any is, and whether a value changes its sign.
fn compare<T: Number>(originals: &[T], decoded: &[T]) -> (f64, bool) {
    simd::widest(
        #[inline(always)]
        || {
            let mut largest = 0i64;
            let mut changes = 0u64;
            for (&original, &decoded) in originals.iter().zip(decoded) {
                // Distances have no sign, so their bits order as they do, with NaN on top.
                largest = largest.max(original.distance(decoded).to_bits() as i64);
                changes |= u64::from(changes_sign(original, decoded));
            }
            (f64::from_bits(largest as u64), changes != 0)
        },
    )
}

/// The rows of a level that are stored exactly, and the error of the others.
#[derive(Default)]
pub(crate) struct Patches {
    /// The rows skipped before each patch.
    gaps: Vec<i64>,
    /// What to add to each patched row's ordinal.
    corrections: Vec<i64>,
    next_row: usize,
    pub(crate) error: f64,
}

impl Patches {
    /// Holds `decoded` to `bound`, and to no other promise.
    pub(crate) fn of<T: Number>(originals: &[T], decoded: &[T], bound: Bound) -> Self {
        let copy = |rows: Range<usize>, tile: &mut [T]| tile.copy_from_slice(&decoded[rows]);
        Self::check(&Promise::within(bound), originals, copy, |_| {})
    }

    /// Checks all of `originals` against what `decode` gives, tile by tile. `observe` sees each tile as it is patched.
    pub(crate) fn check<T: Number>(
        promise: &Promise<T>,
        originals: &[T],
        mut decode: impl FnMut(Range<usize>, &mut [T]),
        mut observe: impl FnMut(&[T]),
    ) -> Self {
        let mut patches = Self::default();
        let mut tile = [T::default(); TILE];
        for (start, originals) in (0..).step_by(TILE).zip(originals.chunks(TILE)) {
            let decoded = &mut tile[..originals.len()];
            decode(start..start + originals.len(), decoded);
            patches.mend(promise, start, originals, decoded);
            observe(decoded);
        }
        patches
    }

    /// Patches the rows from `first_row` on, in `decoded` too, and returns their largest error. Rows come in order.
    pub(crate) fn mend<T: Number>(
        &mut self,
        promise: &Promise<T>,
        first_row: usize,
        originals: &[T],
        decoded: &mut [T],
    ) -> f64 {
        let error = promise.error_if_kept(originals, decoded).unwrap_or_else(|| {
            let mut error = 0.0;
            for (row, (&original, decoded)) in (first_row..).zip(originals.iter().zip(decoded)) {
                if promise.is_kept(original, *decoded) {
                    error = greater(original.distance(*decoded), error);
                } else {
                    self.gaps.push((row - self.next_row) as i64);
                    self.corrections.push(original.ordinal().wrapping_sub(decoded.ordinal()));
                    self.next_row = row + 1;
                    *decoded = original;
                }
            }
            error
        });
        self.error = greater(error, self.error);
        error
    }

    pub(crate) fn count(&self) -> usize {
        self.gaps.len()
    }

    /// Returns the error that remains.
    pub(crate) fn write(self, out: &mut Vec<u8>) -> f64 {
        out.put_count(self.gaps.len());
        integers::write_quickly(&self.gaps, out);
        integers::write(&self.corrections, out);
        self.error
    }

    /// Like `write`, for patches that end their block and so need no count if there are none.
    pub(crate) fn write_last(self, out: &mut Vec<u8>) -> f64 {
        if self.count() == 0 { self.error } else { self.write(out) }
    }
}

/// Follows a series tile by tile, to see whether it ever rises or falls.
#[derive(Default)]
pub(crate) struct Trend<T> {
    last: Option<T>,
    has_risen: bool,
    has_fallen: bool,
}

impl<T: Number> Trend<T> {
    pub(crate) fn of(values: &[T]) -> Self {
        let mut trend = Self::default();
        values.chunks(TILE).for_each(|tile| trend.follow(tile));
        trend
    }

    pub(crate) fn follow(&mut self, tile: &[T]) {
        let Some(&first) = tile.first().filter(|_| !(self.has_risen && self.has_fallen)) else { return };
        let seam = (self.last.unwrap_or(first), first);
        for (before, after) in tile.iter().copied().zip(tile[1..].iter().copied()).chain([seam]) {
            self.has_risen |= after > before;
            self.has_fallen |= after < before;
        }
        self.last = tile.last().copied();
    }

    pub(crate) fn is_monotone(&self) -> bool {
        !(self.has_risen && self.has_fallen)
    }

    /// Whether this series moves only in ways that the `original` does.
    pub(crate) fn keeps_to(&self, original: &Self) -> bool {
        (original.has_risen || !self.has_risen) && (original.has_fallen || !self.has_fallen)
    }
}
