use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

/// The largest absolute error that a value may come back with: finite, and not negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound(f64);

/// A number or a text that is no [`Bound`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an error bound: a bound is a finite number, zero or more")]
pub struct InvalidBound(String);

impl Bound {
    /// No error at all: every bit is kept.
    pub const EXACT: Self = Self(0.0);

    /// Checks that `error` is finite and not negative.
    ///
    /// # Errors
    ///
    /// [`InvalidBound`] if it is negative, infinite or NaN.
    pub fn new(error: f64) -> Result<Self, InvalidBound> {
        // `abs` turns -0.0 into 0.0, so that equal bounds have equal bits.
        if error.is_finite() && error >= 0.0 { Ok(Self(error.abs())) } else { Err(InvalidBound(error.to_string())) }
    }

    /// The bound as a number.
    #[inline]
    pub fn get(self) -> f64 {
        self.0
    }

    /// Whether this is [`Bound::EXACT`].
    #[inline]
    pub fn is_exact(self) -> bool {
        self.0 == 0.0
    }
}

impl Eq for Bound {}

impl Ord for Bound {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Bound {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Bound {
    type Err = InvalidBound;

    fn from_str(text: &str) -> Result<Self, InvalidBound> {
        text.trim().parse().ok().and_then(|error| Self::new(error).ok()).ok_or_else(|| InvalidBound(text.to_owned()))
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_long_run_of_zeros = !self.is_exact() && !(1e-6..1e16).contains(&self.0);
        if has_long_run_of_zeros { fmt::LowerExp::fmt(&self.0, f) } else { fmt::Display::fmt(&self.0, f) }
    }
}
