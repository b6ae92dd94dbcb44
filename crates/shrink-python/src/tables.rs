//! Columns to a file and back.

use std::fs::File;
use std::io::BufWriter;
use std::ops::Range;
use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use shrink_format::{
    Batch, BitVec, Clock, Column, Field, Scalar, Schema, Selection, Summary, Text, Tolerance, Values, Writer,
};
use shrink_table::{DateOrder, for_each_batch, time_axis};

use crate::errors::{Result, invalid, to_python};
use crate::source::Source;
use crate::{threads, types};

/// A column as Python gives it.
#[derive(FromPyObject)]
pub(crate) struct Given<'py> {
    name: String,
    dtype: String,
    zone: Option<String>,
    /// `None` for a column that is always exact.
    bounds: Option<Vec<String>>,
    /// The bytes of the values. Those of text are `u32` places in `dictionary`.
    memory: PyReadonlyArray1<'py, u8>,
    /// Not 0 in the missing rows.
    missing: Option<PyReadonlyArray1<'py, u8>>,
    dictionary: Vec<String>,
}

/// The same, borrowed so that it can be used without the GIL.
struct Borrowed<'a> {
    field: Field,
    tolerances: Option<Vec<Tolerance>>,
    memory: &'a [u8],
    missing: Option<&'a [u8]>,
    dictionary: &'a [String],
}

impl Given<'_> {
    fn borrow(&self) -> PyResult<Borrowed<'_>> {
        Ok(Borrowed {
            field: Field::exact(&self.name, types::data_type(&self.dtype, self.zone.clone()).map_err(to_python)?),
            tolerances: self.bounds.as_deref().map(types::tolerances).transpose().map_err(to_python)?,
            memory: self.memory.as_slice()?,
            missing: self.missing.as_ref().map(|missing| missing.as_slice()).transpose()?,
            dictionary: &self.dictionary,
        })
    }
}

impl Borrowed<'_> {
    fn rows(&self, rows: Range<usize>) -> Result<Column> {
        let short = || invalid(format_args!("column {:?} is shorter than the frame", self.field.name));
        let mut values = Values::empty(&self.field.data_type);
        let width = values.width() as usize;
        values.resize(rows.len());
        values.as_bytes_mut().copy_from_slice(self.memory.get(rows.start * width..rows.end * width).ok_or_else(short)?);
        if let Values::Text(text) = &mut values {
            let entries = text.ids.iter().map(|&id| self.dictionary.get(id as usize).map_or("", String::as_str));
            *text = entries.collect::<Text>();
        }
        let missing = self.missing.map(|missing| missing.get(rows).ok_or_else(short)).transpose()?;
        let missing = missing.map(|missing| missing.iter().map(|&byte| byte != 0).collect::<BitVec>());
        Ok(Column { missing: missing.filter(|missing| missing.any()), ..Column::new(values) })
    }

    fn bounded_field(&self, rows: usize, base_error: Option<Tolerance>) -> Result<Field> {
        let Some(tolerances) = &self.tolerances else { return Ok(self.field.clone()) };
        let mut summary = Summary::default();
        if tolerances.iter().chain(&base_error).any(|tolerance| matches!(tolerance, Tolerance::Relative(_))) {
            for rows in cut(rows, 1 << 16) {
                summary.merge(&Summary::of(&self.rows(rows)?));
            }
        }
        let bounds = tolerances.iter().map(|tolerance| tolerance.resolve(&summary));
        let mut field = Field::bounded(&self.field.name, self.field.data_type.clone(), bounds);
        field.base_error = base_error.map(|tolerance| tolerance.resolve(&summary));
        Ok(field)
    }
}

fn cut(rows: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(step.max(1)).map(move |start| start..rows.min(start + step))
}

/// `path` is an empty file that exists.
#[pyfunction]
pub(crate) fn write_table(
    py: Python<'_>,
    path: PathBuf,
    columns: Vec<Given<'_>>,
    rows: usize,
    mode: &str,
    base_error: Option<String>,
    description: &[u8],
) -> PyResult<()> {
    let columns = columns.iter().map(Given::borrow).collect::<PyResult<Vec<_>>>()?;
    threads::run(py, || {
        let base_error = types::tolerances(base_error.as_slice())?.pop();
        let fields = columns.iter().map(|column| column.bounded_field(rows, base_error));
        let mut schema = Schema::new(fields.collect::<Result<_>>()?);
        (schema.mode, schema.source) = (types::mode(mode)?, description.to_vec());
        let chunks = cut(rows, schema.chunk_rows());
        let mut writer = Writer::new(BufWriter::new(File::create(path)?), schema)?;
        for rows in chunks {
            writer.write(Batch::new(columns.iter().map(|column| column.rows(rows.clone())).collect::<Result<_>>()?))?;
        }
        Ok(writer.finish().map(drop)?)
    })
}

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
            Some(axis) if axis.column == column && axis.swaps() => {
                Clock::from(column).corrected(move |stored| axis.instant(stored))
            }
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
