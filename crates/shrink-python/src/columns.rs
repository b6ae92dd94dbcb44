//! Columns in Python's memory to batches.

use std::collections::HashSet;
use std::ops::Range;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use shrink_format::{Batch, BitVec, Column, DataType, Schema, Text, Values};

use crate::errors::{Result, invalid, to_python};
use crate::frames::to_frame;
use crate::threads::Interruption;
use crate::types;

/// A chunk with more text would be over what a reader decodes by default.
const MAX_CHUNK_TEXT: usize = 1 << 26;

/// A column as Python gives it.
#[derive(FromPyObject)]
pub(crate) struct Given<'py> {
    name: String,
    dtype: String,
    zone: Option<String>,
    /// The bytes of the values. Those of text are `u32` places in `dictionary`.
    memory: PyReadonlyArray1<'py, u8>,
    /// Not 0 in the missing rows.
    missing: Option<PyReadonlyArray1<'py, u8>>,
    dictionary: Option<Vec<String>>,
}

/// The same, borrowed so that it can be used without the GIL.
pub(crate) struct Borrowed<'a> {
    name: &'a str,
    pub(crate) data_type: DataType,
    pub(crate) memory: &'a [u8],
    missing: Option<&'a [u8]>,
    dictionary: &'a [String],
}

impl Given<'_> {
    pub(crate) fn borrow(&self) -> PyResult<Borrowed<'_>> {
        let data_type = types::data_type(&self.dtype, self.zone.clone()).map_err(to_python)?;
        Ok(Borrowed {
            name: &self.name,
            data_type,
            memory: self.memory.as_slice()?,
            missing: self.missing.as_ref().map(|missing| missing.as_slice()).transpose()?,
            dictionary: self.dictionary.as_deref().unwrap_or_default(),
        })
    }
}

impl Borrowed<'_> {
    pub(crate) fn row_count(&self) -> usize {
        self.memory.len() / Values::empty(&self.data_type).width() as usize
    }

    /// The numbers of these rows, or the places of their text.
    fn raw(&self, rows: &Range<usize>) -> Values {
        let mut values = Values::empty(&self.data_type);
        let width = values.width() as usize;
        values.resize(rows.len());
        values.as_bytes_mut().copy_from_slice(&self.memory[rows.start * width..rows.end * width]);
        values
    }

    fn entry(&self, id: u32) -> &str {
        self.dictionary.get(id as usize).map_or("", String::as_str)
    }

    /// The size of the distinct texts in these rows.
    fn text_bytes(&self, rows: &Range<usize>) -> usize {
        let Some(Values::Text(text)) = (!self.dictionary.is_empty()).then(|| self.raw(rows)) else { return 0 };
        HashSet::<u32>::from_iter(text.ids).into_iter().map(|id| self.entry(id).len()).sum()
    }

    fn rows(&self, rows: &Range<usize>) -> Column {
        let mut values = self.raw(rows);
        if let Values::Text(text) = &mut values {
            *text = text.ids.iter().map(|&id| self.entry(id)).collect::<Text>();
        }
        let missing =
            self.missing.map(|missing| missing[rows.clone()].iter().map(|&byte| byte != 0).collect::<BitVec>());
        Column { missing: missing.filter(|missing| missing.any()), ..Column::new(values) }
    }
}

pub(crate) struct Table<'a> {
    columns: Vec<Borrowed<'a>>,
    rows: usize,
    /// Whether all the text together is more than a chunk takes.
    has_much_text: bool,
    interruption: Interruption,
}

impl<'a> Table<'a> {
    pub(crate) fn new(py: Python<'_>, columns: Vec<Borrowed<'a>>, rows: usize) -> PyResult<Self> {
        let is_uneven = |column: &&Borrowed<'_>| {
            column.row_count() != rows || column.missing.is_some_and(|missing| missing.len() != rows)
        };
        if let Some(column) = columns.iter().find(is_uneven) {
            return Err(to_python(invalid(format_args!("column {:?} is not as long as the frame", column.name))));
        }
        let text_bytes: usize = columns.iter().flat_map(|column| column.dictionary).map(String::len).sum();
        Ok(Self { columns, rows, has_much_text: text_bytes > MAX_CHUNK_TEXT, interruption: Interruption::current(py) })
    }

    /// The columns of a frame that has this `description`, and their schema.
    pub(crate) fn of_frame(
        columns: &'a [Given<'_>],
        rows: usize,
        description: &Bound<'_, PyDict>,
    ) -> PyResult<(Self, Schema)> {
        let table = Self::new(description.py(), columns.iter().map(Given::borrow).collect::<PyResult<_>>()?, rows)?;
        let headings = table.columns.iter().map(|column| (column.name.to_owned(), column.data_type.clone()));
        let schema = to_frame(description)?.schema(headings).map_err(|error| to_python(error.into()))?;
        Ok((table, schema))
    }

    /// All rows, in batches of `chunk_rows` or, where they have much text, of fewer.
    pub(crate) fn batches(&self, chunk_rows: usize) -> impl Iterator<Item = Result<Batch>> + use<'_, 'a> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let mut rows = start..self.rows.min(start + chunk_rows);
            while self.has_much_text
                && rows.len() > 1
                && self.columns.iter().map(|column| column.text_bytes(&rows)).sum::<usize>() > MAX_CHUNK_TEXT
            {
                rows.end -= rows.len() / 2;
            }
            start = rows.end;
            (!rows.is_empty()).then(|| {
                self.interruption.check()?;
                Ok(Batch::new(self.columns.iter().map(|column| column.rows(&rows)).collect()))
            })
        })
    }
}
