use std::collections::BTreeMap;
use std::ops::Range;

use super::time_range::TimeRange;
use super::walk::ALL_ROWS;
use crate::layout::directory::ColumnEntry;
use crate::{Bound, Clock, Error, Field, Result, Scalar, Schema};

/// How accurately to read. Columns that are always exact ignore it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Through the last layer.
    #[default]
    Finest,
    /// The base alone.
    Base,
    /// In each chunk, through the fewest layers whose measured error meets this bound.
    Within(Bound),
}

impl Level {
    /// How many layers of one column of one chunk this asks for.
    pub(crate) fn layers(self, field: &Field, entry: &ColumnEntry) -> Result<usize> {
        let all = field.bounds.len();
        match self {
            _ if field.always_exact => Ok(all),
            Self::Finest => Ok(all),
            Self::Base => Ok(0),
            Self::Within(wanted) => if wanted.is_exact() {
                // A measured error of zero is not enough: it says nothing of the sign of a zero.
                field.bounds.contains(&wanted).then_some(all)
            } else {
                entry.levels.iter().position(|level| level.error <= wanted.get())
            }
            .ok_or_else(|| Error::BoundNotMet {
                column: field.name.clone(),
                wanted,
                bounds: field.bounds.clone(),
            }),
        }
    }
}

/// What to read. The default is everything, at [`Level::Finest`].
#[derive(Clone, Debug)]
pub struct Selection {
    level: Level,
    column_levels: BTreeMap<usize, Level>,
    columns: Option<Vec<usize>>,
    pub(crate) rows: Range<u64>,
    pub(crate) time_range: Option<TimeRange>,
    pub(crate) notes: bool,
}

impl Default for Selection {
    fn default() -> Self {
        let column_levels = BTreeMap::new();
        Self { level: Level::Finest, column_levels, columns: None, rows: ALL_ROWS, time_range: None, notes: true }
    }
}

impl Selection {
    /// Sets the level of the columns that have none of their own.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the level of one column, by its number in the schema.
    #[must_use]
    pub fn column_level(mut self, column: usize, level: Level) -> Self {
        self.column_levels.insert(column, level);
        self
    }

    /// Reads only these columns, in this order.
    #[must_use]
    pub fn columns(self, columns: impl IntoIterator<Item = usize>) -> Self {
        Self { columns: Some(columns.into_iter().collect()), ..self }
    }

    /// Reads only the chunks that hold these rows. The range may reach past the end of the file.
    #[must_use]
    pub fn rows(self, rows: Range<u64>) -> Self {
        Self { rows, ..self }
    }

    /// Reads only the rows whose time is at least `from` and less than `to`, wherever they stand, and only the chunks
    /// that may hold some. For timestamps the limits are [`Scalar::Integer`]s in their unit.
    /// Rows without a time are left out.
    #[must_use]
    pub fn between(self, clock: impl Into<Clock>, from: Option<Scalar>, to: Option<Scalar>) -> Self {
        Self { time_range: Some(TimeRange { clock: clock.into(), from, to }), ..self }
    }

    /// Whether neither [`Selection::rows`] nor [`Selection::between`] leaves out any rows.
    pub fn has_all_rows(&self) -> bool {
        self.rows == ALL_ROWS && self.time_range.is_none()
    }

    /// Chooses whether to read the notes.
    #[must_use]
    pub fn notes(self, notes: bool) -> Self {
        Self { notes, ..self }
    }

    /// The numbers of the columns that each [`Part`](crate::Part) has, in its order.
    pub fn chosen(&self, schema: &Schema) -> Result<Vec<usize>> {
        let columns = self.columns.clone().unwrap_or_else(|| (0..schema.fields.len()).collect());
        columns.iter().chain(self.column_levels.keys()).try_for_each(|&column| schema.field(column).map(drop))?;
        self.time_range.iter().try_for_each(|time_range| time_range.clock.field(schema).map(drop))?;
        Ok(columns)
    }

    /// The chosen columns, each with its level.
    pub(crate) fn resolve(&self, schema: &Schema) -> Result<Vec<(usize, Level)>> {
        let level_of = |column| self.column_levels.get(&column).copied().unwrap_or(self.level);
        Ok(self.chosen(schema)?.into_iter().map(|column| (column, level_of(column))).collect())
    }
}
