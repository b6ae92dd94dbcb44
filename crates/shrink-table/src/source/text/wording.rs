//! The stored remarks, in words.

use shrink_format::Field;

use super::stored::description::{Description, Doubt, NoTable, Remark};
use crate::support::message::message;
use crate::{Cause, Error, Message, Setting};

const REMARKS_SHOWN: usize = 8;

/// Those that a stored sentence may name.
const SETTINGS: [Setting; 11] = [
    Setting::Year,
    Setting::Names,
    Setting::Syntax,
    Setting::Separator,
    Setting::Decimal,
    Setting::Encoding,
    Setting::SkipLines,
    Setting::HeaderRows,
    Setting::Dates,
    Setting::Type,
    Setting::Time,
];

/// A remark without a code of its own. It is stored as a sentence, which every version can show.
#[derive(Clone, Copy)]
pub(crate) enum Finding {
    NamesWithoutColumns,
    CloseSeparator,
    UnfitHeader,
    ShortHeader,
    DoubtfulNames,
    SplitNames,
    MixedKinds,
    /// This and the rest are about a column.
    Parentheses,
    Brackets,
    NoYear,
    ShortDates,
}

impl From<Finding> for Remark {
    fn from(finding: Finding) -> Self {
        let message = match finding {
            Finding::NamesWithoutColumns => {
                message!["some names are too rare, long or many to get columns, so their values stay in their lines"]
            }
            Finding::CloseSeparator => {
                message!["another separator fits nearly as well: ", Setting::Separator, " says which"]
            }
            Finding::UnfitHeader => message![
                "a line above the rows may be a header, but does not fit them, so the columns have numbers: ",
                Setting::Names,
                " gives them names"
            ],
            Finding::ShortHeader => message![
                "the header has fewer names than the rows have cells, and is taken for the first columns: ",
                Setting::Names,
                " names them all"
            ],
            Finding::DoubtfulNames => message![
                "the line that gives the names may be a title: if so compress with ",
                Setting::SkipLines,
                " or ",
                Setting::Names
            ],
            Finding::SplitNames => {
                message!["some names repeat, and may start in the line above: ", Setting::Names, " gives them whole"]
            }
            Finding::ShortDates => message![
                "is read as integers, since its dates may start or end with the year: call it yymmdd or ddmmyy with ",
                Setting::Names
            ],
            Finding::MixedKinds => message![
                "the lines are of several kinds that could not be told apart, so only a bound that names a column applies"
            ],
            Finding::NoYear => message!["is kept as text, since its dates have no year: compress with ", Setting::Year],
            Finding::Parentheses => message![
                "is read as negative numbers, as accountants mean parentheses: ",
                Setting::Type,
                " can keep it as text"
            ],
            Finding::Brackets => message!["is kept as text, since its cells have several numbers in brackets"],
        };
        Self::Sentence(message.with_flags())
    }
}

/// A stored sentence names a setting by two hyphens and its name.
fn with_settings(sentence: &str) -> Message {
    let mut pieces = sentence.split("--");
    let start = Message::from(pieces.next().unwrap_or_default());
    let piece = |piece: &str| {
        let (name, rest) =
            piece.split_at(piece.find(|it: char| !it.is_ascii_lowercase() && it != '-').unwrap_or(piece.len()));
        match SETTINGS.iter().find(|setting| setting.name() == name) {
            Some(&setting) => message![setting, rest],
            None => message!["--", piece],
        }
    };
    Message::joined([start].into_iter().chain(pieces.map(piece)))
}

impl Description {
    /// The remarks on the whole file, and the first few on the columns that `is_wanted`.
    pub(crate) fn remarks(&self, fields: &[Field], is_wanted: impl Fn(usize) -> bool) -> Vec<Message> {
        let sentence = |(column, remark): &(Option<u32>, Remark)| {
            let Some(column) = column.map(|column| column as usize) else { return Some(remark.message("COLUMN")) };
            let name = &fields.get(column).filter(|_| is_wanted(column))?.name;
            Some(message![format!("column {name:?} "), remark.message(name)])
        };
        self.remarks.iter().filter_map(sentence).take(REMARKS_SHOWN).collect()
    }

    /// With those on dates that are undecided.
    pub(crate) fn all_remarks(&self, fields: &[Field]) -> Vec<Message> {
        let undecided = fields.iter().zip(&self.forms).filter(|(_, form)| form.kind.is_undecided()).take(REMARKS_SHOWN);
        self.remarks(fields, |_| true).into_iter().chain(undecided.map(|(field, _)| open_order(&field.name))).collect()
    }
}

pub(super) fn open_order(column: &str) -> Message {
    message![format!("column {column:?} may be day-first or month-first: "), Setting::Dates, " says which"]
}

impl Remark {
    /// `column` is the one that its advice is for.
    pub(super) fn message(&self, column: &str) -> Message {
        let as_text = Setting::Type.set_for(column, "text");
        match self {
            Self::Sentence(sentence) => with_settings(sentence),
            Self::NoTable(cause) => {
                message!["not a table, so it is stored whole and without loss, whatever the bounds: ", cause.message()]
            }
            Self::KeptAsText(doubt) => message!["is kept as text, since ", doubt.message()],
            Self::Windows1252 => {
                message!["not UTF-8, so read as Windows-1252: for another code page compress with ", Setting::Encoding]
            }
            Self::RowInHead => message![
                "a line that could be a row is read as title or header: if it is one, compress with ",
                Setting::HeaderRows
            ],
            Self::PairsOrDecimals => message![
                "read as two columns of integers: if the commas are decimal marks, compress with ",
                Setting::Separator.set_to(';')
            ],
            Self::SerialDates => "is read as numbers, though they may be a spreadsheet's serial dates".into(),
            Self::MayBeGrouped => message![
                "is read as decimals, though its marks may group thousands: if so compress with ",
                Setting::Decimal
            ],
            Self::LeadingZeros => {
                message!["is read as integers, which have no leading zeros: if it holds codes, compress with ", as_text]
            }
            Self::MissingWord(word) => {
                message![format!("{word:?} among numbers is read as missing: "), as_text, " keeps it as a word"]
            }
            Self::MissingByTitle(number) => format!("{number} is read as missing, as the title says").into(),
            Self::TimeByValues => message![
                "is taken for the time, or for its first part, by the values alone: ",
                Setting::Time,
                " names the columns"
            ],
            Self::Hexadecimal => {
                message!["is read as hexadecimal numbers: if it holds labels, compress with ", as_text]
            }
        }
    }
}

impl NoTable {
    /// For text that has to be a table.
    pub(super) fn error(self) -> Error {
        Cause::BadInput.with(message!["it is not a table: ", self.message()]).into()
    }

    fn message(self) -> Message {
        match self {
            Self::Asked => message![Setting::Syntax, " says so"],
            Self::NoRows => message![
                "no regular rows with numbers or times were found (",
                Setting::Separator,
                ", ",
                Setting::SkipLines,
                ", ",
                Setting::HeaderRows,
                " or ",
                Setting::Syntax,
                " can point them out)"
            ],
            Self::NoRowsInSample => message![
                "no regular rows with numbers or times were found in the first 1 MiB, which is the limit of a title (",
                Setting::SkipLines,
                " passes over up to 8 MiB)"
            ],
            Self::LongLine => "a line is longer than the limit of 16 MiB".into(),
            Self::ManyColumns => "a line has too many cells, and the limit is 65536 columns".into(),
            Self::CommaInTwoRoles => message![
                "the rows have more cells than the header, so a comma may be a decimal mark as well as the separator (",
                Setting::Separator.set_to(','),
                " splits at every comma)"
            ],
            Self::Encoding => "it is in UTF-32, or in UTF-16 with half a character (save it as UTF-8)".into(),
        }
    }
}

impl Doubt {
    fn message(self) -> Message {
        match self {
            Self::NoTimes => "its cells are not timestamps of the kind that was asked for".into(),
            Self::YearFirstOrLast => {
                message!["its dates may start or end with the year: compress with ", Setting::Dates]
            }
            Self::DayOrMonthFirst => {
                message!["its dates may be day-first or month-first: compress with ", Setting::Dates]
            }
            Self::MixedOrders => "some of its dates are day-first and some month-first".into(),
            Self::GroupsOrDecimals => {
                message!["its marks may group thousands or start decimals: compress with ", Setting::Decimal]
            }
            Self::MixedUnits => "its numbers have several units".into(),
        }
    }
}

/// For text that is over a limit of tables.
pub(super) fn over_limit(what: String) -> Error {
    let advice = Setting::Syntax.set_to("none");
    Cause::OverLimit.with(message![what, ": ", advice, " stores the file as plain text"]).into()
}
