//! What a column is taken for, and why.

use std::fmt;

use serde::Serialize;

use crate::meaning::facts::Hint;

/// What a column is taken for. A bound for all columns reaches only [`Role::Reading`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(into = "&'static str")]
#[non_exhaustive]
pub enum Role {
    /// Measured values.
    Reading,
    /// The rows' time, or a part of it.
    Time,
    /// Another time, such as an elapsed one or a part of a date.
    Clock,
    /// What tells the series of the table apart.
    Key,
    /// What says where a row is, such as its number or a depth.
    Axis,
    /// A latitude, a longitude or the like.
    Position,
    /// A status, an id, a flag or a count of rows.
    Code,
    /// A few values, each held for many rows.
    SetPoint,
    /// Whole numbers, which may be counts or codes.
    Integer,
    /// Text, booleans, and anything else that stays exact.
    Label,
}

impl Role {
    /// In lower case, such as `reading` or `set-point`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reading => "reading",
            Self::Time => "time",
            Self::Clock => "clock",
            Self::Key => "key",
            Self::Axis => "axis",
            Self::Position => "position",
            Self::Code => "code",
            Self::SetPoint => "set-point",
            Self::Integer => "integer",
            Self::Label => "label",
        }
    }
}

impl From<Role> for &'static str {
    fn from(role: Role) -> Self {
        role.name()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    TimeGiven,
    TimeAsBefore,
    FirstTimes,
    CountSince1970,
    TimeByNames,
    TimeByValues,
    KeyGiven,
    KeyAsBefore,
    KeyRestartsTime,
    KeyMakesSeries,
    KeyReportsInRounds,
    OtherTimes,
    Elapsed,
    NamedTime,
    FitsCount,
    DatePart,
    FollowsClock,
    NumbersRows,
    LeadsOneWay,
    RisesUnnamed,
    PositionByName,
    PositionByValues,
    CodeByName,
    FewWholeNumbers,
    EvenSteps,
    HeldValues,
    Integers,
    Words,
    Hinted(Hint),
    ExactAsBefore,
    Decimals,
    OnlyValues,
    NoValues,
    BoundGiven,
    ReadingAsBefore,
}

impl Reason {
    pub(crate) fn role(self) -> Role {
        self.meaning().0
    }

    fn meaning(self) -> (Role, &'static str) {
        match self {
            Self::TimeGiven => (Role::Time, "named as the time"),
            Self::TimeAsBefore => (Role::Time, "the time in the earlier file"),
            Self::FirstTimes => (Role::Time, "the first times that change"),
            Self::CountSince1970 => (Role::Time, "numbers that fit a count since 1970"),
            Self::TimeByNames => (Role::Time, "a part of the time, by its name or type"),
            Self::TimeByValues => (Role::Time, "a part of the time, by the values alone"),
            Self::KeyGiven => (Role::Key, "named as the key"),
            Self::KeyAsBefore => (Role::Key, "the key in the earlier file"),
            Self::KeyRestartsTime => (Role::Key, "the time starts again where it changes"),
            Self::KeyMakesSeries => (Role::Key, "rows with one of its values make a smoother series"),
            Self::KeyReportsInRounds => (Role::Key, "its values report in rounds, each once"),
            Self::OtherTimes => (Role::Clock, "times, but not those of the rows"),
            Self::Elapsed => (Role::Clock, "named as a time, and it moves one way"),
            Self::NamedTime => (Role::Clock, "named as a time and nothing else, though it turns back"),
            Self::FitsCount => (Role::Clock, "it moves one way, and fits a count since 1970"),
            Self::DatePart => (Role::Clock, "named as a part of a date, and its values fit"),
            Self::FollowsClock => (Role::Clock, "it rises in step with the time"),
            Self::NumbersRows => (Role::Axis, "the first column, and it rises in even steps"),
            Self::LeadsOneWay => (Role::Axis, "the first column of a table without times, and it moves one way"),
            Self::Hinted(Hint::Index) => (Role::Axis, "the index of the frame"),
            Self::PositionByName => (Role::Position, "named as a position"),
            Self::PositionByValues => (Role::Position, "it has no name, and could be a position with its neighbour"),
            Self::RisesUnnamed => (Role::Axis, "it has no name, and rises as a time would"),
            Self::Hinted(Hint::Sixtieths) => (Role::Position, "a position or a time of day, by its syntax"),
            Self::Hinted(Hint::Strings) => (Role::Label, "written as strings"),
            Self::Hinted(Hint::MixedKinds) => (Role::Label, "its cells come from several kinds of line"),
            Self::CodeByName => (Role::Code, "whole numbers, named as a code or a count"),
            Self::FewWholeNumbers => (Role::Code, "a few whole numbers that repeat"),
            Self::EvenSteps => (Role::Code, "it rises in even steps"),
            Self::Hinted(Hint::Hexadecimal) => (Role::Code, "hexadecimal"),
            Self::Hinted(Hint::LeadingZeros) => (Role::Code, "integers with leading zeros"),
            Self::HeldValues => (Role::SetPoint, "a few values, each held for many rows"),
            Self::Hinted(Hint::Settings) => (Role::SetPoint, "it has values in the first rows only"),
            Self::Integers => (Role::Integer, "integers beside other values"),
            Self::Words => (Role::Label, "no numbers"),
            Self::Hinted(Hint::Exact) => (Role::Label, "given as exact"),
            Self::Hinted(Hint::SpecialType) => (Role::Label, "its type is no plain number"),
            Self::ExactAsBefore => (Role::Label, "exact in the earlier file"),
            Self::Decimals => (Role::Reading, "decimals"),
            Self::OnlyValues => (Role::Reading, "the only column of values"),
            Self::NoValues => (Role::Reading, "empty so far"),
            Self::BoundGiven => (Role::Reading, "a bound names it"),
            Self::ReadingAsBefore => (Role::Reading, "bounded in the earlier file"),
            Self::Hinted(Hint::Values) => (Role::Reading, "given as values"),
            Self::Hinted(Hint::Matrix) => (Role::Reading, "a column of a matrix"),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.meaning().1)
    }
}
