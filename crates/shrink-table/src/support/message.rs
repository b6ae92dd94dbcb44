//! Sentences for people that mention settings, which each front end calls by its own names.

use std::fmt;

use serde::Serialize;

/// Something that a user can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(into = "&'static str")]
#[non_exhaustive]
pub enum Setting {
    /// The largest errors.
    Bounds,
    /// A value that stands for no reading.
    Missing,
    /// That no fill values are guessed.
    NoFills,
    /// The column that tells the series apart.
    Key,
    /// That no column does.
    NoKey,
    /// The columns that tell a row's time.
    Time,
    /// That none do.
    NoTime,
    /// An earlier file whose decisions are taken over.
    Like,
    /// The type of raw numbers.
    Dtype,
    /// How lines of text hold their values.
    Syntax,
    /// What stands between cells.
    Separator,
    /// The decimal mark.
    Decimal,
    /// The character encoding.
    Encoding,
    /// The lines of title above a table.
    SkipLines,
    /// The rows of a header.
    HeaderRows,
    /// The names of the columns of text.
    Names,
    /// What a comment starts with.
    Comment,
    /// The order of day, month and year.
    Dates,
    /// How times are written.
    TimeFormat,
    /// The year of dates that have none.
    Year,
    /// That text which a spreadsheet would run is made harmless.
    EscapeFormulas,
    /// The type of a column of text.
    Type,
    /// The first time that is wanted.
    From,
    /// The time at which the wanted rows end.
    To,
    /// The rows that are wanted.
    Rows,
    /// The zone in which times are given and shown.
    Zone,
    /// The intervals of an answer.
    Every,
    /// The most bytes that one chunk may decode to.
    MaxDecoded,
    /// That an output which exists is replaced.
    Force,
}

impl Setting {
    /// In lower case with hyphens, such as `header-rows`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bounds => "bounds",
            Self::Missing => "missing",
            Self::NoFills => "no-fills",
            Self::Key => "key",
            Self::NoKey => "no-key",
            Self::Time => "time",
            Self::NoTime => "no-time",
            Self::Like => "like",
            Self::Dtype => "dtype",
            Self::Syntax => "syntax",
            Self::Separator => "separator",
            Self::Decimal => "decimal",
            Self::Encoding => "encoding",
            Self::SkipLines => "skip-lines",
            Self::HeaderRows => "header-rows",
            Self::Names => "names",
            Self::Comment => "comment",
            Self::Dates => "dates",
            Self::TimeFormat => "time-format",
            Self::Year => "year",
            Self::EscapeFormulas => "escape-formulas",
            Self::Type => "type",
            Self::From => "from",
            Self::To => "to",
            Self::Rows => "rows",
            Self::Zone => "zone",
            Self::Every => "every",
            Self::MaxDecoded => "max-decoded",
            Self::Force => "force",
        }
    }

    /// This setting, with a value to give it.
    pub(crate) fn set_to(self, value: impl ToString) -> Advice {
        Advice { setting: self, column: None, value: Some(value.to_string()) }
    }

    /// This setting, with a value to give it for one column.
    pub(crate) fn set_for(self, column: &str, value: impl ToString) -> Advice {
        Advice { column: Some(column.to_owned()), ..self.set_to(value) }
    }
}

impl From<Setting> for &'static str {
    fn from(setting: Setting) -> Self {
        setting.name()
    }
}

/// A setting that would change something.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// What to set.
    pub setting: Setting,
    /// The column to set it for, where it can be set by column.
    pub column: Option<String>,
    /// The value to give it. A word in capitals, such as `BOUND`, stands for one of the user's choice.
    pub value: Option<String>,
}

impl From<Setting> for Advice {
    fn from(setting: Setting) -> Self {
        Self { setting, column: None, value: None }
    }
}

impl Advice {
    /// As the `shrink` command takes it in a shell, such as `-e 'river flow=0.1'`.
    pub fn flag(&self) -> String {
        let flag = if self.setting == Setting::Bounds { "-e".to_owned() } else { format!("--{}", self.setting.name()) };
        match (&self.column, &self.value) {
            (Some(column), Some(value)) => format!("{flag} {}", quoted_for_shell(&format!("{column}={value}"))),
            (None, Some(value)) => format!("{flag} {}", quoted_for_shell(value)),
            (_, None) => flag,
        }
    }
}

fn quoted_for_shell(argument: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "=_.,%+:/-".contains(character);
    if !argument.is_empty() && argument.chars().all(is_plain) {
        return argument.to_owned();
    }
    format!("'{}'", argument.replace('\'', r"'\''"))
}

/// In the words of no front end, such as `` `bounds` = "0.1" for "flow" ``.
impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.setting.name().replace('-', "_"))?;
        self.value.iter().try_for_each(|value| write!(f, " = {value:?}"))?;
        self.column.iter().try_for_each(|column| write!(f, " for {column:?}"))
    }
}

/// A sentence for the user. Its wording may change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    Advice(Advice),
}

impl Message {
    /// The settings that it mentions.
    pub fn advice(&self) -> impl Iterator<Item = &Advice> {
        self.0.iter().filter_map(|piece| if let Piece::Advice(advice) = piece { Some(advice) } else { None })
    }

    /// The sentence, with each setting in a front end's own `words`.
    pub fn worded(&self, words: impl Fn(&Advice) -> String) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Advice(advice) => words(advice),
        };
        self.0.iter().map(text).collect()
    }

    /// The sentence, with the flags of the `shrink` command.
    pub fn with_flags(&self) -> String {
        self.worded(Advice::flag)
    }

    /// The parts, one after another.
    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Advice::to_string))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Advice> for Message {
    fn from(advice: Advice) -> Self {
        Self(vec![Piece::Advice(advice)])
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Advice::from(setting).into()
    }
}

/// Joins texts, settings and advice: `message!["give ", Setting::Dates.set_to("day-first")]`.
macro_rules! message {
    ($($part:expr),* $(,)?) => {
        $crate::support::message::Message::joined([$($crate::support::message::Message::from($part)),*])
    };
}
pub(crate) use message;
