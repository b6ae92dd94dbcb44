//! Which rows and columns a user means.

use std::ops::{Range, RangeInclusive};

use shrink_format::{DataType, Level, Reader, Scalar, Schema, Selection};

use super::names;
use crate::query::levels::LevelChoice;
use crate::query::time::{Moment, Timeline, Zone};
use crate::source::text::{DateOrder, Detected};
use crate::support::error::{Error, Result};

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

impl Query {
    /// The same in the file's own terms, for [`Reader::read`] or [`decompress`](crate::operations::decompress).
    ///
    /// Nothing is read, unless a [`Moment`] or a level can be understood only from the range of a column.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if the file has no such columns or times, or a moment could mean several things in it.
    pub fn selection(&self, reader: &mut Reader<'_>) -> Result<Selection> {
        let mut selection = Selection::default().level(self.level).stored_fills(!self.counts_fills);
        selection = self.missing.iter().copied().fold(selection, Selection::fill);
        if !self.levels.is_empty() {
            for (column, level) in LevelChoice::resolve(&self.levels, reader)?.into_iter().enumerate() {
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
        if let Some((name, values)) = &self.keys {
            let column = names::key_column(schema, name)?;
            let keys = values.iter().map(|value| names::keys(&schema.fields[column], value));
            selection = selection.keys(column, keys.collect::<Result<Vec<_>>>()?.concat());
        }
        if self.from.is_none() && self.to.is_none() {
            return Ok(selection);
        }
        let no_times = || Error::Options("the file has no time column for --from and --to: use --rows".into());
        let timeline = self.timeline(schema)?.ok_or_else(no_times)?;
        let mut ticks = |limit: Option<Moment>| {
            limit.map(|moment| timeline.ticks(moment, || file_span(reader, &timeline))).transpose()
        };
        let from = ticks(self.from)?;
        let to = ticks(self.to)?;
        if from.zip(to).is_some_and(|(from, to)| from > to) {
            return Err(Error::Options("--from is after --to".into()));
        }
        Ok(selection.between(timeline.axis().clock(), from.map(Scalar::Integer), to.map(Scalar::Integer)))
    }

    /// The file's times, in this query's zone and order of dates.
    ///
    /// # Errors
    ///
    /// Those of [`Timeline::of`].
    pub fn timeline(&self, schema: &Schema) -> Result<Option<Timeline>> {
        Timeline::of(schema, self.dates, self.zone.as_ref())
    }

    /// A sentence for the user, where `from` or `to` may not be understood as they were meant.
    pub fn hint(&self, schema: &Schema) -> Option<&'static str> {
        // Text is stored in UTC, whatever offsets its rows show, so the user may have meant another zone.
        let is_in_doubt = self.from.into_iter().chain(self.to).any(Moment::depends_on_zone)
            && self.zone.is_none()
            && matches!(Detected::of(schema), Ok(Some(_)))
            && matches!(self.timeline(schema), Ok(Some(timeline)) if timeline.zone().is_some());
        is_in_doubt.then_some("--from and --to are taken as UTC: for another zone, give an offset or --zone.")
    }

    /// The number of the column that `by` names.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if there is no such column, or it is not of text, booleans or exact integers.
    pub fn key_column(&self, schema: &Schema) -> Result<Option<usize>> {
        self.by.as_ref().map(|name| names::key_column(schema, name)).transpose()
    }

    /// The columns that are named, or else those of numbers and booleans that are not `left_out`.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if a name is unknown, or if none is given and no column holds numbers.
    pub fn value_columns(&self, schema: &Schema, left_out: &[usize]) -> Result<Vec<usize>> {
        if let Some(columns) = self.named_columns(schema)? {
            return Ok(columns);
        }
        let is_wanted = |column: &usize| holds_values(&schema.fields[*column].data_type) && !left_out.contains(column);
        let columns: Vec<_> = (0..schema.fields.len()).filter(is_wanted).collect();
        if columns.is_empty() { Err(Error::Options("the file has no column of numbers".into())) } else { Ok(columns) }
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
    let mut fields = columns.iter().filter_map(|&column| schema.fields.get(column));
    match fields.find(|field| !holds_values(&field.data_type)) {
        Some(field) => Err(Error::Options(format!("column {:?} holds no numbers", field.name))),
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
