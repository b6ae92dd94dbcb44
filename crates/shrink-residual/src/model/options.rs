use std::fmt;
use std::str::FromStr;

use crate::{Bound, Error, Result};

/// How the layers are coded. It prints and parses as `fast`, `best` or `paper`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Vectorised prediction and entropy coding. Each layer refines the one before.
    #[default]
    Fast,
    /// Adaptive context mixing: much slower than `Fast`, and never larger.
    Best,
    /// The method as published, with independent layers.
    Paper,
}

impl Mode {
    /// Every mode, the default first.
    pub const ALL: &[Self] = &[Self::Fast, Self::Best, Self::Paper];

    /// The word that users know it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Best => "best",
            Self::Paper => "paper",
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mode = Self::ALL.iter().copied().find(|mode| mode.name() == name);
        mode.ok_or(Error::InvalidArgument("the mode must be fast, best or paper"))
    }
}

/// How closely the base follows the values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum BaseError {
    /// As closely as about 1% of the encoded size allows; in [`Mode::Paper`], 5% of the range.
    #[default]
    Auto,
    /// Within this bound. [`Mode::Paper`] takes it as the threshold that it adapts, and may reach 1.95 times it.
    Within(Bound),
    /// No segments, for values that are only ever read through a layer. The base's error is infinite.
    Skip,
}

/// Settings for [`encode`](crate::encode).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    pub(crate) mode: Mode,
    pub(crate) base: BaseError,
    pub(crate) lambda: f64,
    pub(crate) stable: bool,
    pub(crate) pointwise: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { mode: Mode::default(), base: BaseError::default(), lambda: 1.0, stable: false, pointwise: false }
    }
}

impl Options {
    /// Chooses how the layers are coded.
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Chooses how closely the base follows the values.
    #[must_use]
    pub fn base(self, base: BaseError) -> Self {
        Self { base, ..self }
    }

    /// Sets the paper's λ, which scales the window that the adaptive threshold looks at. Only for [`Mode::Paper`].
    #[must_use]
    pub fn lambda(self, lambda: f64) -> Self {
        Self { lambda, ..self }
    }

    /// Makes the finest layer's values a fixed point: encoded again with the same bounds, among any other values,
    /// they come back unchanged, so that error cannot accumulate. It costs some size, and values may gain decimal places.
    /// Not for [`Mode::Paper`].
    ///
    /// The range comes first. Where no fixed point lies within both the range and the bound of an extreme value, that
    /// value can still move among others, but never beyond the bound of its first original.
    #[must_use]
    pub fn stable(self, stable: bool) -> Self {
        Self { stable, ..self }
    }

    /// Takes the bounds for fractions of each value's size, so that 0.001 promises
    /// `|decoded − original| ≤ 0.001·|original|`. The base's bound stays absolute. Not for [`Mode::Paper`], nor with
    /// [`stable`](Self::stable).
    #[must_use]
    pub fn pointwise(self, pointwise: bool) -> Self {
        Self { pointwise, ..self }
    }
}
