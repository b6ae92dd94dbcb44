//! What a user can say about a text file, in place of a guess.

use std::str::FromStr;

use super::cell::time::{DAY_FIRST, MONTH_FIRST, YEAR_FIRST};
use super::encoding::Encoding;
use crate::{Error, Result};

/// The order of the numbers in a date such as `01/02/03`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 February 2003.
    DayFirst,
    /// 2 January 2003.
    MonthFirst,
    /// 3 February 2001. A year of four digits is recognised without this.
    YearFirst,
}

impl DateOrder {
    pub(super) fn code(self) -> u8 {
        match self {
            Self::DayFirst => DAY_FIRST,
            Self::MonthFirst => MONTH_FIRST,
            Self::YearFirst => YEAR_FIRST,
        }
    }
}

/// What a column of text holds. It parses from `text`, `integer`, `decimal` and `time`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// Anything, kept exactly.
    Text,
    /// Whole numbers of 64 bits.
    Integer,
    /// Numbers that are read as `f64`.
    Decimal,
    /// Dates, times, or counts since 1970, whose unit follows from their size.
    Time,
}

impl FromStr for ColumnType {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "text" => Ok(Self::Text),
            "integer" => Ok(Self::Integer),
            "decimal" => Ok(Self::Decimal),
            "time" => Ok(Self::Time),
            _ => Err(Error::Options(format!("{name:?} is not a type: give text, integer, decimal or time"))),
        }
    }
}

/// How to read delimited text. Whatever is not set is guessed.
///
/// ```
/// use shrink_table::{ColumnType, DateOrder, Dialect, Options};
///
/// let dialect = Dialect::default().separator(';')?.decimal_mark(',')?.dates(DateOrder::DayFirst);
/// let options = Options::default().dialect(dialect.column_type("postcode", ColumnType::Text));
/// # Ok::<(), shrink_table::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    pub(super) separator: Option<u8>,
    pub(super) comma: Option<bool>,
    pub(super) encoding: Option<Encoding>,
    pub(super) skip_lines: usize,
    pub(super) header_rows: Option<usize>,
    pub(super) comment: Option<String>,
    pub(super) missing: Vec<String>,
    pub(super) dates: Option<DateOrder>,
    pub(super) types: Vec<(String, ColumnType)>,
}

impl Dialect {
    /// Sets what stands between cells: a tab, ASCII punctuation other than the quote, or a space for any run of them.
    pub fn separator(self, separator: char) -> Result<Self> {
        if separator == '"' || !(separator.is_ascii_punctuation() || separator == '\t' || separator == ' ') {
            return Err(Error::Options(format!(
                "{separator:?} cannot separate cells: give a tab, space or punctuation"
            )));
        }
        Ok(Self { separator: Some(separator as u8), ..self })
    }

    /// Sets the decimal mark, `.` or `,`. The other one may then group thousands.
    pub fn decimal_mark(self, mark: char) -> Result<Self> {
        match mark {
            '.' | ',' => Ok(Self { comma: Some(mark == ','), ..self }),
            _ => Err(Error::Options(format!("{mark:?} is not a decimal mark: give a point or a comma"))),
        }
    }

    /// Sets the encoding by one of its names on the web, such as `utf-16le`, `windows-1251` or `shift_jis`.
    pub fn encoding(self, label: &str) -> Result<Self> {
        Ok(Self { encoding: Some(label.to_owned().try_into()?), ..self })
    }

    /// Keeps so many lines at the start as a title, whatever they hold.
    #[must_use]
    pub fn skip_lines(self, skip_lines: usize) -> Self {
        Self { skip_lines, ..self }
    }

    /// Takes so many rows after the skipped lines as the header, and what follows as data.
    #[must_use]
    pub fn header_rows(self, rows: usize) -> Self {
        Self { header_rows: Some(rows), ..self }
    }

    /// Sets what a comment line starts with. If it is empty, no line is a comment.
    #[must_use]
    pub fn comment(self, start: impl Into<String>) -> Self {
        Self { comment: Some(start.into()), ..self }
    }

    /// Adds a spelling of a missing value, such as `-9999`.
    #[must_use]
    pub fn missing(mut self, spelling: impl Into<String>) -> Self {
        self.missing.push(spelling.into());
        self
    }

    /// Sets the order of dates that are all numbers.
    #[must_use]
    pub fn dates(self, order: DateOrder) -> Self {
        Self { dates: Some(order), ..self }
    }

    /// Sets the type of the columns with this name.
    #[must_use]
    pub fn column_type(mut self, name: impl Into<String>, column_type: ColumnType) -> Self {
        self.types.push((name.into(), column_type));
        self
    }

    pub(super) fn type_of(&self, name: &str) -> Option<ColumnType> {
        self.types.iter().rfind(|(named, _)| named == name).map(|&(_, column_type)| column_type)
    }
}
