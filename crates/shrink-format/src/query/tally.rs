//! The figures of some rows, in a form that can be added up.

use std::cmp::Ordering;
use std::ops::Range;

use super::estimate::{Accuracy, Estimate};
use super::sum::{Accumulator, Sum};
use crate::model::values::with_numbers;
use crate::{BitSlice, Column, Element, Scalar, Summary};

/// What is known of one column's original values in some rows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// The rows that hold a reading: a finite value that is no fill value, or any text. The counts are always exact.
    pub count: u64,
    /// The rows marked as missing.
    pub missing: u64,
    /// The other rows that hold NaN or an infinity.
    pub non_finite: u64,
    /// The rows that hold one of the column's [`fills`](crate::Field::fills).
    pub fills: u64,
    /// The least reading. Like the other figures, it is `None` if there is no reading, and for text.
    pub min: Option<Estimate>,
    /// The greatest.
    pub max: Option<Estimate>,
    /// Always of [`Scalar::Float`]s. Its interval includes the rounding of the sum.
    pub mean: Option<Estimate>,
    /// Like `mean`, but also `None` if it is too large for an `f64`.
    pub sum: Option<Estimate>,
    /// The largest error of the values that were decoded. Summaries add none. Where it is 0, only rounding is in doubt.
    pub error: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    count: u64,
    missing: u64,
    non_finite: u64,
    fills: u64,
    extremes: Option<(Estimate, Estimate)>,
    pub(super) sum: Sum,
    error: f64,
}

impl Tally {
    pub(super) fn of_summary(summary: &Summary) -> Self {
        let Summary { missing, non_finite, fills, .. } = *summary;
        let exact = |value| Accuracy::EXACT.around(value);
        let extremes = summary.range.map(|(least, greatest)| (exact(least), exact(greatest)));
        Self {
            count: summary.finite(),
            missing,
            non_finite,
            fills,
            extremes,
            sum: Sum::of_summary(summary),
            error: 0.0,
        }
    }

    /// The tally of the originals of `runs` of a decoded column, and the sum of the decoded readings themselves.
    pub(super) fn of_rows(
        column: &Column,
        fills: Option<&BitSlice>,
        runs: &[Range<usize>],
        accuracy: Accuracy,
    ) -> (Self, Sum) {
        with_numbers!(&column.values, numbers => Self::of_numbers(numbers, column, fills, runs, accuracy))
    }

    fn of_numbers<T: Element>(
        numbers: &[T],
        column: &Column,
        fills: Option<&BitSlice>,
        runs: &[Range<usize>],
        accuracy: Accuracy,
    ) -> (Self, Sum) {
        let mut tally = Self::default();
        let mut terms = Accumulator::default();
        let mut extremes = None;
        for run in runs {
            for (row, &number) in run.clone().zip(&numbers[run.clone()]) {
                let float = number.to_scalar().to_f64();
                if column.is_missing(row) {
                    tally.missing += 1;
                } else if !float.is_finite() {
                    tally.non_finite += 1;
                } else if fills.is_some_and(|fills| fills[row]) {
                    tally.fills += 1;
                } else {
                    tally.count += 1;
                    terms.add(float);
                    let (least, greatest) = extremes.get_or_insert((number, number));
                    *least = if number < *least { number } else { *least };
                    *greatest = if number > *greatest { number } else { *greatest };
                }
            }
        }
        let Some((least, greatest)) = extremes else { return (tally, Sum::default()) };
        let decoded_sum = terms.total(tally.count, matches!(least.to_scalar(), Scalar::Integer(_)));
        tally.extremes = Some((accuracy.around(least.to_scalar()), accuracy.around(greatest.to_scalar())));
        tally.sum = decoded_sum.widened(accuracy.of_sum(tally.count, terms.magnitude));
        tally.error = accuracy.error;
        (tally, decoded_sum)
    }

    /// For text, whose numbers are only ids.
    pub(super) fn counts_only(self) -> Self {
        Self { extremes: None, sum: Sum::default(), ..self }
    }

    /// Narrowed by knowing that all readings lie within `limits`.
    pub(super) fn within(self, limits: (Scalar, Scalar)) -> Self {
        Self { extremes: self.extremes.map(|(min, max)| (min.within(limits), max.within(limits))), ..self }
    }

    /// Narrowed by a coarser tally of the same rows.
    pub(super) fn intersect(self, coarser: &Self) -> Self {
        let narrow = |ours: Estimate, theirs: Estimate| ours.within((theirs.low, theirs.high));
        let both = self.extremes.zip(coarser.extremes);
        let extremes = both.map(|(ours, theirs)| (narrow(ours.0, theirs.0), narrow(ours.1, theirs.1)));
        Self { extremes, sum: self.sum.intersect(coarser.sum), ..self }
    }

    /// Adds the tally of other rows.
    pub(super) fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.missing += other.missing;
        self.non_finite += other.non_finite;
        self.fills += other.fills;
        self.error = self.error.max(other.error);
        self.extremes = match (self.extremes, other.extremes) {
            (Some(ours), Some(theirs)) => {
                Some((ours.0.choose(theirs.0, Scalar::lesser), ours.1.choose(theirs.1, Scalar::greater)))
            }
            (ours, theirs) => ours.or(theirs),
        };
        self.sum = self.sum + other.sum;
    }

    pub(super) fn figures(&self) -> Figures {
        let Self { count, missing, non_finite, fills, error, .. } = *self;
        let (min, max) = self.extremes.unzip();
        let limits =
            self.extremes.map(|(min, max)| (outward(min.low, f64::next_down), outward(max.high, f64::next_up)));
        let mean = limits.map(|limits| self.mean(limits));
        let sum = limits.filter(|_| self.sum.is_finite()).map(|limits| self.total(limits));
        Figures { count, missing, non_finite, fills, min, max, mean, sum, error }
    }

    fn mean(&self, (least, greatest): (f64, f64)) -> Estimate {
        if !self.sum.is_finite() {
            return estimate(least.midpoint(greatest), (least, greatest));
        }
        let count = self.count as f64;
        let (low, high) = self.sum.ends();
        let mean = estimate(self.sum.value / count, ((low / count).next_down(), (high / count).next_up()));
        mean.within((Scalar::Float(least), Scalar::Float(greatest)))
    }

    fn total(&self, (least, greatest): (f64, f64)) -> Estimate {
        let times_count = |limit: f64, step: fn(f64) -> f64| {
            Scalar::Float(if limit == 0.0 { 0.0 } else { step(limit * self.count as f64) })
        };
        estimate(self.sum.value, self.sum.ends())
            .within((times_count(least, f64::next_down), times_count(greatest, f64::next_up)))
    }
}

fn estimate(value: f64, (low, high): (f64, f64)) -> Estimate {
    Estimate { value: Scalar::Float(value), low: Scalar::Float(low), high: Scalar::Float(high) }
}

/// `limit` as an `f64`, moved by `step` if that rounds it.
fn outward(limit: Scalar, step: fn(f64) -> f64) -> f64 {
    let rounded = limit.to_f64();
    if limit.compare(Scalar::Float(rounded)) == Some(Ordering::Equal) { rounded } else { step(rounded) }
}
