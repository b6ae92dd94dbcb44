//! What can be told of a file, and whether it is intact.

use pyo3::prelude::*;
use shrink_ts::{Contents, Scalar};

use crate::errors::{Result, invalid};
use crate::input::Input;
use crate::source::Source;
use crate::types;

/// The JSON of `shrink info`, and NumPy's name for the type of each column.
pub(crate) type Described = (String, Vec<&'static str>);

pub(crate) fn describe_contents(contents: &Contents) -> Result<Described> {
    let dtypes = contents.columns.iter().map(|column| types::type_name(&column.data_type).0);
    Ok((serde_json::to_string(contents).map_err(invalid)?, dtypes.collect()))
}

#[pyfunction]
pub(crate) fn info(py: Python<'_>, source: Source<'_>) -> PyResult<Described> {
    source.read(py, |mut file| describe_contents(&file.contents()?))
}

#[pyfunction]
pub(crate) fn row_count(py: Python<'_>, source: Source<'_>) -> PyResult<u64> {
    source.read(py, |file| {
        file.rows().ok_or_else(|| invalid("the rows of a damaged file cannot be counted from its end"))
    })
}

/// The first row, the row after the last, the origin and the slope of each.
#[pyfunction]
pub(crate) fn segments(py: Python<'_>, source: Source<'_>, column: usize) -> PyResult<Vec<(usize, usize, f64, f64)>> {
    let segments = source.read(py, |mut file| file.with_reader(|reader| reader.segments(column)))?;
    Ok(segments.iter().map(|line| (line.rows.start, line.rows.end, line.origin, line.slope)).collect())
}

/// For each chunk, the least and the greatest value of the first column, if that holds integers.
#[pyfunction]
pub(crate) fn extents(py: Python<'_>, source: Source<'_>) -> PyResult<Vec<Option<(i128, i128)>>> {
    let summaries = source.read(py, |mut file| file.with_reader(|reader| reader.summaries(0)))?;
    let integers = |range| match range {
        Some((Scalar::Integer(least), Scalar::Integer(greatest))) => Some((least, greatest)),
        _ => None,
    };
    Ok(summaries.into_iter().map(|(_, summary)| integers(summary.range).filter(|_| summary.fills == 0)).collect())
}

#[pyfunction]
pub(crate) fn verify(py: Python<'_>, source: Source<'_>) -> PyResult<()> {
    source.read(py, |mut file| file.verify())
}

/// The errors of each column and level, as JSON.
#[pyfunction]
pub(crate) fn compare(py: Python<'_>, source: Source<'_>, original: Input<'_>) -> PyResult<String> {
    let original = original.open(py)?;
    source.read(py, |mut file| serde_json::to_string(&file.compare(original)?).map_err(invalid))
}
