//! What a column holds, from examples of its cells.

use std::collections::BTreeSet;

use super::sample::commonest;
use super::{dates, marked, patterns, style};
use crate::meaning::names::is_time_name;
use crate::meaning::time::epoch::{Claim, counted_digits};
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::numeral::{Numeral, infinity};
use crate::source::text::stored::cell::stamp::{Stamp, is_beyond_a_day};
use crate::source::text::stored::cell::unit::Unit;
use crate::source::text::stored::cell::{Class, is_missing, number_of};
use crate::source::text::stored::description::{Description, Doubt};
use crate::source::text::template::Hint;
use crate::source::text::{ColumnType, Dialect};

/// A column, as far as it has been seen.
pub(crate) struct Evidence {
    /// `None` without a header.
    pub(crate) name: Option<String>,
    pub(crate) forced: Option<ColumnType>,
    /// What the syntax says of its values.
    pub(crate) hint: Hint,
    /// Whether it is to be read in the user's format of times.
    pub(crate) has_time_format: bool,
    /// Whether it is the first of several, and the last of three or more.
    pub(crate) is_leading: bool,
    pub(crate) is_last: bool,
    pub(crate) joint: Vec<u8>,
    pub(crate) cells: Vec<Vec<u8>>,
}

/// What holds for all columns.
pub(crate) struct Context<'a> {
    pub(crate) dialect: &'a Dialect,
    /// Whether the decimal mark is a comma, if some column shows it.
    pub(crate) comma: Option<bool>,
    /// The order of day and month, if some column shows it.
    pub(crate) order: Option<u8>,
    /// The table's own word for a missing number.
    pub(crate) missing_word: Option<Vec<u8>>,
}

/// A form, or why the cells could be read in two ways.
pub(crate) type Guess = Result<Form, Doubt>;

/// Whether the decimal mark is a comma, if some of the cells can be read in one way only.
pub(crate) fn shown_mark(texts: &[&[u8]]) -> Option<bool> {
    let only = |text: &&[u8]| match (Numeral::read(text, false), Numeral::read(text, true)) {
        (Some(_), None) => Some((false, 1)),
        (None, Some(_)) => Some((true, 1)),
        _ => None,
    };
    commonest(texts.iter().filter(|text| text.contains(&b'.') || text.contains(&b',')).filter_map(only))
}

/// The kind that holds all these integers, if one does.
fn integer_kind(numerals: &[Numeral]) -> Option<Kind> {
    let all_fit = |fits: fn(i128) -> bool| numerals.iter().all(|numeral| numeral.digits.to_whole(0).is_some_and(fits));
    if all_fit(|whole| i64::try_from(whole).is_ok()) {
        Some(Kind::Integer)
    } else {
        all_fit(|whole| u64::try_from(whole).is_ok()).then_some(Kind::Unsigned)
    }
}

/// Integers that are mostly too wide for any type are labels.
fn wide_kind(numerals: &[Numeral]) -> Kind {
    let wide = numerals.iter().filter(|numeral| numeral.digits.point > 18).count();
    if 2 * wide > numerals.len() { Kind::Text } else { Kind::Decimal }
}

impl Evidence {
    /// For one of so many `columns`, each of whose values is one cell.
    pub(crate) fn at(column: usize, columns: usize, name: Option<String>, cells: Vec<Vec<u8>>) -> Self {
        let is_leading = column == 0 && columns > 1;
        let is_last = column > 1 && column + 1 == columns;
        Self {
            name,
            forced: None,
            hint: Hint::None,
            has_time_format: false,
            is_leading,
            is_last,
            joint: Vec::new(),
            cells,
        }
    }

    pub(crate) fn is_time_named(&self) -> bool {
        self.name.as_deref().is_some_and(is_time_name)
    }

    /// The contents of the cells that are not missing, in UTF-8.
    pub(crate) fn contents(&self, description: &Description) -> Vec<Vec<u8>> {
        let contents = self.cells.iter().map(|cell| content(cell));
        let present =
            contents.filter(|text| !is_missing(text) && description.missing_word(text, || number_of(text)).is_none());
        present.map(|text| description.encoding.decode(text).trim().as_bytes().to_vec()).collect()
    }

    /// The column's form, and a remark if a guess was not safe to make.
    pub(crate) fn learn(&self, description: &Description, context: &Context<'_>) -> (Form, Option<Doubt>) {
        let texts = self.contents(description);
        let is_present = |text: &&[u8]| Some(*text) != context.missing_word.as_deref();
        let texts: Vec<_> = texts.iter().map(Vec::as_slice).filter(is_present).collect();
        let (mut form, doubt) = match self.guess(&texts, description, context) {
            Ok(form) => (form, None),
            Err(doubt) => (Form::new(Kind::Text), Some(doubt)),
        };
        form.joint.clone_from(&self.joint);
        form.escapes = description.syntax.escapes();
        style::learn(&mut form, &self.cells, description, context.missing_word.as_deref());
        (form, doubt)
    }

    fn guess(&self, texts: &[&[u8]], description: &Description, context: &Context<'_>) -> Guess {
        if let Some(format) = context.dialect.time_format.as_ref().filter(|_| self.has_time_format) {
            return patterns::given(texts, format, context.dialect.year);
        }
        if self.forced.is_none() {
            let is_text = marked::are_codes(texts) || self.holds_labels(texts, description, context.dialect);
            if let Some(kind) = is_text.then_some(Kind::Text).or_else(|| marked::hex_kind(texts)) {
                return Ok(Form::new(kind));
            }
        }
        let may_have_unit = matches!(self.forced, None | Some(ColumnType::Integer | ColumnType::Decimal));
        if may_have_unit && let Some(shared) = marked::shared_unit(texts) {
            let (before, after) = shared?;
            let unit = Unit { before: before.to_vec(), after: after.to_vec() };
            let numbers: Vec<_> = texts.iter().filter_map(|text| unit.strip(text)).collect();
            let form = self.number(&numbers, description, context)?;
            let encode = |utf8| description.encoding.encode(&String::from_utf8_lossy(utf8)).into_owned();
            return Ok(Form { unit: Unit { before: encode(before), after: encode(after) }, ..form });
        }
        let class = |text: &&[u8]| match self.joint[..] {
            [] => Class::of(text),
            _ => Stamp::read_somehow(text, &self.joint).map_or(Class::Word, |_| Class::Date),
        };
        let classes: Vec<_> = texts.iter().map(class).collect();
        let usual = commonest(classes.iter().filter(|class| class.is_value()).map(|&class| (class, 1)));
        let of_class = |wanted: bool| {
            texts
                .iter()
                .zip(&classes)
                .filter(move |(_, class)| (Some(**class) == usual) == wanted)
                .map(|(text, _)| *text)
        };
        let values: Vec<_> = of_class(true).collect();
        // A word that is repeated while a sensor is down does not make its readings text.
        let distinct = |wanted: bool| of_class(wanted).collect::<BTreeSet<_>>().len();
        let is_typed = 2 * values.len() >= texts.len() || distinct(false) <= 2 && distinct(true) > 2;
        let is_elapsed_time =
            || of_class(false).filter(|text| is_beyond_a_day(text)).collect::<BTreeSet<_>>().len() > 1;
        match (self.forced, usual) {
            (Some(ColumnType::Text), _) => Ok(Form::new(Kind::Text)),
            (Some(ColumnType::Hex), _) => Ok(Form::new(Kind::Hex)),
            (Some(ColumnType::Integer | ColumnType::Decimal), _) => self.number(texts, description, context),
            (_, None) if texts.is_empty() => Ok(Form::new(Kind::Blank)),
            (None | Some(ColumnType::Time), _)
                if !is_typed && let Some(guess) = patterns::guess(texts, context.dialect) =>
            {
                guess
            }
            (None, _) if !is_typed => Ok(Form::new(Kind::Text)),
            // Elapsed time starts as times of day do. A lone `24:00` is only the end of a day.
            (None, Some(Class::Clock)) if is_elapsed_time() => Ok(Form::new(Kind::Text)),
            (_, Some(Class::Number)) => self.number(&values, description, context),
            _ => dates::guess(&values, &self.joint, context),
        }
    }

    /// Whether a column of strings would lose something as numbers: its words for nothing, its commas, or the zeros that
    /// tell the version `1.10` from `1.1`.
    fn holds_labels(&self, texts: &[&[u8]], description: &Description, dialect: &Dialect) -> bool {
        if self.hint != Hint::String || self.name.as_ref().is_some_and(|name| dialect.bounded.contains(name)) {
            return false;
        }
        let is_word = |cell: &Vec<u8>| {
            !cell.is_empty() && cell != b"null" && description.missing_word(cell, || number_of(cell)).is_none()
        };
        let numbers: Vec<_> = texts.iter().copied().filter(|text| Class::of(text) == Class::Number).collect();
        let places: BTreeSet<_> = numbers.iter().filter_map(|text| Some(Numeral::read(text, false)?.places)).collect();
        let has_spare_zero = |text: &&[u8]| text.contains(&b'.') && text.ends_with(b"0") && !text.ends_with(b".0");
        texts.is_empty() && self.cells.iter().any(is_word)
            || dialect.comma.is_none() && numbers.iter().any(|text| text.contains(&b','))
            || places.len() > 1 && numbers.iter().any(has_spare_zero)
    }

    fn number(&self, texts: &[&[u8]], description: &Description, context: &Context<'_>) -> Guess {
        // Dates with hours and minutes have too many digits to be anything else, or a count since 1970.
        let leads_with_minutes =
            self.is_leading && self.name.is_none() && texts.iter().all(|text| matches!(text.len(), 12 | 14));
        let may_be_time =
            self.forced.map_or(self.is_time_named() || leads_with_minutes, |forced| forced == ColumnType::Time);
        if may_be_time && self.hint != Hint::Epoch && dates::are_compact(texts) {
            return dates::guess(texts, b"", context);
        }
        // `2401311200` is as likely a date without its century as a count of seconds.
        let is_short_date = |text: &&[u8]| Stamp::read_somehow(&[b"20", *text].concat(), b"").is_some();
        let may_be_epoch = self.forced.is_some() || !texts.iter().all(is_short_date);
        let is_typed = description.syntax.has_types() && (self.hint != Hint::String || context.dialect.comma.is_none());
        let known =
            if is_typed { Some(false) } else { context.dialect.comma.or_else(|| shown_mark(texts)).or(context.comma) };
        let comma = known.map_or_else(|| self.likely_mark(texts, description.separator), Ok)?;
        let numerals: Vec<_> = texts.iter().filter_map(|text| Numeral::read(text, comma)).collect();
        // One grouped number among others of its size that are not grouped is more likely a slip of the mark.
        let large = numerals.iter().filter(|numeral| numeral.digits.point > 3).count();
        let grouped = numerals.iter().filter(|numeral| numeral.style.group_mark > 0).count();
        let shows_groups = known.is_some() && grouped > 0 && 2 * grouped >= large;
        let has_groups = !is_typed && (context.dialect.comma.is_some() || shows_groups);
        let are_integers =
            numerals.iter().all(Numeral::is_integer) && !texts.iter().any(|text| infinity(text).is_some());
        let kind = match self.forced {
            Some(ColumnType::Decimal) => Kind::Decimal,
            Some(ColumnType::Integer) => integer_kind(&numerals).unwrap_or(Kind::Integer),
            _ if may_be_epoch && let Some(epoch) = self.epoch(&numerals) => epoch,
            Some(_) => return Err(Doubt::NoTimes),
            None if are_integers => integer_kind(&numerals).unwrap_or_else(|| wide_kind(&numerals)),
            None => Kind::Decimal,
        };
        Ok(Form { comma, has_groups, ..Form::new(kind) })
    }

    /// Whether the decimal mark is a comma, where every number that has a mark is like `1,234`.
    fn likely_mark(&self, texts: &[&[u8]], separator: u8) -> Result<bool, Doubt> {
        let with = |mark: u8| texts.iter().filter(|text| text.contains(&mark)).count();
        let (commas, points) = (with(b','), with(b'.'));
        // Semicolons go with decimal commas, and the other separators with points.
        if separator == b';' && commas == texts.len() {
            return Ok(true);
        }
        let may_be_groups = commas > 0 || separator == b';' && (1..texts.len()).contains(&points);
        if may_be_groups && 20 * (commas + points) > texts.len() && self.forced.is_none() {
            return Err(Doubt::GroupsOrDecimals);
        }
        // Either way the few become strays.
        Ok(may_be_groups && points > commas)
    }

    /// The kind of a column that counts time since 1970.
    fn epoch(&self, numerals: &[Numeral]) -> Option<Kind> {
        let claim = match self.name.as_deref() {
            _ if self.hint == Hint::Epoch => Claim::Nanoseconds,
            _ if self.forced.is_some() => Claim::Given,
            None if self.is_leading || self.is_last => Claim::AtAnEdge,
            Some("") if self.is_leading => Claim::AtAnEdge,
            name => Claim::Named(name?),
        };
        let values: Vec<_> = numerals.iter().filter_map(|numeral| numeral.digits.to_f64()).collect();
        let written = counted_digits(claim, &values)?;
        let places = numerals.iter().map(|numeral| numeral.digits.places()).max()?;
        let places = u8::try_from(places).ok()?.checked_next_multiple_of(3).filter(|places| *places <= 9 - written)?;
        Some(Kind::Epoch { digits: written + places, places })
    }
}
