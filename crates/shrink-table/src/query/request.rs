//! Which rows and columns a user means.

use std::ops::{Range, RangeInclusive};

use shrink_format::{DataType, Key, Level, Reader, Scalar, Schema, Selection};

use super::names;
use crate::meaning::names::column_names;
use crate::query::levels::LevelChoice;
use crate::query::time::{Moment, Timeline, Zone};
use crate::source::text::{DateOrder, Detected, read_schema_with_time};
use crate::support::message::message;
use crate::{Cause, Error, Message, Result, Setting};

/// Some rows and columns of a file. The default is all of them, as accurately as the file has them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Query {
    /// The columns, in this order. An item that is no name may be a list of them, with commas.
    pub columns: Vec<String>,
    /// The columns by their numbers in the schema, in place of `columns`.
    pub column_numbers: Option<Vec<usize>>,
    /// Only these rows, counted from 0.
    pub rows: Option<Range<u64>>,
    /// Only rows of this time or later.
    pub from: Option<Moment>,
    /// Only rows before this time.
    pub to: Option<Moment>,
    /// In place of `from` and `to`, only the rows that have a value within these limits in a column of exact numbers.
    pub span: Option<Span>,
    /// The zone of `from` and `to`, of intervals and of the times that are shown. The default is the file's.
    pub zone: Option<Zone>,
    /// How to read dates such as 01/02/2024, where the file does not show it.
    pub dates: Option<DateOrder>,
    /// How accurately to read.
    pub level: Level,
    /// Levels as users give them, by column or as shares of a range. If there are any, they take the place of `level`.
    pub levels: Vec<LevelChoice>,
    /// Only the rows in which the column of this name has one of these values.
    pub keys: Option<(String, Vec<String>)>,
    /// The name of a column whose values each get figures and stretches of their own.
    pub by: Option<String>,
    /// Values that figures and stretches leave out as fills, besides the file's own.
    pub missing: Vec<Scalar>,
    /// Whether the file's own fill values count as readings.
    pub counts_fills: bool,
}

/// Limits on the values of one column, such as an index or an elapsed time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The column's number in the schema.
    pub column: usize,
    /// The least value that is wanted.
    pub from: Option<Scalar>,
    /// The first value that is too great.
    pub to: Option<Scalar>,
}

impl Span {
    /// The values of `column` from `from` up to but not including `to`.
    pub fn new(column: usize, from: Option<Scalar>, to: Option<Scalar>) -> Self {
        Self { column, from, to }
    }
}

impl Query {
    /// The same in the file's own terms, for [`Reader::read`] or [`decompress`](crate::decompress).
    ///
    /// Nothing is read, unless a [`Moment`] or a level can be understood only from the range of a column.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if the file has no such columns or times, or a moment could mean several things in it.
    pub fn selection(&self, reader: &mut Reader<'_>) -> Result<Selection> {
        self.select(reader).map_err(Error::into_sentence)
    }

    pub(crate) fn select(&self, reader: &mut Reader<'_>) -> Result<Selection> {
        let mut selection = Selection::default().level(self.level).stored_fills(!self.counts_fills);
        selection = self.missing.iter().copied().fold(selection, Selection::fill);
        if !self.levels.is_empty() {
            for (column, level) in LevelChoice::levels(&self.levels, reader)?.into_iter().enumerate() {
                selection = selection.column_level(column, level);
            }
        }
        let schema = reader.schema();
        if let Some(rows) = &self.rows {
            selection = selection.rows(rows.clone());
        }
        if let Some(columns) = self.named_columns(schema)? {
            selection = selection.columns(columns);
        }
        if let Some((column, keys)) = self.chosen_keys(schema)? {
            selection = selection.keys(column, keys);
        }
        match (self.span, self.from.or(self.to)) {
            (None, None) => Ok(selection),
            (None, Some(_)) => self.between_times(selection, reader),
            (Some(Span { column, from, to }), None) => Ok(selection.between(column, from, to)),
            (Some(_), Some(_)) => {
                Err(Cause::BadSetting.with("give limits of time or a span of values, not both").into())
            }
        }
    }

    /// The column that `keys` names, and the values that it may have.
    pub(super) fn chosen_keys(&self, schema: &Schema) -> Result<Option<(usize, Vec<Key>)>> {
        let Some((name, values)) = &self.keys else { return Ok(None) };
        let column = names::key_column(schema, name)?;
        let keys = values.iter().map(|value| names::keys(&schema.fields[column], value));
        Ok(Some((column, keys.collect::<Result<Vec<_>>>()?.concat())))
    }

    fn between_times(&self, selection: Selection, reader: &mut Reader<'_>) -> Result<Selection> {
        let Some(timeline) = self.find_timeline(&read_schema_with_time(reader)?)? else {
            let limits = message![Setting::From, " and ", Setting::To];
            return Err(Cause::NoTime
                .with(message!["the file has no time column for ", limits, ": use ", Setting::Rows])
                .into());
        };
        let mut ticks = |limit: Option<Moment>| {
            limit.map(|moment| timeline.ticks(moment, || file_span(reader, &timeline))).transpose()
        };
        let from = ticks(self.from)?;
        let to = ticks(self.to)?;
        if from.zip(to).is_some_and(|(from, to)| from > to) {
            return Err(Cause::BadSetting.with(message![Setting::From, " is after ", Setting::To]).into());
        }
        Ok(selection.between(timeline.axis().clock(), from.map(Scalar::Integer), to.map(Scalar::Integer)))
    }

    /// The file's times, in this query's zone and order of dates.
    ///
    /// # Errors
    ///
    /// Those of [`Timeline::of`].
    pub fn timeline(&self, schema: &Schema) -> Result<Option<Timeline>> {
        self.find_timeline(schema).map_err(Error::into_sentence)
    }

    pub(crate) fn find_timeline(&self, schema: &Schema) -> Result<Option<Timeline>> {
        Timeline::find(schema, self.dates, self.zone.as_ref())
    }

    /// A sentence for the user, where `from` or `to` may not be understood as they were meant.
    pub fn hint(&self, schema: &Schema) -> Option<&'static str> {
        self.doubt(schema).map(|_| "--from and --to are taken as UTC: for another zone, give an offset or --zone.")
    }

    /// What [`Query::hint`] says, for any front end.
    pub fn doubt(&self, schema: &Schema) -> Option<Message> {
        // Text is stored in UTC, whatever offsets its rows show, so the user may have meant another zone.
        let is_in_doubt = self.from.into_iter().chain(self.to).any(Moment::depends_on_zone)
            && self.zone.is_none()
            && matches!(Detected::of(schema), Ok(Some(_)))
            && matches!(self.timeline(schema), Ok(Some(timeline)) if timeline.zone().is_some());
        let remedy = message!["for another zone, give an offset or ", Setting::Zone];
        is_in_doubt.then(|| message![Setting::From, " and ", Setting::To, " are taken as UTC: ", remedy])
    }

    /// The number of the column that `by` names.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if there is no such column, or it is not of text, booleans or exact integers.
    pub fn key_column(&self, schema: &Schema) -> Result<Option<usize>> {
        self.by_column(schema).map_err(Error::into_sentence)
    }

    pub(super) fn by_column(&self, schema: &Schema) -> Result<Option<usize>> {
        self.by.as_ref().map(|name| names::key_column(schema, name)).transpose()
    }

    /// The columns that are named, or else those of numbers and booleans that are not `left_out`.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if a name is unknown, or if none is given and no column holds numbers.
    pub fn value_columns(&self, schema: &Schema, left_out: &[usize]) -> Result<Vec<usize>> {
        self.named_or_numbers(schema, left_out).map_err(Error::into_sentence)
    }

    pub(super) fn named_or_numbers(&self, schema: &Schema, left_out: &[usize]) -> Result<Vec<usize>> {
        if let Some(columns) = self.named_columns(schema)? {
            return Ok(columns);
        }
        let is_wanted = |column: &usize| holds_values(&schema.fields[*column].data_type) && !left_out.contains(column);
        let columns: Vec<_> = (0..schema.fields.len()).filter(is_wanted).collect();
        if columns.is_empty() {
            Err(Cause::NoSuchColumn.with("the file has no column of numbers").into())
        } else {
            Ok(columns)
        }
    }

    pub(super) fn named_columns(&self, schema: &Schema) -> Result<Option<Vec<usize>>> {
        match &self.column_numbers {
            Some(numbers) => Ok(Some(Selection::default().columns(numbers.clone()).chosen(schema)?)),
            None if self.columns.is_empty() => Ok(None),
            None => names::columns(schema, &self.columns).map(Some),
        }
    }
}

/// Checks that these columns hold numbers or booleans.
///
/// # Errors
///
/// [`Error::Options`], which names the first that does not.
pub fn check_values(schema: &Schema, columns: &[usize]) -> Result<()> {
    require_values(schema, columns).map_err(Error::into_sentence)
}

pub(crate) fn require_values(schema: &Schema, columns: &[usize]) -> Result<()> {
    let lacks_values =
        |column: &&usize| schema.fields.get(**column).is_some_and(|field| !holds_values(&field.data_type));
    match columns.iter().find(lacks_values) {
        Some(&column) => Err(names::unfit_column(&column_names(schema)[column], "holds no numbers")),
        None => Ok(()),
    }
}

fn holds_values(data_type: &DataType) -> bool {
    data_type.is_number() || *data_type == DataType::Bool
}

/// The first and the last tick of a file. A stream can be read only once, and a damaged file may not tell them.
fn file_span(reader: &mut Reader<'_>, timeline: &Timeline) -> Result<Option<RangeInclusive<i128>>> {
    if reader.rows().is_none() {
        return Ok(None);
    }
    Ok(reader.time_span(&Selection::default(), &timeline.axis().clock())?)
}
