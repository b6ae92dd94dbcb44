use crate::error::check_limit;
use crate::{BitVec, Error, Field, Result, Schema, Values};

/// The caller's own data about a column or a batch, such as how cells were spelled. It is kept exactly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    /// Runs of integers, of any length.
    pub streams: Vec<Vec<i64>>,
    /// Anything else.
    pub bytes: Vec<u8>,
}

impl Notes {
    /// Whether there is nothing to store.
    pub fn is_empty(&self) -> bool {
        self.streams.is_empty() && self.bytes.is_empty()
    }
}

/// One column of a [`Batch`].
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// One for each row. Those of missing rows are ignored, and are read as NaN or 0.
    pub values: Values,
    /// One bit for each row, set where it is missing.
    pub missing: Option<BitVec>,
    /// Data about this column.
    pub notes: Notes,
}

impl Column {
    /// A column with no missing rows and no notes.
    pub fn new(values: impl Into<Values>) -> Self {
        Self { values: values.into(), missing: None, notes: Notes::default() }
    }

    pub(crate) fn has_unknown_text(&self) -> bool {
        let Values::Text(text) = &self.values else { return false };
        let is_missing = |row: usize| self.missing.as_ref().is_some_and(|mask| mask[row]);
        (0..text.ids.len()).any(|row| text.get(row).is_none() && !is_missing(row))
    }

    fn check(&self, field: &Field, rows: usize) -> Result<()> {
        let fault = if !self.values.holds(&field.data_type) {
            "its values are not of the schema's type"
        } else if self.values.len() != rows {
            "it is not as long as the first column"
        } else if self.missing.as_ref().is_some_and(|mask| mask.len() != rows) {
            "its mask of missing rows is not as long as its values"
        } else if self.has_unknown_text() {
            "an id is not in its dictionary"
        } else {
            return Ok(());
        };
        Err(Error::invalid(format_args!("column {:?}: {fault}", field.name)))
    }
}

/// The rows of one chunk.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Batch {
    /// All of the same length.
    pub columns: Vec<Column>,
    /// Data about these rows that belongs to no column.
    pub notes: Notes,
}

impl Batch {
    /// A batch with no notes of its own.
    pub fn new(columns: Vec<Column>) -> Self {
        Self { columns, notes: Notes::default() }
    }

    /// The length of the columns.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    pub(crate) fn check(&self, schema: &Schema) -> Result<()> {
        let (found, expected) = (self.columns.len(), schema.fields.len());
        if found != expected {
            return Err(Error::invalid(format_args!("the batch has {found} columns, and the schema {expected}")));
        }
        check_limit("rows in a chunk", self.rows() as u64, schema.chunk_rows() as u64)?;
        self.columns.iter().zip(&schema.fields).try_for_each(|(column, field)| column.check(field, self.rows()))
    }
}
