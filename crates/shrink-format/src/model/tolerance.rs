use std::str::FromStr;

use crate::{Bound, Error, Level, Result, Scalar, Summary};

/// An error bound as users give it: `0.01`, or `0.1%` of a column's range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// In the unit of the values.
    Absolute(Bound),
    /// A fraction of the distance from the least to the greatest finite value. One that is not positive means exact.
    Relative(f64),
}

impl Tolerance {
    /// The absolute bound for the column that `summary` describes.
    pub fn resolve(self, summary: &Summary) -> Bound {
        let error = match (self, summary.range) {
            (Self::Absolute(bound), _) => return bound,
            (Self::Relative(_), None) => 0.0,
            (Self::Relative(fraction), Some((Scalar::Integer(low), Scalar::Integer(high)))) => {
                high.saturating_sub(low) as f64 * fraction
            }
            (Self::Relative(fraction), Some((low, high))) => {
                let (low, high) = (low.to_f64(), high.to_f64());
                if (high - low).is_finite() { (high - low) * fraction } else { high * fraction - low * fraction }
            }
        };
        Bound::new(error.clamp(0.0, f64::MAX)).unwrap_or(Bound::EXACT)
    }
}

impl From<Bound> for Tolerance {
    fn from(bound: Bound) -> Self {
        Self::Absolute(bound)
    }
}

impl FromStr for Tolerance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().strip_suffix('%') {
            Some(percent) => percent.parse().map(|percent: Bound| Self::Relative(percent.get() / 100.0)),
            None => text.parse().map(Self::Absolute),
        }
        .map_err(|_| {
            Error::invalid(format_args!(
                "{text:?} is not an error bound: give a finite number or percentage, zero or more"
            ))
        })
    }
}

impl FromStr for Level {
    type Err = Error;

    /// Takes `base`, `finest`, a bound such as `0.01`, or a pointwise bound such as `0.1%each`.
    fn from_str(text: &str) -> Result<Self> {
        match (text, text.parse()) {
            ("base", _) => Ok(Self::Base),
            ("finest", _) => Ok(Self::Finest),
            (_, Ok(Tolerance::Absolute(bound))) => Ok(Self::Within(bound)),
            _ => Err(Error::invalid(format_args!(
                "{text:?} is not an error bound: give \"base\", \"finest\", a finite number, zero or more, or one like 1%each"
            ))),
        }
    }
}
