//! Choosing rows by the values of a column, which is usually their time.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::layout::directory::Directory;
use crate::model::values::with_numbers;
use crate::{Bound, Column, DataType, Element, Error, Field, Level, Result, Scalar, Schema, Summary, Values};

/// The column that tells the time of each row: timestamps, or any numbers that are stored exactly. It is made from the column's number in the schema.
#[derive(Clone)]
pub struct Clock {
    pub(crate) column: usize,
    correction: Option<Arc<dyn Fn(i64) -> i64 + Send + Sync>>,
}

impl From<usize> for Clock {
    fn from(column: usize) -> Self {
        Self { column, correction: None }
    }
}

impl fmt::Debug for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clock").field("column", &self.column).finish_non_exhaustive()
    }
}

impl Clock {
    /// For timestamps whose stored values are not the true times, as when day and month were taken for each other.
    /// The summaries then rule out no chunk.
    #[must_use]
    pub fn corrected(self, true_time: impl Fn(i64) -> i64 + Send + Sync + 'static) -> Self {
        Self { correction: Some(Arc::new(true_time)), ..self }
    }

    pub(crate) fn field<'s>(&self, schema: &'s Schema) -> Result<&'s Field> {
        let field = schema.field(self.column)?;
        if field.data_type == DataType::Text || field.bounds.last() != Some(&Bound::EXACT) {
            return Err(Error::invalid(format_args!("column {:?} holds no exact times or numbers", field.name)));
        }
        Ok(field)
    }

    /// Sees to it that the last mention of this column among `columns` gives its exact values.
    pub(crate) fn include(&self, columns: &mut Vec<(usize, Level)>, schema: &Schema) {
        let last = columns.iter().rfind(|&&(column, _)| column == self.column);
        if !last.is_some_and(|&(column, level)| schema.fields[column].always_exact || level == Level::Finest) {
            columns.push((self.column, Level::Finest));
        }
    }

    /// The first and the last time of a chunk, if its summary tells them.
    pub(crate) fn extent(&self, summary: &Summary) -> Option<(Scalar, Scalar)> {
        summary.range.filter(|_| self.correction.is_none())
    }

    /// The time of a row of this clock's `column`, unless it is missing or not finite.
    #[inline]
    pub(crate) fn time(&self, column: &Column, row: usize) -> Option<Scalar> {
        let time = match (&column.values, &self.correction) {
            _ if column.is_missing(row) => return None,
            (Values::I64(stored), Some(true_time)) => true_time(stored[row]).to_scalar(),
            (values, _) => with_numbers!(values, numbers => numbers[row].to_scalar()),
        };
        Some(time).filter(|time| !matches!(time, Scalar::Float(time) if !time.is_finite()))
    }
}

/// The rows whose time is at least `from` and less than `to`.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) clock: Clock,
    pub(crate) from: Option<Scalar>,
    pub(crate) to: Option<Scalar>,
}

impl Span {
    fn has_begun(&self, value: Scalar) -> bool {
        self.from.is_none_or(|from| value.compare(from).is_some_and(Ordering::is_ge))
    }

    fn has_not_ended(&self, value: Scalar) -> bool {
        self.to.is_none_or(|to| value.compare(to).is_some_and(Ordering::is_lt))
    }

    pub(crate) fn may_hold_any(&self, directory: &Directory) -> bool {
        let summary = &directory.columns[self.clock.column].summary;
        summary.finite() > 0
            && self.clock.extent(summary).is_none_or(|(first, last)| self.has_begun(last) && self.has_not_ended(first))
    }

    pub(crate) fn holds_all(&self, directory: &Directory) -> bool {
        let summary = &directory.columns[self.clock.column].summary;
        summary.finite() == summary.rows
            && self.clock.extent(summary).is_some_and(|(first, last)| self.has_begun(first) && self.has_not_ended(last))
    }

    /// The runs of `rows` that are in the span, given the clock's `column`.
    pub(crate) fn runs(&self, column: &Column, rows: Range<usize>) -> Vec<Range<usize>> {
        let holds = |time| self.has_begun(time) && self.has_not_ended(time);
        runs_of(rows.filter(|&row| self.clock.time(column, row).is_some_and(holds)))
    }
}

fn runs_of(rows: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for row in rows {
        match runs.last_mut() {
            Some(run) if run.end == row => run.end += 1,
            _ => runs.push(row..row + 1),
        }
    }
    runs
}
