use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::keys::KeyFilter;
use super::time_range::TimeRange;
use super::walk::ALL_ROWS;
use crate::layout::directory::ColumnEntry;
use crate::{Bound, Clock, Error, Field, Key, Result, Scalar, Schema};

/// How accurately to read. Columns that are always exact ignore it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Through the last layer.
    #[default]
    Finest,
    /// The base alone.
    Base,
    /// In each chunk, through the fewest layers whose measured error meets this bound. The base serves only if no
    /// layer does, or in a file of format 1.
    Within(Bound),
    /// Through the fewest layers that keep every value within this fraction of its own size. A column whose bounds are
    /// not [pointwise](Field::pointwise) can meet that only with an exact layer.
    Pointwise(Bound),
}

impl Level {
    /// How many layers of one column of one chunk this asks for.
    pub(crate) fn layers(self, field: &Field, entry: &ColumnEntry) -> Result<usize> {
        let all = field.bounds.len();
        let first_meeting = |wanted: Bound| field.bounds.iter().position(|&bound| bound <= wanted).map(|at| at + 1);
        let (wanted, layers) = match self {
            _ if field.always_exact => return Ok(all),
            Self::Finest => return Ok(all),
            Self::Base => return Ok(0),
            Self::Pointwise(wanted) => (wanted, first_meeting(if field.pointwise { wanted } else { Bound::EXACT })),
            // A measured error of zero is not enough: it says nothing of the sign of a zero.
            Self::Within(wanted) if wanted.is_exact() => (wanted, first_meeting(wanted)),
            Self::Within(wanted) => {
                let meets = |&layers: &usize| entry.levels[layers].error <= wanted.get();
                let measured = (usize::from(!entry.base_meets_bounds)..=all).chain([0]).find(meets);
                // The measured error is that of the widest key, and says nothing of the others' shares.
                let for_each_key = first_meeting(wanted).filter(|_| !field.key_shares.is_empty());
                (wanted, for_each_key.or(measured))
            }
        };
        layers.ok_or_else(|| Error::BoundNotMet {
            column: field.name.clone(),
            wanted,
            is_wanted_pointwise: matches!(self, Self::Pointwise(_)),
            bounds: field.bounds.clone(),
            are_bounds_pointwise: field.pointwise,
        })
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
    pub(crate) keys: Option<KeyFilter>,
    pub(crate) notes: bool,
    pub(crate) fills: FillChoice,
}

/// Which values figures and stretches leave out as fills.
#[derive(Clone, Debug, Default)]
pub(crate) struct FillChoice {
    pub(crate) ignores_stored: bool,
    pub(crate) more: Vec<Scalar>,
}

impl Default for Selection {
    fn default() -> Self {
        let column_levels = BTreeMap::new();
        Self {
            level: Level::Finest,
            column_levels,
            columns: None,
            rows: ALL_ROWS,
            time_range: None,
            keys: None,
            notes: true,
            fills: FillChoice::default(),
        }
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

    /// Reads only the rows in which `column` has one of `keys`. It may be the file's [key](Schema::key), or any other
    /// column that [could be one](Field::can_be_key).
    #[must_use]
    pub fn keys(self, column: usize, keys: impl IntoIterator<Item = Key>) -> Self {
        Self { keys: Some(KeyFilter { column, keys: Arc::new(keys.into_iter().collect()) }), ..self }
    }

    /// Whether none of [`Selection::rows`], [`Selection::between`] and [`Selection::keys`] leaves out any rows.
    pub fn has_all_rows(&self) -> bool {
        self.rows == ALL_ROWS && self.time_range.is_none() && self.keys.is_none()
    }

    /// Chooses whether figures and stretches leave out the file's own [fill values](Field::fills), as they do by default.
    #[must_use]
    pub fn stored_fills(mut self, are_left_out: bool) -> Self {
        self.fills.ignores_stored = !are_left_out;
        self
    }

    /// Makes figures and stretches leave out this value too, in every column of numbers. They fail where it lay among
    /// the readings of a chunk that has no exact level.
    #[must_use]
    pub fn fill(mut self, value: impl Into<Scalar>) -> Self {
        self.fills.more.push(value.into());
        self
    }

    /// Chooses whether to read the notes.
    #[must_use]
    pub fn notes(self, notes: bool) -> Self {
        Self { notes, ..self }
    }

    /// The numbers of the columns that each [`Part`](crate::Part) has, in its order.
    ///
    /// # Errors
    ///
    /// If the selection names a column that is not there, or that cannot serve as its clock or its key.
    pub fn chosen(&self, schema: &Schema) -> Result<Vec<usize>> {
        let columns = self.columns.clone().unwrap_or_else(|| (0..schema.fields.len()).collect());
        columns.iter().chain(self.column_levels.keys()).try_for_each(|&column| schema.field(column).map(drop))?;
        self.time_range.iter().try_for_each(|time_range| time_range.clock.field(schema).map(drop))?;
        if let Some(field) = self.keys.as_ref().map(|keys| schema.field(keys.column)).transpose()?
            && !field.can_be_key()
        {
            return Err(Error::invalid(format_args!("column {:?} holds no exact integers or text", field.name)));
        }
        Ok(columns)
    }

    /// The chosen columns, each with its level.
    pub(crate) fn resolve(&self, schema: &Schema) -> Result<Vec<(usize, Level)>> {
        let level_of = |column| self.column_levels.get(&column).copied().unwrap_or(self.level);
        Ok(self.chosen(schema)?.into_iter().map(|column| (column, level_of(column))).collect())
    }
}
