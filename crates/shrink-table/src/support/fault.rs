//! An error that a program can take apart.

use std::fmt;

use super::message::Message;

/// What is wrong with an input or a request, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The kind of fault.
    pub cause: Cause,
    /// As much of its place as is known.
    pub place: Place,
    /// All of it in a sentence, with the settings that would mend it.
    pub message: Message,
}

/// The kinds of [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The input is malformed, or of a kind that cannot be read.
    BadInput,
    /// The input is over one of the limits.
    OverLimit,
    /// The input does not have the columns or types of the file that it must follow.
    Misfit,
    /// A setting has a value that is not allowed, or does not suit the table.
    BadSetting,
    /// The table has no column of the name that was given.
    NoSuchColumn,
    /// The rows have no time.
    NoTime,
    /// The file holds text that is no table.
    NoTable,
    /// Something could mean several things, and a setting must say which.
    Ambiguous,
    /// The output's format cannot hold the values.
    CannotHold,
    /// The file is not stored as accurately as was asked.
    TooCoarse,
    /// The file does not hold the original within its bounds.
    Differs,
    /// The file is damaged, or is no SHRINK file.
    Damaged,
    /// The file needs a later version, or a feature that this build lacks.
    Unsupported,
    /// Reading or writing failed.
    Io,
}

impl Cause {
    /// Whether the request is at fault, and not the input.
    pub fn is_in_request(self) -> bool {
        matches!(self, Self::BadSetting | Self::NoSuchColumn | Self::NoTime | Self::NoTable | Self::Ambiguous)
    }

    /// A fault of this kind, without a place as yet.
    pub(crate) fn with(self, message: impl Into<Message>) -> Fault {
        Fault { cause: self, place: Place::default(), message: message.into() }
    }
}

/// Where in a table something is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the column.
    pub column: Option<String>,
    /// The row, counted from 0.
    pub row: Option<u64>,
    /// The line of a text, counted from 1.
    pub line: Option<u64>,
}

impl Fault {
    pub(crate) fn in_column(mut self, name: &str) -> Self {
        self.place.column = Some(name.to_owned());
        self
    }

    pub(crate) fn in_row(mut self, row: u64) -> Self {
        self.place.row = Some(row);
        self
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl std::error::Error for Fault {}
