use std::collections::HashMap;

use crate::error::check_limit;
use crate::{BitVec, Error, Field, Result, Schema, Text, Values};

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

    /// Whether `row` is marked as missing.
    #[inline]
    pub fn is_missing(&self, row: usize) -> bool {
        self.missing.as_ref().is_some_and(|mask| mask.get(row).is_some_and(|bit| *bit))
    }

    /// The rows of `pieces`, of which there is at least one.
    fn concat(pieces: &[&Self]) -> Self {
        let rows = || pieces.iter().flat_map(|&piece| (0..piece.values.len()).map(move |row| (piece, row)));
        let values = if let Values::Text(_) = pieces[0].values {
            let (mut joined, mut known) = (Text::default(), HashMap::new());
            for piece in pieces {
                let Values::Text(text) = &piece.values else { continue };
                let new_id = |entry| {
                    *known.entry(entry).or_insert_with(|| {
                        joined.dictionary.push(String::clone(entry));
                        joined.dictionary.len() as u32 - 1
                    })
                };
                let new_ids: Vec<u32> = text.dictionary.iter().map(new_id).collect();
                joined.ids.extend(text.ids.iter().map(|&id| new_ids.get(id as usize).copied().unwrap_or(u32::MAX)));
            }
            joined.into()
        } else {
            let mut joined = pieces[0].values.clone();
            for piece in &pieces[1..] {
                let filled = joined.as_bytes().len();
                joined.resize(joined.len() + piece.values.len());
                joined.as_bytes_mut()[filled..].copy_from_slice(piece.values.as_bytes());
            }
            joined
        };
        let has_mask = pieces.iter().any(|piece| piece.missing.is_some());
        Self {
            missing: has_mask.then(|| rows().map(|(piece, row)| piece.is_missing(row)).collect()),
            ..Self::new(values)
        }
    }

    pub(crate) fn has_unknown_text(&self) -> bool {
        let Values::Text(text) = &self.values else { return false };
        (0..text.ids.len()).any(|row| text.get(row).is_none() && !self.is_missing(row))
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

    /// The rows of `batches`, which have the same columns, one after another and without notes.
    pub fn concat(batches: &[Self]) -> Result<Self> {
        let types =
            |batch: &Self| batch.columns.iter().map(|it| std::mem::discriminant(&it.values)).collect::<Vec<_>>();
        let first = batches.first().map(types).unwrap_or_default();
        if batches.iter().any(|batch| types(batch) != first) {
            return Err(Error::invalid("the batches do not have the same columns"));
        }
        let join = |at: usize| Column::concat(&batches.iter().map(|batch| &batch.columns[at]).collect::<Vec<_>>());
        Ok(Self::new((0..first.len()).map(join).collect()))
    }

    /// The size of the dictionaries and of the notes' bytes.
    pub(crate) fn text_bytes(&self) -> usize {
        let of_column = |column: &Column| match &column.values {
            Values::Text(text) => column.notes.bytes.len() + text.dictionary.iter().map(String::len).sum::<usize>(),
            _ => column.notes.bytes.len(),
        };
        self.notes.bytes.len() + self.columns.iter().map(of_column).sum::<usize>()
    }

    /// Checks that a [`Writer`](crate::Writer) of this `schema` would take it.
    ///
    /// # Errors
    ///
    /// If it has other columns or too many rows, or its columns differ in length.
    pub fn check(&self, schema: &Schema) -> Result<()> {
        let (found, expected) = (self.columns.len(), schema.fields.len());
        if found != expected {
            return Err(Error::invalid(format_args!("the batch has {found} columns, and the schema {expected}")));
        }
        check_limit("rows in a chunk", self.rows() as u64, schema.chunk_rows() as u64)?;
        self.columns.iter().zip(&schema.fields).try_for_each(|(column, field)| column.check(field, self.rows()))
    }
}
