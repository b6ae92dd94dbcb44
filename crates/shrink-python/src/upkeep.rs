//! Changing compressed files: more rows, and fewer layers.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use shrink_ts::Options;

use crate::columns::{Given, Table};
use crate::input::Input;
use crate::inspect::{Described, describe_contents};
use crate::output::Target;
use crate::request::levels;
use crate::settings::Settings;
use crate::source::Source;
use crate::threads;
use crate::words::sentences;

/// The first new row, the row after the last, and what the user should know about how they were read.
type Appended = (u64, u64, Vec<String>);

fn appended(done: shrink_ts::Appended) -> Appended {
    (done.rows.start, done.rows.end, sentences(&done.notices))
}

#[pyfunction]
pub(crate) fn append_file(
    py: Python<'_>,
    path: PathBuf,
    more: Input<'_>,
    settings: Settings<'_>,
) -> PyResult<Appended> {
    let (more, options) = (more.open(py)?, settings.options(py)?);
    threads::run(py, || shrink_ts::append(&path, more, &options).map(appended))
}

#[pyfunction]
pub(crate) fn append_columns(
    py: Python<'_>,
    path: PathBuf,
    columns: Vec<Given<'_>>,
    rows: usize,
    description: Bound<'_, PyDict>,
) -> PyResult<Appended> {
    let (table, schema) = Table::of_frame(&columns, rows, &description)?;
    let batches = |rows| table.batches(rows);
    threads::run(py, || shrink_ts::append_batches(&path, &schema, batches, &Options::default()).map(appended))
}

#[pyfunction]
pub(crate) fn repack(py: Python<'_>, path: PathBuf) -> PyResult<()> {
    threads::run(py, || shrink_ts::repack(&path, &Options::default()))
}

#[pyfunction]
pub(crate) fn trim(py: Python<'_>, source: Source<'_>, output: Target, error: Vec<String>) -> PyResult<Described> {
    source.read(py, |mut file| describe_contents(&file.trim(&levels(&error)?, output.open())?))
}

#[pyfunction]
pub(crate) fn split(
    py: Python<'_>,
    source: Source<'_>,
    base: Target,
    residuals: Target,
    error: Vec<String>,
) -> PyResult<Described> {
    // As everywhere in Python, a column that `error` does not name keeps all its layers.
    let error = [vec!["finest".to_owned()], error].concat();
    source.read(py, |mut file| describe_contents(&file.split(&levels(&error)?, base.open(), residuals.open())?))
}

#[pyfunction]
pub(crate) fn join(py: Python<'_>, base: Source<'_>, residuals: Input<'_>, output: Target) -> PyResult<Described> {
    let residuals = residuals.open(py)?;
    base.read(py, |mut file| describe_contents(&file.join(residuals, output.open())?))
}
