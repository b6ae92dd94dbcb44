//! Arrays. A series of native numbers is coded in place. Any other array goes the way of a `.npy` file, a chunk at a
//! time, so it is stored exactly as the command stores it.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shrink_format::{Element, Layout, Level, Reader, Selection, Values};
use shrink_table::{Export, Format};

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
        threads::run(values.py(), || Ok(shrink_format::compress(numbers, options)?))
    }
    let options = || -> Result<_> {
        let options = shrink_format::Options::default().bounds(types::tolerances(&settings.bounds)?);
        let options =
            options.mode(types::mode(&settings.mode)?).stable(settings.stable).layout(Layout { shape, fortran_order });
        Ok(types::tolerances(settings.base_error.as_slice())?
            .into_iter()
            .fold(options, |options, error| options.base_error(error)))
    };
    let (options, like) =
        (options().map_err(to_python)?, Values::empty(&types::data_type(dtype, None).map_err(to_python)?));
    to_bytes(values.py(), &with_vector!(&like, like => compress(like, values, &options))?)
}

#[pyfunction]
pub(crate) fn compress_npy<'py>(
    py: Python<'py>,
    header: &[u8],
    memory: PyReadonlyArray1<'py, u8>,
    settings: Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    let input = Joined { head: header, tail: memory.as_slice()?, position: 0 };
    let file = threads::run(py, || {
        let options = shrink_table::Options::default().mode(types::mode(&settings.mode)?).stable(settings.stable);
        let options = options.base_error(types::tolerances(settings.base_error.as_slice())?.pop());
        let options = options.bounds(types::tolerances(&settings.bounds)?.into_iter().collect());
        let mut file = Memory::default();
        shrink_table::compress(input, &mut file, &options)?;
        Ok(file.0)
    })?;
    to_bytes(py, &file)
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
    let series = source.read(py, |reader| {
        // A series that is too large for the memory is an error, so it needs no limit.
        let mut reader = reader.limit(u64::MAX);
        let schema = reader.schema();
        let ([field], Some(layout)) = (&schema.fields[..], schema.layout.clone()) else { return Ok(None) };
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

/// Fails where writing to a plain vector would abort the interpreter.
#[derive(Default)]
struct Memory(Vec<u8>);

impl Write for Memory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Two slices, read as one file.
struct Joined<'a> {
    head: &'a [u8],
    tail: &'a [u8],
    position: u64,
}

impl Read for Joined<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (part, position) = match self.position.checked_sub(self.head.len() as u64) {
            Some(position) => (self.tail, position),
            None => (self.head, self.position),
        };
        let mut cursor = Cursor::new(part);
        cursor.set_position(position);
        cursor.read(buffer).inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Joined<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => ((self.head.len() + self.tail.len()) as u64).checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
