//! One cell's text to its value and style, and back.

pub(crate) mod digits;
pub(crate) mod form;
pub(crate) mod frame;
pub(crate) mod number;
pub(crate) mod numeral;
mod packed;
pub(crate) mod printer;
pub(crate) mod short;
pub(crate) mod stamp;
pub(crate) mod time;

use self::frame::content;
use self::numeral::{Numeral, infinity};
use self::stamp::Stamp;
use self::time::NO_DATE;

/// In any letter case.
const MISSING: [&str; 22] = [
    "", "NA", "NaN", "null", "N/A", "#N/A", "#NA", "<NA>", "NaT", "-NaN", "+NaN", "None", "nil", "missing", "n.a.",
    "\\N", "-", "--", "---", "----", "?", ".",
];

pub(crate) fn is_missing(content: &[u8]) -> bool {
    MISSING.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(content))
}

/// What a cell could be, before anything is known of its column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Missing,
    Number,
    /// With or without a time of day.
    Date,
    Clock,
    Word,
}

impl Class {
    pub(crate) fn of(cell: &[u8]) -> Self {
        let text = content(cell);
        if Numeral::read(text, false).is_some() || Numeral::read(text, true).is_some() || infinity(text).is_some() {
            Self::Number
        } else if is_missing(text) {
            Self::Missing
        } else {
            match Stamp::read_somehow(text, b"") {
                Some(stamp) if stamp.style.order == NO_DATE => Self::Clock,
                Some(_) => Self::Date,
                None => Self::Word,
            }
        }
    }

    pub(crate) fn is_value(self) -> bool {
        !matches!(self, Self::Missing | Self::Word)
    }
}
