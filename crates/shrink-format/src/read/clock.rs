use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::model::values::with_numbers;
use crate::{Bound, Column, DataType, Element, Error, Field, Level, Result, Scalar, Schema, Summary, Values};

type Compute = dyn Fn(&[&Column]) -> Vec<Option<i64>> + Send + Sync;

/// What tells the time of each row: a column of timestamps or of any numbers that are stored exactly, or
/// [several columns](Clock::composed) together. One of a single column is made from its number in the schema.
#[derive(Clone)]
pub struct Clock {
    /// The first, if there are several.
    pub(crate) column: usize,
    parts: Option<(Vec<usize>, Arc<Compute>)>,
    correction: Option<Arc<dyn Fn(i64) -> i64 + Send + Sync>>,
}

impl From<usize> for Clock {
    fn from(column: usize) -> Self {
        Self { column, parts: None, correction: None }
    }
}

impl fmt::Debug for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clock").field("column", &self.column).finish_non_exhaustive()
    }
}

impl Clock {
    /// A time that stands in several columns, such as a year, a month and a day. `time` is given their exact values in
    /// one row. A row has no time if one of them is missing or `time` gives `None`. The summaries rule out no chunk.
    pub fn composed(columns: Vec<usize>, time: impl Fn(&[Scalar]) -> Option<i64> + Send + Sync + 'static) -> Self {
        Self::computed(columns, move |parts| {
            let mut values = Vec::with_capacity(parts.len());
            let of_row = |row: usize| {
                values.clear();
                values.extend(parts.iter().map_while(|part| value_at(part, row)));
                if values.len() == parts.len() { time(&values) } else { None }
            };
            (0..parts[0].values.len()).map(of_row).collect()
        })
    }

    /// Like [`Clock::composed`], but `times` is given those columns of a whole chunk, which may hold text, and tells the
    /// time of each row.
    pub fn computed(
        columns: Vec<usize>,
        times: impl Fn(&[&Column]) -> Vec<Option<i64>> + Send + Sync + 'static,
    ) -> Self {
        let column = columns.first().copied().unwrap_or(usize::MAX);
        Self { column, parts: Some((columns, Arc::new(times))), correction: None }
    }

    pub(crate) fn is_computed(&self) -> bool {
        self.parts.is_some()
    }

    /// For timestamps whose stored values are not the true times, as when day and month were taken for each other.
    /// `true_time` is given what this clock has told so far. The summaries then rule out no chunk.
    #[must_use]
    pub fn corrected(self, true_time: impl Fn(i64) -> i64 + Send + Sync + 'static) -> Self {
        let earlier = self.correction.clone();
        let both = move |time| true_time(earlier.as_ref().map_or(time, |earlier| earlier(time)));
        Self { correction: Some(Arc::new(both)), ..self }
    }

    pub(crate) fn columns(&self) -> &[usize] {
        self.parts.as_ref().map_or(std::slice::from_ref(&self.column), |(columns, _)| columns)
    }

    /// That of the first column, once all have been checked.
    pub(crate) fn field<'s>(&self, schema: &'s Schema) -> Result<&'s Field> {
        for &column in self.columns() {
            let field = schema.field(column)?;
            if (field.data_type == DataType::Text && !self.is_computed()) || field.bounds.last() != Some(&Bound::EXACT)
            {
                return Err(Error::invalid(format_args!("column {:?} holds no exact times or numbers", field.name)));
            }
        }
        schema.field(self.column)
    }

    /// Sees to it that the last mention of each of its columns among `columns` gives the exact values.
    pub(crate) fn include(&self, columns: &mut Vec<(usize, Level)>, schema: &Schema) {
        for &own in self.columns() {
            let last = columns.iter().rfind(|&&(column, _)| column == own);
            if !last.is_some_and(|&(_, level)| schema.fields[own].always_exact || level == Level::Finest) {
                columns.push((own, Level::Finest));
            }
        }
    }

    /// The first and the last time of a chunk, if the summary of the first column tells them.
    pub(crate) fn extent(&self, summary: &Summary) -> Option<(Scalar, Scalar)> {
        summary.range.filter(|_| self.correction.is_none() && self.parts.is_none() && summary.fills == 0)
    }

    /// The column that [`Clock::time`] reads, given a chunk's decoded columns by their numbers.
    pub(crate) fn times<'c>(&self, decoded: impl Fn(usize) -> &'c Column) -> Cow<'c, Column> {
        let Some((parts, compute)) = &self.parts else { return Cow::Borrowed(decoded(self.column)) };
        let parts: Vec<&Column> = parts.iter().map(|&part| decoded(part)).collect();
        let mut times = compute(&parts);
        times.resize(parts[0].values.len(), None);
        let missing = Some(times.iter().map(Option::is_none).collect());
        Cow::Owned(Column { missing, ..Column::new(Vec::from_iter(times.into_iter().map(Option::unwrap_or_default))) })
    }

    /// The time of a row of [`Clock::times`], unless it is missing or not finite.
    #[inline]
    pub(crate) fn time(&self, times: &Column, row: usize) -> Option<Scalar> {
        match (&times.values, &self.correction) {
            (Values::I64(stored), Some(true_time)) if !times.is_missing(row) => {
                Some(true_time(stored[row]).to_scalar())
            }
            _ => value_at(times, row),
        }
    }
}

#[inline]
fn value_at(column: &Column, row: usize) -> Option<Scalar> {
    let value = with_numbers!(&column.values, numbers => numbers[row].to_scalar());
    Some(value).filter(|value| !column.is_missing(row) && !matches!(value, Scalar::Float(float) if !float.is_finite()))
}
