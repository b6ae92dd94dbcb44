use std::fmt;
use std::sync::Arc;

use crate::model::values::with_numbers;
use crate::{Bound, Column, DataType, Element, Error, Field, Level, Result, Scalar, Schema, Summary, Values};

/// The column that tells the time of each row: timestamps, or any numbers that are stored exactly. It is made from
/// the column's number in the schema.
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
