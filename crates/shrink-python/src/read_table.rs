//! A file's columns, as plain values.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use shrink_format::{DataType, Schema, Values};
use shrink_table::{DateOrder, TimeAxis, for_each_batch, pandas_types, time_axis};

use crate::errors::{Result, all_in_python_words};
use crate::request::{Request, date_order};
use crate::source::{Source, losses};
use crate::types;

/// The name of the column that is added for a time which several columns tell together.
const JOINED_TIME: &str = "timestamp";

/// The name, type and time zone of a column, and the pandas type of what its integers count.
type Heading = (String, &'static str, Option<String>, Option<String>);

/// The columns as [`read_table`] gives them, how many of them are stored, the one that tells the time, the description
/// of the source, and the row at which each chunk ends.
type Description = (Vec<Heading>, usize, Option<usize>, Vec<u8>, Vec<u64>);

/// The time of the rows, if several columns tell it together. It is then offered as one more column.
fn joined_time(schema: &Schema, dates: Option<DateOrder>) -> Result<Option<TimeAxis>> {
    let is_stored = |axis: &TimeAxis| {
        axis.columns().len() == 1 && matches!(schema.fields[axis.column].data_type, DataType::Timestamp { .. })
    };
    Ok(time_axis(schema, dates)?.filter(|axis| !is_stored(axis)))
}

#[pyfunction]
pub(crate) fn describe(py: Python<'_>, source: Source<'_>, dates: Option<&str>) -> PyResult<Description> {
    source.read(py, |reader| {
        let schema = reader.schema();
        let dates = date_order(dates)?;
        let heading = |name: &str, data_type: &DataType, counted| {
            let (dtype, zone) = types::type_name(data_type);
            (name.to_owned(), dtype, zone, counted)
        };
        let fields = schema.fields.iter().zip(pandas_types(schema)?);
        let mut headings: Vec<_> =
            fields.map(|(field, counted)| heading(&field.name, &field.data_type, counted)).collect();
        let mut clock = time_axis(schema, dates)?.map(|axis| axis.column);
        if let Some(axis) = joined_time(schema, dates)? {
            let mut name = JOINED_TIME.to_owned();
            while schema.position(&name).is_some() {
                name.push('_');
            }
            clock = Some(headings.len());
            headings.push(heading(&name, &DataType::Timestamp { unit: axis.unit, zone: axis.zone }, None));
        }
        let chunk_ends = reader.chunk_ranges().unwrap_or_default().iter().map(|rows| rows.end).collect();
        Ok((headings, schema.fields.len(), clock, schema.source.clone(), chunk_ends))
    })
}

/// One column of one chunk: the values, the mask of missing rows, and the dictionary of text.
type Piece<'py> = (Bound<'py, PyAny>, Option<Bound<'py, PyArray1<bool>>>, Vec<String>);

/// The pieces of each column, what the table lacks of the source, and what a damaged file has lost.
type Pieces<'py> = (Vec<Vec<Piece<'py>>>, Vec<String>, Vec<String>);

#[pyfunction]
pub(crate) fn read_table<'py>(py: Python<'py>, source: Source<'py>, request: Request) -> PyResult<Pieces<'py>> {
    let numbers = request.numbers.clone().unwrap_or_default();
    let mut columns = vec![Vec::new(); numbers.len()];
    let (notices, losses) = source.read(py, |mut reader| {
        let dates = request.query()?.dates;
        let width = reader.schema().fields.len();
        let joined = if numbers.contains(&width) { joined_time(reader.schema(), dates)? } else { None };
        let stored: Vec<_> = numbers.iter().copied().filter(|&number| number != width).collect();
        let parts = joined.iter().flat_map(TimeAxis::columns);
        let selection = request.selection(&mut reader)?.columns(stored.iter().copied().chain(parts));
        let notices = for_each_batch(&mut reader, &selection, dates, |batch| {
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
        Ok((all_in_python_words(&notices), losses(&reader)))
    })?;
    let piece = |(mut values, missing): (Values, Option<Vec<bool>>)| {
        let dictionary =
            if let Values::Text(text) = &mut values { std::mem::take(&mut text.dictionary) } else { Vec::new() };
        (types::into_array(py, values), missing.map(|mask| mask.into_pyarray(py)), dictionary)
    };
    Ok((columns.into_iter().map(|pieces| pieces.into_iter().map(piece).collect()).collect(), notices, losses))
}
