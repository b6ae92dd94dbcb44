//! Changing compressed files: more rows, and fewer layers.

use std::fs::File;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use shrink_format::Reader;

use crate::columns::{Given, Table};
use crate::errors::{Result, all_in_python_words, to_python_naming};
use crate::input::Input;
use crate::inspect::{Described, describe_info};
use crate::output::{Output, Target};
use crate::request::levels;
use crate::settings::Settings;
use crate::source::Source;
use crate::threads;

/// The first new row, the row after the last, and what the user should know about how they were read.
type Appended = (u64, u64, Vec<String>);

fn change<T: Send>(py: Python<'_>, path: &Path, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    threads::run(py, work)?.map_err(|error| to_python_naming(error, Some(&path.to_string_lossy())))
}

fn appended(done: shrink_table::Appended) -> Appended {
    (done.rows.start, done.rows.end, all_in_python_words(&done.notices))
}

#[pyfunction]
pub(crate) fn append_file(py: Python<'_>, path: PathBuf, more: Input<'_>, settings: Settings) -> PyResult<Appended> {
    let more = more.open(py)?;
    change(py, &path, || shrink_table::append(&path, more, &settings.options()?).map(appended))
}

/// The `columns` have the file's types and order.
#[pyfunction]
pub(crate) fn append_columns(
    py: Python<'_>,
    path: PathBuf,
    columns: Vec<Given<'_>>,
    rows: usize,
) -> PyResult<Appended> {
    let table = Table::new(py, columns.iter().map(Given::borrow).collect::<PyResult<_>>()?, rows)?;
    change(py, &path, || {
        let chunk_rows = Reader::from_stream(File::open(&path)?)?.schema().chunk_rows();
        shrink_table::append_batches(&path, table.batches(chunk_rows)).map(appended)
    })
}

#[pyfunction]
pub(crate) fn repack(py: Python<'_>, path: PathBuf) -> PyResult<()> {
    change(py, &path, || shrink_table::repack(&path))
}

#[pyfunction]
pub(crate) fn trim(py: Python<'_>, source: Source<'_>, output: Target, error: Vec<String>) -> PyResult<Described> {
    let mut output = Output::open(py, output, source.path())?;
    source.read(py, |mut reader| {
        let levels = levels(&error, &mut reader)?;
        let info = reader.trim_at(&levels, &mut output)?;
        output.commit()?;
        describe_info(&info)
    })
}

#[pyfunction]
pub(crate) fn split(
    py: Python<'_>,
    source: Source<'_>,
    base: Target,
    residuals: Target,
    error: Vec<String>,
) -> PyResult<Described> {
    let mut base = Output::open(py, base, source.path())?;
    let mut residuals = Output::open(py, residuals, source.path())?;
    source.read(py, |mut reader| {
        let levels = levels(&error, &mut reader)?;
        let info = reader.split_at(&levels, &mut base, &mut residuals)?;
        // The base comes last, so that it never stands without its residuals.
        base.sync()?;
        residuals.commit()?;
        base.commit()?;
        describe_info(&info)
    })
}

#[pyfunction]
pub(crate) fn join(py: Python<'_>, base: Source<'_>, residuals: Input<'_>, output: Target) -> PyResult<Described> {
    let residuals = residuals.open(py)?;
    let mut output = Output::open(py, output, base.path())?;
    base.read(py, |mut reader| {
        let info = reader.join(residuals, &mut output)?;
        output.commit()?;
        describe_info(&info)
    })
}
