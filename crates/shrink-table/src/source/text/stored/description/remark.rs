//! What the user should know about a guess. A file stores these as codes, and their order is part of the format.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One about a column follows that column's name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Remark {
    /// From version 0 of the description, which stored its remarks in words.
    Sentence(String),
    NoTable(NoTable),
    KeptAsText(Doubt),
    Windows1252,
    RowInHead,
    PairsOrDecimals,
    SerialDates,
    MayBeGrouped,
    LeadingZeros,
    MissingWord(String),
    MissingByTitle(String),
    TimeByValues,
    Hexadecimal,
}

/// Why text is not read as a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum NoTable {
    Asked,
    NoRows,
    NoRowsInSample,
    LongLine,
    ManyColumns,
    CommaInTwoRoles,
    Encoding,
}

/// Why a column that might be more is left as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Doubt {
    NoTimes,
    YearFirstOrLast,
    DayOrMonthFirst,
    MixedOrders,
    GroupsOrDecimals,
    MixedUnits,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sentence(sentence) => sentence,
            Self::NoTable(cause) => {
                return write!(f, "not a table, so it is stored whole and without loss, whatever the bounds: {cause}");
            }
            Self::KeptAsText(doubt) => return write!(f, "is kept as text, since {doubt}"),
            Self::Windows1252 => "not UTF-8, so read as Windows-1252: for another code page compress with --encoding",
            Self::RowInHead => {
                "a line that could be a row is read as title or header: if it is one, compress with --header-rows"
            }
            Self::PairsOrDecimals => {
                "read as two columns of integers: if the commas are decimal marks, compress with --separator ';'"
            }
            Self::SerialDates => "is read as numbers, though they may be a spreadsheet's serial dates",
            Self::MayBeGrouped => {
                "is read as decimals, though its marks may group thousands: if so compress with --decimal"
            }
            Self::LeadingZeros => {
                "is read as integers, which have no leading zeros: if it holds codes, compress with --type COLUMN=text"
            }
            Self::MissingWord(word) => {
                return write!(f, "{word:?} among numbers is read as missing: --type COLUMN=text keeps it as a word");
            }
            Self::MissingByTitle(number) => return write!(f, "{number} is read as missing, as the title says"),
            Self::TimeByValues => {
                "is taken for the time, or for its first part, by the values alone: --time names the columns"
            }
            Self::Hexadecimal => "is read as hexadecimal numbers: if it holds labels, compress with --type COLUMN=text",
        })
    }
}

impl fmt::Display for NoTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Asked => "--syntax says so",
            Self::NoRows => {
                "no regular rows with numbers or times were found (--separator, --skip-lines, --header-rows or \
                 --syntax can point them out)"
            }
            Self::NoRowsInSample => {
                "no regular rows with numbers or times were found in the first 1 MiB, which is the limit of a title \
                 (--skip-lines passes over up to 8 MiB)"
            }
            Self::LongLine => "a line is longer than the limit of 16 MiB",
            Self::ManyColumns => "a line has too many cells, and the limit is 65536 columns",
            Self::CommaInTwoRoles => {
                "the rows have more cells than the header, so a comma may be a decimal mark as well as the separator \
                 (--separator , splits at every comma)"
            }
            Self::Encoding => "it is in UTF-32, or in UTF-16 with half a character (save it as UTF-8)",
        })
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoTimes => "its cells are not timestamps of the kind that was asked for",
            Self::YearFirstOrLast => "its dates may start or end with the year: compress with --dates",
            Self::DayOrMonthFirst => "its dates may be day-first or month-first: compress with --dates",
            Self::MixedOrders => "some of its dates are day-first and some month-first",
            Self::GroupsOrDecimals => "its marks may group thousands or start decimals: compress with --decimal",
            Self::MixedUnits => "its numbers have several units",
        })
    }
}
