//! What can go wrong, and the wording that messages share.

use std::{fmt, io};

use super::fault::Fault;

/// Why a file could not be compressed, written again or verified.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The SHRINK file could not be read or written.
    #[error(transparent)]
    Format(shrink_format::Error),
    /// The input is not a table or an array that could be given back as it is.
    #[error("{0}")]
    Input(String),
    /// The options are wrong, or do not fit the input.
    #[error("{0}")]
    Options(String),
    /// The SHRINK file does not hold the original within its bounds.
    #[error("differs from the original: {0}")]
    Mismatch(String),
    /// What [`Error::Input`] and [`Error::Options`] say, in parts. Only the functions that say so return it.
    #[error(transparent)]
    Fault(Box<Fault>),
}

/// The result of this crate's functions.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// For the functions whose callers match [`Error::Input`] and [`Error::Options`].
    pub(crate) fn into_sentence(self) -> Self {
        match self {
            Self::Fault(fault) if fault.cause.is_in_request() => Self::Options(fault.message.with_flags()),
            Self::Fault(fault) => Self::Input(fault.message.with_flags()),
            other => other,
        }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::Input(message.to_string())
    }

    /// For something stored that only a later version knows.
    pub(crate) fn unknown(what: impl fmt::Display) -> Self {
        shrink_format::Error::Unsupported(what.to_string()).into()
    }

    pub(crate) fn no_column<'a>(name: &str, names: impl Iterator<Item = &'a String>) -> Self {
        Self::Options(format!("no column {name:?}: the columns are {:?}", names.collect::<Vec<_>>()))
    }

    pub(crate) fn inconsistent() -> Self {
        Self::input("the stored description of the source does not fit the stored values")
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Fault(Box::new(fault))
    }
}

impl From<shrink_format::Error> for Error {
    fn from(error: shrink_format::Error) -> Self {
        match error {
            shrink_format::Error::Io(error) => Self::Io(error),
            other => Self::Format(other),
        }
    }
}

/// `1 cell` or `2 cells`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
