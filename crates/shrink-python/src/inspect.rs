//! What can be told of a file without decoding a layer.

use pyo3::prelude::*;
use shrink_format::{ColumnInfo, Field, LevelInfo, Scalar};

use crate::source::Source;
use crate::types;

#[derive(IntoPyObject)]
pub(crate) struct Info {
    rows: u64,
    chunks: u64,
    bytes: u64,
    mode: &'static str,
    shape: Option<Vec<u64>>,
    columns: Vec<Column>,
}

#[derive(IntoPyObject)]
struct Column {
    name: String,
    dtype: &'static str,
    zone: Option<String>,
    always_exact: bool,
    missing: u64,
    base: Option<Level>,
    layers: Vec<Level>,
    side_bytes: u64,
}

#[derive(IntoPyObject)]
struct Level {
    bound: Option<f64>,
    error: f64,
    bytes: u64,
}

fn column((field, column): (&Field, &ColumnInfo)) -> Column {
    let level = |bound, level: &LevelInfo| Level { bound, error: level.error, bytes: level.bytes };
    let layers = field.bounds.iter().zip(&column.layers).map(|(bound, layer)| level(Some(bound.get()), layer));
    let (mut base, mut layers) = (Some(level(None, &column.base)), layers.collect::<Vec<_>>());
    if let (true, [exact]) = (field.always_exact, &mut layers[..]) {
        // Its base is never read by itself.
        (base, exact.bytes) = (None, exact.bytes + column.base.bytes);
    }
    let (dtype, zone) = types::type_name(&field.data_type);
    Column {
        name: field.name.clone(),
        dtype,
        zone,
        always_exact: field.always_exact,
        missing: column.summary.missing,
        base,
        layers,
        side_bytes: column.side_bytes,
    }
}

#[pyfunction]
pub(crate) fn info(py: Python<'_>, source: Source<'_>) -> PyResult<Info> {
    let info = source.read(py, |mut reader| Ok(reader.info()?))?;
    Ok(Info {
        rows: info.rows,
        chunks: info.chunks,
        bytes: info.bytes,
        mode: info.schema.mode.name(),
        columns: info.schema.fields.iter().zip(&info.columns).map(column).collect(),
        shape: info.schema.layout.map(|layout| layout.shape),
    })
}

/// The first row, the row after the last, the origin and the slope of each.
#[pyfunction]
pub(crate) fn segments(py: Python<'_>, source: Source<'_>, column: usize) -> PyResult<Vec<(usize, usize, f64, f64)>> {
    let segments = source.read(py, |mut reader| Ok(reader.segments(column)?))?;
    Ok(segments.iter().map(|line| (line.rows.start, line.rows.end, line.origin, line.slope)).collect())
}

/// The first row, the row after the last, and the least and greatest value of the first column if that holds integers.
type Chunk = (u64, u64, Option<(i128, i128)>);

#[pyfunction]
pub(crate) fn chunks(py: Python<'_>, source: Source<'_>) -> PyResult<Vec<Chunk>> {
    let summaries = source.read(py, |mut reader| Ok(reader.summaries(0)?))?;
    let integers = |range| match range {
        Some((Scalar::Integer(least), Scalar::Integer(greatest))) => Some((least, greatest)),
        _ => None,
    };
    Ok(summaries.into_iter().map(|(rows, summary)| (rows.start, rows.end, integers(summary.range))).collect())
}
