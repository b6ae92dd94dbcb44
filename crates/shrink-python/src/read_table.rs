//! A file's columns, as plain values.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use shrink_table::TimeAxis;
use shrink_table::frame::Outline;
use shrink_ts::{Batch, Cause, DateOrder, File, Message, Query, Values};

use crate::errors::Result;
use crate::frames::{from_frame, from_note};
use crate::request::{Request, date_order};
use crate::source::Source;
use crate::types;
use crate::words::sentences;

/// The name, type and time zone of a column, its note, and the categories of a Parquet source's dictionary.
type Heading<'py> = (String, &'static str, Option<String>, Bound<'py, PyDict>, Vec<String>);

/// The library's [`Outline`].
#[derive(IntoPyObject)]
pub(crate) struct Description<'py> {
    /// The columns as [`read_table`] gives them.
    headings: Vec<Heading<'py>>,
    /// How many of them are stored.
    width: usize,
    index: Vec<usize>,
    has_time: bool,
    has_timestamps: bool,
    frame: Option<Bound<'py, PyDict>>,
    parquet: Option<Vec<u8>>,
    /// The row at which each chunk ends.
    chunk_ends: Vec<u64>,
}

fn outline(file: &mut File<'_>, dates: Option<DateOrder>) -> Result<Outline> {
    file.with_reader(|reader| Outline::of(reader, dates))
}

#[pyfunction]
pub(crate) fn describe<'py>(py: Python<'py>, source: Source<'py>, dates: Option<&str>) -> PyResult<Description<'py>> {
    let (outline, width, chunks) = source.read(py, |mut file| {
        let chunks = file.with_reader(|reader| Result::<_>::Ok(reader.chunk_ranges().unwrap_or_default()))?;
        Ok((outline(&mut file, date_order(dates)?)?, file.schema().fields.len(), chunks))
    })?;
    let mut headings = Vec::new();
    for heading in outline.headings {
        let (dtype, zone) = types::type_name(&heading.data_type);
        headings.push((heading.name, dtype, zone, from_note(py, &heading.note)?, heading.dictionary));
    }
    Ok(Description {
        headings,
        width,
        index: outline.index,
        has_time: outline.has_time,
        has_timestamps: outline.has_timestamps,
        frame: outline.frame.map(|frame| from_frame(py, &frame)).transpose()?,
        parquet: outline.parquet,
        chunk_ends: chunks.iter().map(|rows| rows.end).collect(),
    })
}

/// One column of one chunk: the values, the mask of missing rows, and the dictionary of text.
type Piece<'py> = (Bound<'py, PyAny>, Option<Bound<'py, PyArray1<bool>>>, Vec<String>);

/// The pieces of each column, what the table lacks of the source, and what a damaged file has lost.
type Pieces<'py> = (Vec<Vec<Piece<'py>>>, Vec<String>, Vec<String>);

#[pyfunction]
pub(crate) fn read_table<'py>(py: Python<'py>, source: Source<'py>, request: Request) -> PyResult<Pieces<'py>> {
    let mut columns = Vec::new();
    let (notices, losses) = source.read(py, |mut file| {
        let mut query = request.query()?;
        let numbers = query.column_numbers.take().unwrap_or_default();
        columns.resize(numbers.len(), Vec::new());
        let width = file.schema().fields.len();
        let joined = if numbers.contains(&width) { outline(&mut file, query.dates)?.joined_time } else { None };
        let stored: Vec<_> = numbers.iter().copied().filter(|&number| number != width).collect();
        query.column_numbers = Some(stored.iter().copied().chain(joined.iter().flat_map(TimeAxis::columns)).collect());
        let notices = for_each_batch(&mut file, query, |batch| {
            let times = joined.as_ref().map(|axis| axis.times(&batch.columns[stored.len()..]));
            let mut decoded = std::mem::take(&mut batch.columns).into_iter();
            for (pieces, &number) in columns.iter_mut().zip(&numbers) {
                let column = if number == width { times.clone() } else { decoded.next() };
                pieces.extend(column.map(|column| {
                    (column.values, column.missing.map(|mask| mask.iter().by_vals().collect::<Vec<_>>()))
                }));
            }
            Ok(())
        })?;
        Ok((sentences(&notices), file.losses()))
    })?;
    let piece = |(mut values, missing): (Values, Option<Vec<bool>>)| {
        let dictionary =
            if let Values::Text(text) = &mut values { std::mem::take(&mut text.dictionary) } else { Vec::new() };
        (types::into_array(py, values), missing.map(|mask| mask.into_pyarray(py)), dictionary)
    };
    Ok((columns.into_iter().map(|pieces| pieces.into_iter().map(piece).collect()).collect(), notices, losses))
}

/// As in a slice, there are no rows if the start is after the end.
fn for_each_batch(
    file: &mut File<'_>,
    mut query: Query,
    mut visit: impl FnMut(&mut Batch) -> Result<()>,
) -> Result<Vec<Message>> {
    file.for_each_batch(&query, &mut visit).or_else(|error| {
        if error.cause() != Cause::BadSetting {
            return Err(error);
        }
        std::mem::swap(&mut query.from, &mut query.to);
        query.rows = Some(0..0);
        file.for_each_batch(&query, visit).map_err(|_| error)
    })
}
