//! Opening a file or bytes, and what can be told without decoding a layer.

use std::fs::File;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use shrink_format::{ColumnInfo, Field, LevelInfo, Reader, Scalar};

use crate::errors::Result;
use crate::{threads, types};

#[derive(FromPyObject)]
pub(crate) enum Source<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    Path(PathBuf),
}

impl Source<'_> {
    /// Runs `work` on a reader, without the GIL.
    pub(crate) fn read<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Reader<'_>) -> Result<T> + Send,
    ) -> PyResult<T> {
        match self {
            Self::Bytes(array) => {
                let bytes = array.as_slice()?;
                threads::run(py, || work(Reader::new(Cursor::new(bytes))?))
            }
            Self::Path(path) => threads::run(py, || {
                let file = File::open(path).map_err(|error| naming(path, &error))?;
                // It waits for an append, which rewrites the end of the file. Not every file system has locks.
                let _ = file.lock_shared();
                work(Reader::new(file)?)
            }),
        }
    }
}

fn naming(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot open {path:?}: {error}"))
}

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
}

#[derive(IntoPyObject)]
struct Level {
    bound: Option<f64>,
    error: f64,
    bytes: u64,
}

fn column((field, column): (&Field, &ColumnInfo)) -> Column {
    let level = |bound, level: &LevelInfo| Level { bound, error: level.error, bytes: level.bytes };
    let (dtype, zone) = types::type_name(&field.data_type);
    Column {
        name: field.name.clone(),
        dtype,
        zone,
        always_exact: field.always_exact,
        missing: column.summary.missing,
        base: (!field.always_exact).then(|| level(None, &column.base)),
        layers: field.bounds.iter().zip(&column.layers).map(|(bound, layer)| level(Some(bound.get()), layer)).collect(),
    }
}

#[pyfunction]
pub(crate) fn info(py: Python<'_>, source: Source<'_>) -> PyResult<Info> {
    let info = source.read(py, |mut reader| Ok(reader.info()?))?;
    Ok(Info {
        rows: info.rows,
        chunks: info.chunks,
        bytes: info.bytes,
        mode: types::mode_name(info.schema.mode),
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
