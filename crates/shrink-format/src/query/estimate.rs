//! A figure with an interval that is certain to hold it.

use crate::Scalar;

/// A figure of the original values, which is certainly from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure as the file gives it, within the interval.
    pub value: Scalar,
    /// The true figure is at least this.
    pub low: Scalar,
    /// The true figure is at most this.
    pub high: Scalar,
}

impl Estimate {
    /// Whether the interval is one number.
    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }

    /// Narrowed by knowing that the figure is from `least` to `greatest`.
    pub(super) fn within(self, (least, greatest): (Scalar, Scalar)) -> Self {
        let clamp = |number: Scalar| number.greater(least).lesser(greatest);
        Self { value: clamp(self.value), low: clamp(self.low), high: clamp(self.high) }
    }

    /// The estimate of a choice, such as the lesser, between two figures.
    pub(super) fn choose(self, other: Self, choice: fn(Scalar, Scalar) -> Scalar) -> Self {
        Self {
            value: choice(self.value, other.value),
            low: choice(self.low, other.low),
            high: choice(self.high, other.high),
        }
    }
}

/// How far decoded values may be from their originals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    pub(super) error: f64,
    /// They are also within this fraction of each original's size. It is less than 1.
    fraction: Option<f64>,
}

impl Accuracy {
    pub(super) const EXACT: Self = Self { error: 0.0, fraction: None };

    pub(super) fn new(error: f64, fraction: Option<f64>) -> Self {
        // The fraction was checked with rounding, and is applied with rounding here.
        let fraction = fraction.map(|fraction| fraction * (1.0 + 16.0 * f64::EPSILON));
        Self { error, fraction: fraction.filter(|&fraction| fraction < 1.0) }
    }

    pub(super) fn at_most(self, error: f64) -> Self {
        Self { error: self.error.min(error), ..self }
    }

    /// What a decoded `value` says of its original. Neither end of the interval falls as `value` rises.
    #[inline]
    pub(super) fn around(self, value: Scalar) -> Estimate {
        let float = value.to_f64();
        // NaN and infinities are stored exactly.
        if self.error == 0.0 || !float.is_finite() || (float == 0.0 && self.fraction.is_some()) {
            return Estimate { value, low: value, high: value };
        }
        // The error was measured with rounding, and each end is rounded too.
        let reach = |pointwise: Option<f64>| pointwise.map_or(self.error, |it| it.min(self.error)).next_up();
        let inward = reach(self.fraction.map(|fraction| float.abs() * (fraction / (1.0 + fraction))));
        let outward = reach(self.fraction.map(|fraction| float.abs() * (fraction / (1.0 - fraction))));
        let (down, up) = if float < 0.0 { (outward, inward) } else { (inward, outward) };
        let (low, high) = match value {
            Scalar::Float(_) => (Scalar::Float((float - down).next_down()), Scalar::Float((float + up).next_up())),
            Scalar::Integer(whole) => {
                (Scalar::Integer(whole.saturating_sub(down as i128)), Scalar::Integer(whole.saturating_add(up as i128)))
            }
        };
        Estimate { value, low, high }
    }

    /// The most that the errors of `count` values add up to, if their sizes add up to `magnitude`.
    pub(super) fn of_sum(self, count: u64, magnitude: f64) -> f64 {
        if self.error == 0.0 || count == 0 {
            return 0.0;
        }
        let count = count as f64;
        let absolute = (count * self.error.next_up()).next_up();
        let pointwise = |fraction: f64| {
            let rounding = 1.0 + (count + 2.0) * f64::EPSILON;
            magnitude * (fraction / (1.0 - fraction)) * rounding + count * f64::MIN_POSITIVE
        };
        self.fraction.map_or(absolute, |fraction| absolute.min(pointwise(fraction)))
    }
}
