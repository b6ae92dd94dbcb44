use std::str::FromStr;

use crate::{Bound, Error, Field, Result, Scalar, Summary};

/// An error bound as users give it: `0.01`, `0.1%` of a column's range, or `0.1%each` of each value's size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// In the unit of the values.
    Absolute(Bound),
    /// A fraction of the distance from the least to the greatest finite value. One that is not positive means exact.
    Relative(f64),
    /// A fraction, less than 1, of each value's own size: `|decoded - original| <= fraction * |original|`.
    Pointwise(f64),
}

impl Tolerance {
    /// Whether it allows no error, whatever the values.
    pub fn is_exact(self) -> bool {
        match self {
            Self::Absolute(bound) => bound.is_exact(),
            Self::Relative(fraction) | Self::Pointwise(fraction) => fraction.is_nan() || fraction <= 0.0,
        }
    }

    /// The absolute bound for the column that `summary` describes. For a pointwise bound, it is one that suits even
    /// the value nearest to zero.
    pub fn resolve(self, summary: &Summary) -> Bound {
        let error = match (self, summary.range) {
            (Self::Absolute(bound), _) => return bound,
            (_, None) => 0.0,
            (Self::Pointwise(fraction), Some((low, high))) => fraction * low.to_f64().max(-high.to_f64()).max(0.0),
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

impl Field {
    /// Gives a column of numbers a layer for each distinct tolerance, or an exact one if there is none. Only relative
    /// tolerances need the `summary` of its readings.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if pointwise tolerances are mixed with others than 0, or given for the base.
    pub fn set_bounds(&mut self, tolerances: &[Tolerance], base: Option<Tolerance>, summary: &Summary) -> Result<()> {
        let is_pointwise =
            |tolerance: &Tolerance| matches!(tolerance, Tolerance::Pointwise(_)) && !tolerance.is_exact();
        let pointwise = tolerances.iter().any(is_pointwise);
        if pointwise && !tolerances.iter().all(|tolerance| is_pointwise(tolerance) || tolerance.is_exact()) {
            return Err(Error::invalid("bounds for each value, such as 1%each, mix with no other bound but 0"));
        }
        if base.as_ref().is_some_and(is_pointwise) {
            return Err(Error::invalid("the base takes no bound for each value: give a number or a percentage"));
        }
        let bounds = tolerances.iter().map(|&tolerance| match tolerance {
            Tolerance::Pointwise(fraction) => Bound::new(fraction).unwrap_or(Bound::EXACT),
            other => other.resolve(summary),
        });
        self.bounds = Self::bounded("", self.data_type.clone(), bounds).bounds;
        self.pointwise = pointwise;
        self.always_exact = false;
        self.base_error = base.map(|tolerance| tolerance.resolve(summary));
        Ok(())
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
        let percent_each = text.trim().strip_suffix("each").and_then(|rest| rest.trim_end().strip_suffix('%'));
        if let Some(Ok(percent)) = percent_each.map(str::parse::<Bound>) {
            // Moving the point gives the number nearest to the decimal, which dividing by 100 may exceed.
            let fraction = format!("{}e-2", percent.get()).parse().ok().filter(|&fraction| fraction < 1.0);
            let fault = || Error::invalid(format_args!("{text:?} would let any value become 0: give less than 100%"));
            return fraction.map(Self::Pointwise).ok_or_else(fault);
        }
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
