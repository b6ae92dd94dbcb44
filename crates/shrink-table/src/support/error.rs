//! What can go wrong, and the wording that messages share.

use std::{fmt, io};

use super::fault::{Cause, Fault};
use super::message::{Setting, message};

const MISMATCH: &str = "differs from the original: ";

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
    #[error("{MISMATCH}{0}")]
    Mismatch(String),
    /// What the three variants above say, in parts. Only [`typed`](crate::typed) and the functions that say so return it.
    #[error(transparent)]
    Fault(Box<Fault>),
}

/// The result of this crate's functions.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The cause, the place and the sentence of any error.
    pub fn to_fault(&self) -> Fault {
        match self {
            Self::Fault(fault) => (**fault).clone(),
            Self::Format(error) => fault_of_format(error),
            Self::Io(_) => Cause::Io.with(self.to_string()),
            Self::Input(_) => Cause::BadInput.with(self.to_string()),
            Self::Options(_) => Cause::BadSetting.with(self.to_string()),
            Self::Mismatch(_) => Cause::Differs.with(self.to_string()),
        }
    }

    /// For the functions whose callers match [`Error::Input`] and [`Error::Options`].
    pub(crate) fn into_sentence(self) -> Self {
        match self {
            Self::Fault(fault) if fault.cause == Cause::Differs => {
                Self::Mismatch(fault.message.with_flags().replacen(MISMATCH, "", 1))
            }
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

    pub(crate) fn inconsistent() -> Self {
        Self::input("the stored description of the source does not fit the stored values")
    }
}

/// For a file that is not its original in this way.
pub(crate) fn mismatch(difference: impl fmt::Display) -> Fault {
    Cause::Differs.with(format!("{MISMATCH}{difference}"))
}

fn fault_of_format(error: &shrink_format::Error) -> Fault {
    use shrink_format::Error::{BoundNotMet, Damaged, Io, Limit, NotShrink, TooLarge, Unsupported};

    let sentence = error.to_string();
    match error {
        Io(_) => Cause::Io.with(sentence),
        NotShrink | Damaged { .. } => Cause::Damaged.with(sentence),
        Unsupported(_) => Cause::Unsupported.with(sentence),
        BoundNotMet { column, .. } => Cause::TooCoarse.with(sentence).in_column(column),
        TooLarge { .. } => {
            Cause::OverLimit.with(message![sentence, "; if you trust the file, raise that with ", Setting::MaxDecoded])
        }
        Limit { .. } => Cause::OverLimit.with(sentence),
        _ => Cause::Misfit.with(sentence),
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
