//! Levels as users write them.

use std::str::FromStr;

use crate::{Bound, Error, Level, Result, Tolerance};

impl FromStr for Level {
    type Err = Error;

    /// Takes `base`, `finest`, a bound such as `0.01`, or a pointwise bound such as `0.1%each`.
    fn from_str(text: &str) -> Result<Self> {
        match (text, text.parse()) {
            ("base", _) => Ok(Self::Base),
            ("finest", _) => Ok(Self::Finest),
            (_, Ok(Tolerance::Absolute(bound))) => Ok(Self::Within(bound)),
            (_, Ok(Tolerance::Pointwise(fraction))) => {
                Ok(Self::Pointwise(Bound::new(fraction).unwrap_or(Bound::EXACT)))
            }
            _ => Err(Error::invalid(format_args!(
                "{text:?} is not an error bound: give \"base\", \"finest\", a finite number, zero or more, or one like 1%each"
            ))),
        }
    }
}
