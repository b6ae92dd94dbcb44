//! An array, a frame or a user's file to a compressed file.

use std::io::{Cursor, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shrink_format::{Element, Layout, Reader, Schema, Values};

use crate::columns::{Given, Table};
use crate::errors::{Result, all_in_python_words, invalid, to_python, to_python_naming};
use crate::input::Input;
use crate::inspect::{Described, describe_info};
use crate::output::{Output, Target};
use crate::settings::Settings;
use crate::threads;
use crate::types::with_vector;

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

/// Runs `compress` into `output`, and commits that. Errors bear the `name` of the input.
fn run<'py>(
    py: Python<'py>,
    mut output: Output,
    name: Option<&str>,
    compress: impl FnOnce(&mut Output) -> Result<shrink_table::Compressed> + Send,
) -> PyResult<Compressed<'py>> {
    let work = || -> Result<_> { Ok((compress(&mut output)?, output.commit()?)) };
    let (done, file) = threads::run(py, work)?.map_err(|error| to_python_naming(error, name))?;
    Ok(Compressed {
        file: to_bytes(py, &file)?,
        info: describe_info(&done.info).map_err(to_python)?,
        notices: all_in_python_words(&done.notices),
        warnings: all_in_python_words(&done.warnings),
    })
}

fn run_table<'py>(
    py: Python<'py>,
    table: &Table<'_>,
    describe: impl FnOnce(&mut Schema) -> Result<()> + Send,
    output: Output,
    settings: &Settings,
) -> PyResult<Compressed<'py>> {
    run(py, output, None, |output| {
        let mut schema = Schema::new(table.columns.iter().map(|column| column.field.clone()).collect());
        describe(&mut schema)?;
        let batches = |schema: &Schema| table.batches(schema.chunk_rows());
        shrink_table::compress_batches(schema, batches, output, &settings.options()?)
    })
}

/// `series` is an array of native numbers, in the order of its memory.
#[pyfunction]
pub(crate) fn compress_series<'py>(
    py: Python<'py>,
    series: Given<'py>,
    shape: Vec<u64>,
    fortran_order: bool,
    settings: Settings,
) -> PyResult<Compressed<'py>> {
    fn in_place<T: Element>(_like: &[T], memory: &[u8], layout: Layout) -> Result<Vec<u8>> {
        let values: &[T] = if memory.is_empty() { &[] } else { bytemuck::try_cast_slice(memory).map_err(invalid)? };
        Ok(shrink_format::compress(values, &shrink_format::Options::default().layout(layout))?)
    }
    let series = series.borrow()?;
    let layout = Layout { shape, fortran_order };
    // With nothing to find out first, the values need not be copied a chunk at a time.
    if settings.are_default() && layout.shape.len() < 2 {
        let like = Values::empty(&series.field.data_type);
        let work = || -> Result<_> {
            let file = with_vector!(&like, like => in_place(like, series.memory, layout))?;
            let info = describe_info(&Reader::new(Cursor::new(&file))?.info()?)?;
            Ok((file, info))
        };
        let (file, info) = threads::run(py, work)?.map_err(to_python)?;
        return Ok(Compressed { file: to_bytes(py, &file)?, info, notices: Vec::new(), warnings: Vec::new() });
    }
    let rows = series.row_count();
    let describe = |schema: &mut Schema| {
        schema.layout = Some(layout);
        Ok(())
    };
    run_table(py, &Table::new(py, vec![series], rows)?, describe, Output::memory(py), &settings)
}

#[pyfunction]
pub(crate) fn compress_columns<'py>(
    py: Python<'py>,
    columns: Vec<Given<'py>>,
    rows: usize,
    description: &[u8],
    output: Target,
    settings: Settings,
) -> PyResult<Compressed<'py>> {
    let table = Table::new(py, columns.iter().map(Given::borrow).collect::<PyResult<_>>()?, rows)?;
    let describe = |schema: &mut Schema| {
        schema.source = description.to_vec();
        Ok(())
    };
    run_table(py, &table, describe, Output::open(py, output, None)?, &settings)
}

/// Without an `output`, the file is returned.
#[pyfunction]
pub(crate) fn compress_file<'py>(
    py: Python<'py>,
    input: Input<'py>,
    output: Option<Target>,
    settings: Settings,
) -> PyResult<Compressed<'py>> {
    let contents = input.open(py)?;
    let output = output.map_or_else(|| Ok(Output::memory(py)), |target| Output::open(py, target, input.path()))?;
    run(py, output, input.name().as_deref(), |output| shrink_table::compress(contents, output, &settings.options()?))
}
