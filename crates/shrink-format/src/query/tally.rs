//! Adding up summaries, with an interval that holds whatever was rounded on the way.

use super::estimate::Estimate;
use crate::{Scalar, Summary};

/// Sums of integers below this are exact in an `f64`.
const EXACT_INTEGERS: f64 = (1_u64 << 53) as f64;

/// What is known of one column's original values in some rows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// The rows that hold a finite value, or any text. The counts are always exact.
    pub count: u64,
    /// The rows marked as missing.
    pub missing: u64,
    /// The other rows that hold NaN or an infinity.
    pub non_finite: u64,
    /// Of the finite values, like `max` and `mean`. They are `None` if there is none, and for text.
    pub min: Option<Estimate>,
    /// The greatest.
    pub max: Option<Estimate>,
    /// Always of [`Scalar::Float`]s. Its interval includes the rounding of the sum.
    pub mean: Option<Estimate>,
    /// The largest error of the values that were decoded. Summaries add none.
    pub error: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    count: u64,
    missing: u64,
    non_finite: u64,
    extremes: Option<(Estimate, Estimate)>,
    sum: f64,
    /// How far `sum` may be from the true sum of the originals.
    slack: f64,
    error: f64,
}

impl Tally {
    /// From the summary of values that are within `error` of their originals, which lie within `limits`.
    pub(super) fn new(summary: &Summary, error: f64, limits: Option<(Scalar, Scalar)>) -> Self {
        let Summary { missing, non_finite, sum, .. } = *summary;
        let counts = Self { count: summary.finite(), missing, non_finite, ..Self::default() };
        let Some(((least, greatest), limits)) = summary.range.zip(limits) else { return counts };
        let estimate = |value| Estimate::around(value, error).within(limits);
        let count = counts.count as f64;
        let most = count * least.to_f64().abs().max(greatest.to_f64().abs());
        let is_sum_exact = matches!(least, Scalar::Integer(_)) && most < EXACT_INTEGERS;
        // In any order, each addition and each conversion is off by at most half an epsilon of `most`.
        let rounding = if is_sum_exact { 0.0 } else { (most * ((count + 1.0) * f64::EPSILON)).next_up() };
        let slack = if error > 0.0 { ((count * error.next_up()).next_up() + rounding).next_up() } else { rounding };
        Self { extremes: Some((estimate(least), estimate(greatest))), sum, slack, error, ..counts }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.missing += other.missing;
        self.non_finite += other.non_finite;
        self.error = self.error.max(other.error);
        self.extremes = match (self.extremes, other.extremes) {
            (Some(ours), Some(theirs)) => {
                Some((ours.0.choose(theirs.0, Scalar::lesser), ours.1.choose(theirs.1, Scalar::greater)))
            }
            (ours, theirs) => ours.or(theirs),
        };
        self.sum += other.sum;
        self.slack = ((self.slack + other.slack).next_up() + self.sum.abs() * f64::EPSILON).next_up();
    }

    pub(super) fn figures(&self) -> Figures {
        let Self { count, missing, non_finite, error, .. } = *self;
        let (min, max) = self.extremes.unzip();
        let mean = self.extremes.map(|(min, max)| self.mean(min.low, max.high));
        Figures { count, missing, non_finite, min, max, mean, error }
    }

    fn mean(&self, least: Scalar, greatest: Scalar) -> Estimate {
        let outward = |limit: Scalar, step: fn(f64) -> f64| match limit.to_f64() {
            rounded if limit.compare(Scalar::Float(rounded)).is_some_and(std::cmp::Ordering::is_eq) => rounded,
            rounded => step(rounded),
        };
        let (least, greatest) = (outward(least, f64::next_down), outward(greatest, f64::next_up));
        let count = self.count as f64;
        let [value, low, high] = if (self.sum.abs() + self.slack).is_finite() {
            let low = ((self.sum - self.slack).next_down() / count).next_down();
            [self.sum / count, low, ((self.sum + self.slack).next_up() / count).next_up()]
        } else {
            [least / 2.0 + greatest / 2.0, least, greatest]
        }
        .map(Scalar::Float);
        Estimate { value, low, high }.within((Scalar::Float(least), Scalar::Float(greatest)))
    }
}
