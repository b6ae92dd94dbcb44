//! Arrays. A series of native numbers is coded in place. Any other array goes the way of a `.npy` file, a chunk at a
//! time, so it is stored exactly as the command stores it.

use std::io::Write;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shrink_format::{Element, Layout, Level, Reader, Selection, Values};
use shrink_table::{Export, Format};

use crate::buffers::{Joined, Memory};
use crate::errors::{Result, to_python};
use crate::source::Source;
use crate::threads;
use crate::types::{self, with_vector};

#[derive(FromPyObject)]
pub(crate) struct Settings {
    bounds: Vec<String>,
    base_error: Option<String>,
    mode: String,
    stable: bool,
}

impl Settings {
    fn for_series(&self, layout: Layout) -> Result<shrink_format::Options> {
        let options = shrink_format::Options::default().bounds(types::tolerances(&self.bounds)?);
        let options = options.mode(types::mode(&self.mode)?).stable(self.stable).layout(layout);
        Ok(match types::tolerance(self.base_error.as_deref())? {
            Some(error) => options.base_error(error),
            None => options,
        })
    }

    fn for_table(&self) -> Result<shrink_table::Options> {
        let options = shrink_table::Options::default().bounds(types::tolerances(&self.bounds)?.into_iter().collect());
        let options = options.mode(types::mode(&self.mode)?).stable(self.stable);
        Ok(options.base_error(types::tolerance(self.base_error.as_deref())?))
    }
}

/// Unlike `PyBytes::new`, this raises `MemoryError` if it must.
fn to_bytes<'py>(py: Python<'py>, file: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with_writer(py, file.len(), |writer| Ok(writer.write_all(file)?))
}

/// `values` is flat, in the order of the array's memory.
#[pyfunction]
pub(crate) fn compress_series<'py>(
    values: &Bound<'py, PyAny>,
    dtype: &str,
    shape: Vec<u64>,
    fortran_order: bool,
    settings: Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    fn compress<T: Element + numpy::Element>(
        _like: &[T],
        values: &Bound<'_, PyAny>,
        options: &shrink_format::Options,
    ) -> PyResult<Vec<u8>> {
        let array: PyReadonlyArray1<'_, T> = values.extract()?;
        let numbers = array.as_slice()?;
        threads::run(values.py(), || shrink_format::compress(numbers, options))?
            .map_err(|error| to_python(error.into()))
    }
    let options = settings.for_series(Layout { shape, fortran_order }).map_err(to_python)?;
    let like = Values::empty(&types::data_type(dtype, None).map_err(to_python)?);
    to_bytes(values.py(), &with_vector!(&like, like => compress(like, values, &options))?)
}

#[pyfunction]
pub(crate) fn compress_npy<'py>(
    py: Python<'py>,
    header: &[u8],
    memory: PyReadonlyArray1<'py, u8>,
    settings: Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    let input = Joined::new(header, memory.as_slice()?);
    let (options, mut file) = (settings.for_table().map_err(to_python)?, Memory::default());
    threads::run(py, || shrink_table::compress(input, &mut file, &options))?.map_err(to_python)?;
    to_bytes(py, &file.0)
}

/// The values, the shape and whether it is in Fortran order.
type Series<'py> = (Bound<'py, PyAny>, Vec<u64>, bool);

/// `None` unless the file is an array of native numbers that was stored as one series.
#[pyfunction]
pub(crate) fn decompress_series<'py>(
    py: Python<'py>,
    source: Source<'py>,
    error: Option<&str>,
) -> PyResult<Option<Series<'py>>> {
    fn read<T: Element>(_like: &[T], reader: &mut Reader<'_>, level: Level) -> Result<Values>
    where
        Values: From<Vec<T>>,
    {
        Ok(reader.read_series::<T>(level)?.into())
    }
    let series = source.read(py, |mut reader| {
        let schema = reader.schema();
        let ([field], Some(layout)) = (&schema.fields[..], schema.layout.clone()) else { return Ok(None) };
        // No description, or that of a `.npy` file of little-endian numbers.
        let is_plain = matches!(schema.source[..], [] | [b'N', b'<' | b'|', _, _]);
        let items = layout.shape.iter().try_fold(1_u64, |items, &axis| items.checked_mul(axis));
        if !is_plain || !field.data_type.is_number() || items != reader.rows() {
            return Ok(None);
        }
        let (like, level) = (Values::empty(&field.data_type), types::level(error)?);
        Ok(Some((with_vector!(&like, like => read(like, &mut reader, level))?, layout)))
    })?;
    Ok(series.map(|(values, layout)| (types::into_array(py, values), layout.shape, layout.fortran_order)))
}

/// Any file as the bytes of a `.npy` file, and what that could not carry.
#[pyfunction]
pub(crate) fn decompress_npy<'py>(
    py: Python<'py>,
    source: Source<'py>,
    error: Option<&str>,
) -> PyResult<(Bound<'py, PyArray1<u8>>, Vec<String>)> {
    let (file, notices) = source.read(py, |mut reader| {
        let (selection, mut file) = (Selection::default().level(types::level(error)?), Memory::default());
        let notices =
            shrink_table::decompress(&mut reader, &selection, &Export::default().format(Format::Npy), &mut file)?;
        file.0.shrink_to_fit();
        Ok((file.0, notices))
    })?;
    Ok((file.into_pyarray(py), notices))
}
