//! A compressed file to an array, or to a user's file.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use shrink_format::{Element, Reader};
use shrink_table::frame::series_layout;
use shrink_table::typed;
use shrink_ts::{Export, Format, Level, Output, Query, Values};

use crate::buffers::Memory;
use crate::errors::Result;
use crate::output::Target;
use crate::request::{Request, levels};
use crate::source::Source;
use crate::types::{self, with_vector};
use crate::words::sentences;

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
    let series = source.read(py, |mut file| {
        let Some(layout) = series_layout(file.schema()).cloned() else { return Ok(None) };
        // Appending leaves the stored shape as it was.
        if layout.shape.iter().try_fold(1_u64, |items, &axis| items.checked_mul(axis)) != file.rows() {
            return Ok(None);
        }
        let like = Values::empty(&file.schema().fields[0].data_type);
        let choices = levels(&error)?;
        let values = file.with_reader(|reader| {
            let level = typed::levels(reader, &choices)?[0];
            with_vector!(&like, like => read(like, reader, level))
        })?;
        Ok(Some((values, layout)))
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
    let (npy, notices) = source.read(py, |mut file| {
        let mut query = Query::default();
        query.levels = levels(&error)?;
        let mut npy = Memory::default();
        let notices = file.decompress(&query, &Export::default().format(Format::Npy), Output::writer(&mut npy))?;
        npy.0.shrink_to_fit();
        Ok((npy.0, notices))
    })?;
    Ok((npy.into_pyarray(py), sentences(&notices)))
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
    style: (bool, bool),
) -> PyResult<(Vec<String>, Vec<String>)> {
    let [source_name, output_name] =
        [&names.0, &names.1].map(|name| Some(name.as_str()).filter(|name| !name.is_empty()));
    source.read_as(py, source_name, |mut file| {
        let format = format.map(str::parse::<Format>).transpose()?;
        let (plain, escape_formulas) = style;
        let export = Export::default().plain(plain).escape_formulas(escape_formulas);
        let export = format.into_iter().fold(export, Export::format);
        let output = output_name.into_iter().fold(output.open(), Output::named);
        let notices = file.decompress(&request.query()?, &export, output)?;
        Ok((sentences(&notices), file.losses()))
    })
}
