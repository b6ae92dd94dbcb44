//! Algorithm 5: the slope that is cheapest to store.

use crate::Span;

/// The decimal `digits` × 10^`exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slope {
    /// The significant digits, with the sign.
    pub digits: i64,
    /// The power of ten.
    pub exponent: i16,
}

impl Slope {
    /// The decimal with the fewest digits in `span`, and of those the nearest to its middle. Zero has no digits.
    pub fn shortest_in(span: Span) -> Self {
        let slopes = span.lower.max(f64::MIN)..=span.upper.min(f64::MAX);
        if slopes.contains(&0.0) {
            return Self::default();
        }
        // If any decimal of some length is inside, the one nearest the middle is. Seventeen digits name any f64.
        let middle = slopes.start().midpoint(*slopes.end());
        let mut candidates = (0..17).filter_map(|places| Self::rounded(middle, places));
        candidates.find(|slope| slopes.contains(&slope.value())).unwrap_or_default()
    }

    fn rounded(value: f64, places: i16) -> Option<Self> {
        let text = format!("{value:.*e}", places as usize);
        let (digits, exponent) = text.split_once('e')?;
        Some(Self { digits: digits.replace('.', "").parse().ok()?, exponent: exponent.parse::<i16>().ok()? - places })
    }

    /// The nearest f64, which is the same on every platform.
    pub fn value(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().expect("two integers around an `e` are a float")
    }
}
