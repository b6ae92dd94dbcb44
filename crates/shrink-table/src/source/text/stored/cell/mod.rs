//! One cell's text to its value and style, and back.

pub(crate) mod digits;
pub(crate) mod escapes;
pub(crate) mod form;
pub(crate) mod frame;
pub(crate) mod hex;
pub(crate) mod number;
pub(crate) mod numeral;
mod packed;
pub(crate) mod printer;
pub(crate) mod short;
pub(crate) mod stamp;
pub(crate) mod time;
pub(crate) mod time_pattern;
pub(crate) mod unit;
pub(crate) mod word;

use self::frame::content;
use self::hex::HexStyle;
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

/// The value of a number whose decimal mark is not known. A point is tried first.
pub(crate) fn number_of(text: &[u8]) -> Option<f64> {
    Numeral::read(text, false).or_else(|| Numeral::read(text, true))?.digits.to_f64()
}

/// Whether a cell is a number with a unit or with `0x`. A name can look the same, as `10m` does, so its [`Class`] is
/// that of a word.
pub(crate) fn is_marked_number(cell: &[u8]) -> bool {
    let text = content(cell);
    unit::split(text).is_some() || HexStyle::read(text).is_some_and(|(_, style)| style.prefix > 0)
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
