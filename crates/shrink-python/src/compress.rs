//! An array, a frame or a user's file to a compressed file.

use std::io::{Cursor, Write};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use shrink_format::{Element, Layout};
use shrink_ts::{Field, File, Output, Schema, Values};

use crate::buffers::Memory;
use crate::columns::{Given, Table};
use crate::errors::{Result, invalid};
use crate::input::Input;
use crate::inspect::{Described, describe_contents};
use crate::output::Target;
use crate::settings::Settings;
use crate::threads::{self, Interruption};
use crate::types::with_vector;
use crate::words::sentences;

#[derive(IntoPyObject)]
pub(crate) struct Compressed<'py> {
    /// Empty if it was written elsewhere.
    file: Bound<'py, PyBytes>,
    info: Described,
    notices: Vec<String>,
    warnings: Vec<String>,
}

/// Unlike `PyBytes::new`, this raises `MemoryError` if it must.
fn to_bytes<'py>(py: Python<'py>, file: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with_writer(py, file.len(), |writer| Ok(writer.write_all(file)?))
}

/// Runs `compress` into the `target`, or else into memory.
fn run<'py>(
    py: Python<'py>,
    target: Option<Target>,
    compress: impl FnOnce(Output<'_>) -> Result<shrink_ts::Compressed> + Send,
) -> PyResult<Compressed<'py>> {
    let interruption = Interruption::current(py);
    let mut file = Memory::default();
    let (info, done) = threads::run(py, || {
        let in_memory = || Output::writer(&mut file).watched(move || interruption.check());
        let done = compress(target.map_or_else(in_memory, Target::open))?;
        Ok((describe_contents(&done.contents)?, done))
    })?;
    let (notices, warnings) = (sentences(&done.notices), sentences(&done.warnings));
    Ok(Compressed { file: to_bytes(py, &file.0)?, info, notices, warnings })
}

fn run_table<'py>(
    py: Python<'py>,
    table: &Table<'_>,
    schema: Schema,
    target: Option<Target>,
    settings: &Settings<'_>,
) -> PyResult<Compressed<'py>> {
    let options = settings.options(py)?;
    run(py, target, |output| shrink_ts::compress_batches(schema, |rows| table.batches(rows), output, &options))
}

/// `series` is an array of native numbers, in the order of its memory.
#[pyfunction]
pub(crate) fn compress_series<'py>(
    py: Python<'py>,
    series: Given<'py>,
    shape: Vec<u64>,
    fortran_order: bool,
    settings: Settings<'_>,
) -> PyResult<Compressed<'py>> {
    fn in_place<T: Element>(_like: &[T], memory: &[u8], layout: Layout) -> Result<Vec<u8>> {
        let values: &[T] = if memory.is_empty() { &[] } else { bytemuck::try_cast_slice(memory).map_err(invalid)? };
        Ok(shrink_format::compress(values, &shrink_format::Options::default().layout(layout))?)
    }
    let series = series.borrow()?;
    let layout = Layout { shape, fortran_order };
    // With nothing to find out first, the values need not be copied a chunk at a time.
    if settings.are_default() && layout.shape.len() < 2 {
        let like = Values::empty(&series.data_type);
        let (file, info) = threads::run(py, || {
            let file = with_vector!(&like, like => in_place(like, series.memory, layout))?;
            let contents = File::open(shrink_ts::Input::reader(Cursor::new(&file)))?.contents()?;
            Ok((file, describe_contents(&contents)?))
        })?;
        return Ok(Compressed { file: to_bytes(py, &file)?, info, notices: Vec::new(), warnings: Vec::new() });
    }
    let rows = series.row_count();
    let mut schema = Schema::new(vec![Field::bounded("", series.data_type.clone(), [])]);
    schema.layout = Some(layout);
    run_table(py, &Table::new(py, vec![series], rows)?, schema, None, &settings)
}

#[pyfunction]
pub(crate) fn compress_columns<'py>(
    py: Python<'py>,
    columns: Vec<Given<'py>>,
    rows: usize,
    description: Bound<'py, PyDict>,
    output: Target,
    settings: Settings<'_>,
) -> PyResult<Compressed<'py>> {
    let (table, schema) = Table::of_frame(&columns, rows, &description)?;
    run_table(py, &table, schema, Some(output), &settings)
}

/// Without an `output`, the file is returned.
#[pyfunction]
pub(crate) fn compress_file<'py>(
    py: Python<'py>,
    input: Input<'py>,
    output: Option<Target>,
    settings: Settings<'_>,
) -> PyResult<Compressed<'py>> {
    let (input, options) = (input.open(py)?, settings.options(py)?);
    run(py, output, |output| shrink_ts::compress(input, output, &options))
}
