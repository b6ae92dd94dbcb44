//! A file's columns, as plain values.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use shrink_format::{Clock, Field, Scalar, Schema, Selection, Values};
use shrink_table::{DateOrder, for_each_batch, time_axis};

use crate::errors::{Result, invalid};
use crate::source::Source;
use crate::types;

fn date_order(dates: Option<&str>) -> Result<Option<DateOrder>> {
    match dates {
        None => Ok(None),
        Some("day-first") => Ok(Some(DateOrder::DayFirst)),
        Some("month-first") => Ok(Some(DateOrder::MonthFirst)),
        Some(other) => Err(invalid(format_args!("dates must be \"day-first\" or \"month-first\", not {other:?}"))),
    }
}

/// The name, type and time zone of a column.
type Heading = (String, &'static str, Option<String>);

/// The columns as [`read_table`] gives them, the one that tells the time, and the description of the source.
#[pyfunction]
pub(crate) fn describe(
    py: Python<'_>,
    source: Source<'_>,
    dates: Option<&str>,
) -> PyResult<(Vec<Heading>, Option<usize>, Vec<u8>)> {
    source.read(py, |reader| {
        let (schema, dates) = (reader.schema(), date_order(dates)?);
        let heading = |field: &Field| {
            let (dtype, zone) = types::type_name(&field.data_type);
            (field.name.clone(), dtype, zone)
        };
        let clock = time_axis(schema, dates)?.map(|axis| axis.column);
        Ok((schema.fields.iter().map(heading).collect(), clock, schema.source.clone()))
    })
}

#[derive(Clone, Copy, FromPyObject)]
enum Limit {
    Integer(i128),
    Float(f64),
}

impl From<Limit> for Scalar {
    fn from(limit: Limit) -> Self {
        match limit {
            Limit::Integer(integer) => Self::Integer(integer),
            Limit::Float(float) => Self::Float(float),
        }
    }
}

#[derive(FromPyObject)]
pub(crate) struct Request {
    columns: Vec<usize>,
    error: Option<String>,
    rows: (u64, u64),
    /// A column, its least wanted value, and the first that is too great.
    span: Option<(usize, Option<Limit>, Option<Limit>)>,
    dates: Option<String>,
}

impl Request {
    fn selection(&self, schema: &Schema, dates: Option<DateOrder>) -> Result<Selection> {
        let selection = Selection::default().level(types::level(self.error.as_deref())?);
        let selection = selection.columns(self.columns.iter().copied()).rows(self.rows.0..self.rows.1);
        let Some((column, from, to)) = self.span else { return Ok(selection) };
        let clock = match time_axis(schema, dates)? {
            Some(axis) if axis.column == column => axis.clock(),
            _ => Clock::from(column),
        };
        Ok(selection.between(clock, from.map(Scalar::from), to.map(Scalar::from)))
    }
}

/// One column of one chunk: the values, the mask of missing rows, and the dictionary of text.
type Piece<'py> = (Bound<'py, PyAny>, Option<Bound<'py, PyArray1<bool>>>, Vec<String>);

/// The pieces of each column, and what the table lacks of the source.
#[pyfunction]
pub(crate) fn read_table<'py>(
    py: Python<'py>,
    source: Source<'py>,
    request: Request,
) -> PyResult<(Vec<Vec<Piece<'py>>>, Vec<String>)> {
    let mut columns = vec![Vec::new(); request.columns.len()];
    let notices = source.read(py, |mut reader| {
        let dates = date_order(request.dates.as_deref())?;
        let selection = request.selection(reader.schema(), dates)?;
        for_each_batch(&mut reader, &selection, dates, |batch| {
            for (pieces, column) in columns.iter_mut().zip(std::mem::take(&mut batch.columns)) {
                pieces.push((column.values, column.missing.map(|mask| mask.iter().by_vals().collect::<Vec<_>>())));
            }
            Ok(())
        })
    })?;
    let piece = |(mut values, missing): (Values, Option<Vec<bool>>)| {
        let dictionary =
            if let Values::Text(text) = &mut values { std::mem::take(&mut text.dictionary) } else { Vec::new() };
        (types::into_array(py, values), missing.map(|mask| mask.into_pyarray(py)), dictionary)
    };
    Ok((columns.into_iter().map(|pieces| pieces.into_iter().map(piece).collect()).collect(), notices))
}
