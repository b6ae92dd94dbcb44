use crate::Scalar;

/// A figure of the original values, which is certainly from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure of the values that were read, kept within the interval.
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

    /// What a decoded `value` says of its original, at a level with that `error`.
    #[inline]
    pub(crate) fn around(value: Scalar, error: f64) -> Self {
        // The error was measured with rounding, and so is each end. NaN and infinities are stored exactly.
        let reach = error.next_up();
        let (low, high) = match value {
            Scalar::Float(float) if error > 0.0 && float.is_finite() => {
                (Scalar::Float((float - reach).next_down()), Scalar::Float((float + reach).next_up()))
            }
            Scalar::Integer(whole) if error > 0.0 => (
                Scalar::Integer(whole.saturating_sub(reach as i128)),
                Scalar::Integer(whole.saturating_add(reach as i128)),
            ),
            _ => (value, value),
        };
        Self { value, low, high }
    }

    /// Narrowed by knowing that the figure is from `least` to `greatest`.
    pub(crate) fn within(self, (least, greatest): (Scalar, Scalar)) -> Self {
        let clamp = |number: Scalar| number.greater(least).lesser(greatest);
        Self { value: clamp(self.value), low: clamp(self.low), high: clamp(self.high) }
    }

    /// The estimate of a choice, such as the lesser, between two figures.
    pub(crate) fn choose(self, other: Self, choice: fn(Scalar, Scalar) -> Scalar) -> Self {
        Self {
            value: choice(self.value, other.value),
            low: choice(self.low, other.low),
            high: choice(self.high, other.high),
        }
    }
}
