//! What the user should know about a guess. A file stores these as codes, and their order is part of the format.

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
