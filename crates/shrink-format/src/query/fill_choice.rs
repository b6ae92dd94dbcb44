//! Which values a question leaves out as fills, where that differs from what the file says.

use std::cmp::Ordering;

use crate::layout::directory::ColumnEntry;
use crate::model::fills::in_type;
use crate::read::selection::FillChoice;
use crate::{BitVec, Column, Error, Field, Result, Scalar, Summary};

impl FillChoice {
    /// Whether a chunk's summary is of the readings that are asked about.
    pub(super) fn agrees_with(&self, field: &Field, summary: &Summary) -> bool {
        !self.adds_readings(summary) && self.among_readings(field, summary).is_none()
    }

    /// Whether rows that the summary leaves out count as readings.
    pub(super) fn adds_readings(&self, summary: &Summary) -> bool {
        self.ignores_stored && summary.fills > 0
    }

    /// One of the user's fills that the chunk may have among its readings.
    fn among_readings(&self, field: &Field, summary: &Summary) -> Option<Scalar> {
        let (least, greatest) = summary.range?;
        let is_within = |value: &Scalar| {
            value.compare(least).is_some_and(Ordering::is_ge) && value.compare(greatest).is_some_and(Ordering::is_le)
        };
        let is_stored = |value: &Scalar| field.fills.iter().any(|fill| fill.compare(*value) == Some(Ordering::Equal));
        let values = self.more.iter().filter_map(|&value| in_type(value, &field.data_type));
        values.filter(|value| !is_stored(value)).find(is_within)
    }

    /// The fewest layers that show which rows hold the user's fills. Rounding hides a value that was not kept exact.
    pub(super) fn least_layers(&self, field: &Field, entry: &ColumnEntry) -> Result<usize> {
        let Some(value) = self.among_readings(field, &entry.summary).filter(|_| !field.always_exact) else {
            return Ok(usize::from(field.always_exact));
        };
        entry.levels.iter().position(|level| level.error == 0.0).ok_or_else(|| {
            Error::invalid(format_args!(
                "column {:?} was rounded with {} among its readings, so the rows that held it are no longer known: \
                 declare it when compressing, or leave the column out",
                field.name,
                value.to_f64()
            ))
        })
    }

    /// The rows to leave out, given those that hold a `stored` fill.
    pub(super) fn rows(&self, field: &Field, column: &Column, stored: Option<BitVec>) -> Option<BitVec> {
        let stored = stored.filter(|_| !self.ignores_stored);
        if self.more.is_empty() {
            return stored;
        }
        Some(stored.into_iter().fold(field.rows_holding(column, &self.more), |more, stored| more | stored))
    }
}
