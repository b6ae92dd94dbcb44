//! A compressed file to an array, or to a user's file.

use std::path::Path;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use shrink_format::{Element, Level, Reader, Selection, Values};
use shrink_table::{Export, Format};

use crate::buffers::Memory;
use crate::errors::{Result, all_in_python_words};
use crate::output::{Output, Target};
use crate::request::{Request, at_levels, levels};
use crate::source::{Source, losses};
use crate::types::{self, with_vector};

/// The values, the shape and whether it is in Fortran order.
type Series<'py> = (Bound<'py, PyAny>, Vec<u64>, bool);

/// `None` unless the file is an array of native numbers that was stored as one series.
#[pyfunction]
pub(crate) fn decompress_series<'py>(
    py: Python<'py>,
    source: Source<'py>,
    error: Vec<String>,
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
        let like = Values::empty(&field.data_type);
        let level = levels(&error, &mut reader)?[0];
        Ok(Some((with_vector!(&like, like => read(like, &mut reader, level))?, layout)))
    })?;
    Ok(series.map(|(values, layout)| (types::into_array(py, values), layout.shape, layout.fortran_order)))
}

/// Any file as the bytes of a `.npy` file, and what that could not carry.
#[pyfunction]
pub(crate) fn decompress_npy<'py>(
    py: Python<'py>,
    source: Source<'py>,
    error: Vec<String>,
) -> PyResult<(Bound<'py, PyArray1<u8>>, Vec<String>)> {
    let (file, notices) = source.read(py, |mut reader| {
        let selection = at_levels(Selection::default(), &error, &mut reader)?;
        let mut file = Memory::default();
        let notices =
            shrink_table::decompress(&mut reader, &selection, &Export::default().format(Format::Npy), &mut file)?;
        file.0.shrink_to_fit();
        Ok((file.0, notices))
    })?;
    Ok((file.into_pyarray(py), all_in_python_words(&notices)))
}

/// Returns what the format could not carry, and what a damaged file has lost. The `names` of the source and of the
/// output may tell the format.
#[pyfunction]
pub(crate) fn decompress_file(
    py: Python<'_>,
    source: Source<'_>,
    output: Target,
    request: Request,
    names: (String, String),
    format: Option<&str>,
    plain: bool,
) -> PyResult<(Vec<String>, Vec<String>)> {
    let mut output = Output::open(py, output, source.path())?;
    source.read(py, |mut reader| {
        let output_name = Path::new(&names.1);
        let format = match format {
            Some(name) => Some(name.parse()?),
            None => Format::asked_by(output_name, Path::new(&names.0))?,
        };
        let is_gzip = output_name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let query = request.query()?;
        let mut export = Export::default().plain(plain).dates(query.dates).gzip(is_gzip);
        if let Some(format) = format {
            export =
                export.convert(if plain && format == Format::Tsv { Format::Text } else { format }, reader.schema());
        }
        let selection = at_levels(query.selection(&mut reader)?, &request.error, &mut reader)?;
        let notices = shrink_table::decompress(&mut reader, &selection, &export, &mut output)?;
        output.commit()?;
        Ok((all_in_python_words(&notices), losses(&reader)))
    })
}
