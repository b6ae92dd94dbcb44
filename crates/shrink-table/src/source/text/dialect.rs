//! What a user can say about a text file, in place of a guess.

use std::fmt;
use std::str::FromStr;

use shrink_format::{DataType, Field};

use super::stored::cell::time::{DAY_FIRST, MONTH_FIRST, YEAR_FIRST};
use super::stored::cell::time_pattern::is_known_format;
use super::stored::encoding::Encoding;
use super::stored::syntax::Syntax;
use crate::support::message::Setting;
use crate::{Error, Result};

const SYNTAXES: [(&str, Syntax); 7] = [
    ("delimited", Syntax::Delimited),
    ("none", Syntax::Unstructured),
    ("json-lines", Syntax::JsonLines),
    ("line-protocol", Syntax::LineProtocol),
    ("nmea", Syntax::Nmea),
    ("labelled", Syntax::Labelled),
    ("tagged", Syntax::Tagged),
];

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(SYNTAXES[*self as usize].0)
    }
}

impl FromStr for Syntax {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose(name, "a syntax", &SYNTAXES)
    }
}

/// The choice that has this name.
fn choose<T: Copy>(name: &str, what: &str, choices: &[(&str, T)]) -> Result<T> {
    choices.iter().find(|(known, _)| *known == name).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(known, _)| known).collect();
        let (last, others) = names.split_last().unwrap_or((&"", &[]));
        Error::Options(format!("{name:?} is not {what}: give {} or {last}", others.join(", ")))
    })
}

/// The order of the numbers in a date such as `01/02/03`. It parses from `day-first`, `month-first` and `year-first`.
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

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let orders =
            [("day-first", Self::DayFirst), ("month-first", Self::MonthFirst), ("year-first", Self::YearFirst)];
        choose(name, "an order of dates", &orders)
    }
}

/// What a column of text holds. It parses from `text`, `integer`, `decimal`, `hex` and `time`.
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
    /// Hexadecimal numbers of up to 64 bits.
    Hex,
}

impl FromStr for ColumnType {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let types = [
            ("text", Self::Text),
            ("integer", Self::Integer),
            ("decimal", Self::Decimal),
            ("hex", Self::Hex),
            ("time", Self::Time),
        ];
        choose(name, "a type", &types)
    }
}

/// How to read text. Whatever is not set is guessed.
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
    pub(super) syntax: Option<Syntax>,
    pub(super) time: Vec<String>,
    pub(super) separator: Option<u8>,
    pub(super) comma: Option<bool>,
    pub(super) encoding: Option<Encoding>,
    pub(super) skip_lines: usize,
    pub(super) header_rows: Option<usize>,
    pub(super) names: Vec<String>,
    pub(super) comment: Option<String>,
    pub(super) missing: Vec<String>,
    pub(super) dates: Option<DateOrder>,
    pub(super) time_format: Option<String>,
    pub(super) year: Option<i16>,
    pub(super) types: Vec<(String, ColumnType)>,
    /// The columns that a bound names, which therefore hold numbers.
    pub(super) bounded: Vec<String>,
}

impl Dialect {
    /// Sets how the lines hold their values.
    #[must_use]
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax: Some(syntax), ..self }
    }

    /// Names the column that tells a row's time, or the columns that do so together, from the year to the second.
    #[must_use]
    pub fn time(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { time: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets what stands between cells: a tab, ASCII punctuation other than the quote, or a space for any run of them.
    ///
    /// # Errors
    /// For any other character.
    pub fn separator(self, separator: char) -> Result<Self> {
        if separator == '"' || !(separator.is_ascii_punctuation() || separator == '\t' || separator == ' ') {
            return Err(Error::Options(format!(
                "{separator:?} cannot separate cells: give a tab, space or punctuation"
            )));
        }
        Ok(Self { separator: Some(separator as u8), ..self })
    }

    /// Sets the decimal mark, `.` or `,`. The other one may then group thousands.
    ///
    /// # Errors
    /// For any other character.
    pub fn decimal_mark(self, mark: char) -> Result<Self> {
        match mark {
            '.' | ',' => Ok(Self { comma: Some(mark == ','), ..self }),
            _ => Err(Error::Options(format!("{mark:?} is not a decimal mark: give a point or a comma"))),
        }
    }

    /// Sets the encoding by one of its names on the web, such as `utf-16le`, `windows-1251` or `shift_jis`.
    ///
    /// # Errors
    /// For an unknown name, and for an encoding other than UTF-16 in which ASCII does not stand for itself.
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

    /// Names the columns of delimited text, in place of any header. A date and a time in two cells may have one name or two.
    #[must_use]
    pub fn names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets what a comment line starts with. If it is empty, no line is a comment.
    #[must_use]
    pub fn comment(self, start: impl Into<String>) -> Self {
        Self { comment: Some(start.into()), ..self }
    }

    /// Adds a spelling of a missing value, such as `-9999`. A number matches any cell that has its value.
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

    /// Sets how times are written, in the notation of `strftime`, such as `%d.%m.%Y %H.%M`. It is for the column that
    /// [`Dialect::time`] names, or else for those that it fits.
    ///
    /// # Errors
    /// For a directive other than `%Y %y %m %b %B %d %e %j %a %A %F %H %I %p %P %M %S %f %.f %T %z %:z` and `%%`.
    pub fn time_format(self, format: &str) -> Result<Self> {
        if !is_known_format(format) || !format.contains('%') {
            return Err(Error::Options(format!(
                "{format:?} is not a format of times: give one such as \"%d.%m.%Y %H:%M\", with the directives \
                 %Y %y %m %b %B %d %e %j %a %A %F %H %I %p %P %M %S %f %.f %T %z %:z"
            )));
        }
        Ok(Self { time_format: Some(format.to_owned()), ..self })
    }

    /// Sets the year of the first row, for dates that have none. Months before that row's are of the next year.
    #[must_use]
    pub fn year(self, year: i16) -> Self {
        Self { year: Some(year), ..self }
    }

    /// Sets the type of the columns with this name.
    #[must_use]
    pub fn column_type(mut self, name: impl Into<String>, column_type: ColumnType) -> Self {
        self.types.push((name.into(), column_type));
        self
    }

    pub(crate) fn with_bounds_for(&self, columns: impl Iterator<Item = String>) -> Self {
        Self { bounded: columns.collect(), ..self.clone() }
    }

    pub(crate) fn missing_spellings(&self) -> &[String] {
        &self.missing
    }

    pub(crate) fn time_columns(&self) -> &[String] {
        &self.time
    }

    pub(crate) fn date_order(&self) -> Option<DateOrder> {
        self.dates
    }

    /// One of the settings that are set and that no other source could obey.
    pub(crate) fn setting_only_for_text(&self) -> Option<Setting> {
        let settings = [
            (Setting::Syntax, self.syntax.is_some()),
            (Setting::Separator, self.separator.is_some()),
            (Setting::Decimal, self.comma.is_some()),
            (Setting::Encoding, self.encoding.is_some()),
            (Setting::SkipLines, self.skip_lines > 0),
            (Setting::HeaderRows, self.header_rows.is_some()),
            (Setting::Names, !self.names.is_empty()),
            (Setting::TimeFormat, self.time_format.is_some()),
            (Setting::Year, self.year.is_some()),
            (Setting::Comment, self.comment.is_some()),
            (Setting::Type, !self.types.is_empty()),
        ];
        settings.into_iter().find(|&(_, is_set)| is_set).map(|(setting, _)| setting)
    }

    /// The first column that is given a type which it does not have among these, by their names.
    pub(crate) fn contradicted_type(&self, names: &[String], fields: &[Field]) -> Option<&str> {
        let has_type = |(name, given): &(String, ColumnType)| {
            let stored = names.iter().position(|own| own == name).map(|column| &fields[column].data_type);
            stored.is_some_and(|stored| match given {
                ColumnType::Text => *stored == DataType::Text,
                ColumnType::Time => matches!(stored, DataType::Timestamp { .. }),
                ColumnType::Decimal => *stored == DataType::F64,
                ColumnType::Integer | ColumnType::Hex => stored.is_number(),
            })
        };
        self.types.iter().find(|given| !has_type(given)).map(|(name, _)| &name[..])
    }

    /// Whether it says something that only a table can obey.
    pub(super) fn speaks_of_columns(&self) -> bool {
        let has_lists = !self.names.is_empty() || !self.types.is_empty() || !self.time.is_empty();
        has_lists || self.time_format.is_some() || self.year.is_some()
    }

    /// A setting that only delimited text has says that the text is that.
    pub(super) fn given_syntax(&self) -> Option<Syntax> {
        let is_delimited = self.separator.is_some() || self.header_rows.is_some() || !self.names.is_empty();
        self.syntax.or(is_delimited.then_some(Syntax::Delimited))
    }

    pub(super) fn type_of(&self, name: &str) -> Option<ColumnType> {
        self.types.iter().rfind(|(named, _)| named == name).map(|&(_, column_type)| column_type)
    }
}
