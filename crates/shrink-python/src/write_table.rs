//! Columns to a file.

use std::fs::File;
use std::ops::Range;
use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use shrink_format::{Batch, BitVec, Column, Field, Schema, Summary, Text, Tolerance, Values, Writer};

use crate::errors::{Result, invalid, to_python};
use crate::{threads, types};

/// The range of a column is measured on copies of this many rows.
const SUMMARY_ROWS: usize = 1 << 16;

/// A column as Python gives it.
#[derive(FromPyObject)]
pub(crate) struct Given<'py> {
    name: String,
    dtype: String,
    zone: Option<String>,
    /// `None` for a column that is always exact.
    bounds: Option<Vec<String>>,
    /// The bytes of the values. Those of text are `u32` places in `dictionary`.
    memory: PyReadonlyArray1<'py, u8>,
    /// Not 0 in the missing rows.
    missing: Option<PyReadonlyArray1<'py, u8>>,
    dictionary: Vec<String>,
}

/// The same, borrowed so that it can be used without the GIL.
struct Borrowed<'a> {
    field: Field,
    tolerances: Option<Vec<Tolerance>>,
    memory: &'a [u8],
    missing: Option<&'a [u8]>,
    dictionary: &'a [String],
}

impl Given<'_> {
    fn borrow(&self) -> PyResult<Borrowed<'_>> {
        Ok(Borrowed {
            field: Field::exact(&self.name, types::data_type(&self.dtype, self.zone.clone()).map_err(to_python)?),
            tolerances: self.bounds.as_deref().map(types::tolerances).transpose().map_err(to_python)?,
            memory: self.memory.as_slice()?,
            missing: self.missing.as_ref().map(|missing| missing.as_slice()).transpose()?,
            dictionary: &self.dictionary,
        })
    }
}

impl Borrowed<'_> {
    fn rows(&self, rows: Range<usize>) -> Result<Column> {
        let short = || invalid(format_args!("column {:?} is shorter than the frame", self.field.name));
        let mut values = Values::empty(&self.field.data_type);
        let width = values.width() as usize;
        values.resize(rows.len());
        values.as_bytes_mut().copy_from_slice(self.memory.get(rows.start * width..rows.end * width).ok_or_else(short)?);
        if let Values::Text(text) = &mut values {
            let entries = text.ids.iter().map(|&id| self.dictionary.get(id as usize).map_or("", String::as_str));
            *text = entries.collect::<Text>();
        }
        let missing = self.missing.map(|missing| missing.get(rows).ok_or_else(short)).transpose()?;
        let missing = missing.map(|missing| missing.iter().map(|&byte| byte != 0).collect::<BitVec>());
        Ok(Column { missing: missing.filter(|missing| missing.any()), ..Column::new(values) })
    }

    fn bounded_field(&self, rows: usize, base_error: Option<Tolerance>) -> Result<Field> {
        let Some(tolerances) = &self.tolerances else { return Ok(self.field.clone()) };
        let mut summary = Summary::default();
        if tolerances.iter().chain(&base_error).any(|tolerance| matches!(tolerance, Tolerance::Relative(_))) {
            for rows in cut(rows, SUMMARY_ROWS) {
                summary.merge(&Summary::of(&self.rows(rows)?));
            }
        }
        let bounds = tolerances.iter().map(|tolerance| tolerance.resolve(&summary));
        let mut field = Field::bounded(&self.field.name, self.field.data_type.clone(), bounds);
        field.base_error = base_error.map(|tolerance| tolerance.resolve(&summary));
        Ok(field)
    }
}

fn cut(rows: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(step.max(1)).map(move |start| start..rows.min(start + step))
}

/// `path` is an empty file that exists. It is on the disk when this returns.
#[pyfunction]
pub(crate) fn write_table(
    py: Python<'_>,
    path: PathBuf,
    columns: Vec<Given<'_>>,
    rows: usize,
    mode: &str,
    base_error: Option<String>,
    description: &[u8],
) -> PyResult<()> {
    let columns = columns.iter().map(Given::borrow).collect::<PyResult<Vec<_>>>()?;
    let write = || -> Result<()> {
        let base_error = types::tolerance(base_error.as_deref())?;
        let fields = columns.iter().map(|column| column.bounded_field(rows, base_error));
        let mut schema = Schema::new(fields.collect::<Result<_>>()?);
        (schema.mode, schema.source) = (types::mode(mode)?, description.to_vec());
        let chunks = cut(rows, schema.chunk_rows());
        let file = File::create(path)?;
        let mut writer = Writer::new(&file, schema)?;
        for rows in chunks {
            writer.write(Batch::new(columns.iter().map(|column| column.rows(rows.clone())).collect::<Result<_>>()?))?;
        }
        writer.finish()?;
        Ok(file.sync_all()?)
    };
    threads::run(py, write)?.map_err(to_python)
}
