//! Sums with an interval that holds whatever was rounded on the way.

use std::ops::{Add, Sub};

use crate::{Scalar, Summary};

/// Integers below this, and so their sums below it, are exact in an `f64`.
const EXACT_INTEGERS: f64 = (1_u64 << 53) as f64;

/// A sum that is within `slack` of `value`. After an overflow, one of them is not finite.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    pub(super) value: f64,
    pub(super) slack: f64,
}

impl Sum {
    /// The sum that a summary stores, whose order of additions is not known.
    pub(super) fn of_summary(summary: &Summary) -> Self {
        let Some((least, greatest)) = summary.range else { return Self::default() };
        let count = summary.finite() as f64;
        let most = count * least.to_f64().abs().max(greatest.to_f64().abs());
        let is_exact = most == 0.0 || (matches!(least, Scalar::Integer(_)) && most < EXACT_INTEGERS);
        // Each addition and each conversion is off by at most half an epsilon of `most`.
        let slack = if is_exact { 0.0 } else { (most * ((count + 1.0) * f64::EPSILON)).next_up() };
        Self { value: summary.sum, slack }
    }

    pub(super) fn between(low: f64, high: f64) -> Self {
        let value = low.midpoint(high);
        Self { value, slack: if low == high { 0.0 } else { (value - low).max(high - value).next_up() } }
    }

    pub(super) fn is_finite(self) -> bool {
        (self.value.abs() + self.slack).is_finite()
    }

    /// The ends of the interval.
    pub(super) fn ends(self) -> (f64, f64) {
        if self.slack == 0.0 {
            return (self.value, self.value);
        }
        ((self.value - self.slack).next_down(), (self.value + self.slack).next_up())
    }

    pub(super) fn widened(self, slack: f64) -> Self {
        if slack == 0.0 { self } else { Self { slack: (self.slack + slack).next_up(), ..self } }
    }

    /// What two accounts of the same sum say together.
    pub(super) fn intersect(self, other: Self) -> Self {
        if !self.is_finite() || !other.is_finite() {
            return if self.is_finite() { self } else { other };
        }
        let (ours, theirs) = (self.ends(), other.ends());
        match (ours.0.max(theirs.0), ours.1.min(theirs.1)) {
            both if both == ours => self,
            both if both == theirs => other,
            (low, high) => Self::between(low, high),
        }
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (value, lost) = two_sum(self.value, other.value);
        Self { value, ..self }.widened(other.slack).widened(lost.abs())
    }
}

impl Sub for Sum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { value: -other.value, ..other })
    }
}

/// Compensated summation: what each addition rounds away is added up apart, and put back at the end.
#[derive(Clone, Copy, Default)]
pub(super) struct Accumulator {
    sum: f64,
    correction: f64,
    /// The sizes of the terms of `correction`, added up.
    lost: f64,
    /// The sizes of the terms of `sum`, added up.
    pub(super) magnitude: f64,
}

impl Accumulator {
    #[inline]
    pub(super) fn add(&mut self, term: f64) {
        let (sum, lost) = two_sum(self.sum, term);
        self.sum = sum;
        self.correction += lost;
        self.lost += lost.abs();
        self.magnitude += term.abs();
    }

    /// The sum of the `count` terms. If they `were_integers`, large ones were rounded before they were added.
    pub(super) fn total(self, count: u64, were_integers: bool) -> Sum {
        let of_correction = self.lost * (count as f64 * f64::EPSILON);
        let of_terms =
            if were_integers && self.magnitude >= EXACT_INTEGERS { self.magnitude * f64::EPSILON } else { 0.0 };
        Sum { value: self.sum, slack: of_terms } + Sum { value: self.correction, slack: of_correction }
    }
}

/// Knuth's TwoSum: the rounded sum, and exactly what the rounding took from it.
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}
