//! What a column's values stand for, where a source knows more than their type.

use std::collections::HashSet;

use shrink_format::{DataType, TimeUnit};

/// An `f64` gives back every decimal of this many digits.
const F64_DIGITS: u32 = 15;

/// What a column's stored values mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// The values are those of the type.
    Plain(DataType),
    /// Days, held as a timestamp in seconds.
    Date,
    /// Ticks since midnight, held as the integer that they are.
    TimeOfDay(TimeUnit),
    /// Held as its count of ticks.
    Duration(TimeUnit),
    /// A period of pandas with this frequency, held as its number.
    Period(String),
    /// Held as `f64` if that is exact, and as text if not.
    #[cfg_attr(not(feature = "parquet"), expect(dead_code, reason = "only Parquet has such columns"))]
    Decimal { digits: u32, places: u32 },
    /// Held as the text that Python has for it, with up to so many digits before the point and after it.
    SpelledDecimal { whole_digits: u32, places: u32 },
}

impl Kind {
    /// What its integers count, if they are times of day.
    pub(crate) fn unit_since_midnight(&self) -> Option<TimeUnit> {
        if let Self::TimeOfDay(unit) = self { Some(*unit) } else { None }
    }

    pub(crate) fn data_type(&self) -> DataType {
        match self {
            Self::Plain(data_type) => data_type.clone(),
            Self::TimeOfDay(TimeUnit::Millisecond) => DataType::I32,
            Self::TimeOfDay(_) | Self::Duration(_) | Self::Period(_) => DataType::I64,
            Self::Date => DataType::Timestamp { unit: TimeUnit::Second, zone: None },
            Self::Decimal { digits: ..=F64_DIGITS, .. } => DataType::F64,
            Self::Decimal { .. } | Self::SpelledDecimal { .. } => DataType::Text,
        }
    }
}

/// Something that a source's column cannot hold, although its [`Kind`] can.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "parquet"), expect(dead_code, reason = "only Parquet has some of these"))]
pub(crate) enum Limit {
    NeverMissing,
    AlwaysMissing,
    WholeSeconds,
    MostCharacters(usize),
    OneOf(HashSet<String>),
}

impl Limit {
    /// That of NumPy's type, which has NaN and NaT but no other mark of a missing value.
    pub(crate) fn of_numpy(data_type: &DataType) -> Option<Self> {
        let has_mark = matches!(data_type, DataType::F64 | DataType::F32 | DataType::Timestamp { .. } | DataType::Text);
        (!has_mark).then_some(Self::NeverMissing)
    }
}

/// As NumPy and pandas abbreviate it.
pub(crate) fn unit_name(unit: TimeUnit) -> &'static str {
    match unit {
        TimeUnit::Second => "s",
        TimeUnit::Millisecond => "ms",
        TimeUnit::Microsecond => "us",
        TimeUnit::Nanosecond => "ns",
    }
}

/// The type in one word, such as `f64`, `text` or `timestamp`.
pub(crate) fn type_name(data_type: &DataType) -> String {
    match data_type {
        DataType::Timestamp { .. } => "timestamp".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}
