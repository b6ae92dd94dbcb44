//! Recognising an input, and reading it in batches.

use shrink_format::{Batch, Field, Schema, Summary};

use crate::input::Input;
use crate::{Error, Format, Options, Result, npy, text_form};

/// One pass over the rows of an input.
pub(crate) trait Batches {
    /// The next chunk, which may reuse the memory of `spare`.
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>>;

    /// What the user should know about the rows so far.
    fn notices(&self) -> Vec<String> {
        Vec::new()
    }
}

/// What an input holds.
pub(crate) struct Table {
    /// Lossless. The columns that bounds leave alone unless they name them are always exact.
    pub(crate) schema: Schema,
}

impl Table {
    pub(crate) fn survey(input: &mut Input<'_>, options: &Options) -> Result<Self> {
        let is_npy = input.start(npy::MAGIC.len())? == npy::MAGIC;
        let schema = if is_npy { npy::survey(input.open()?)? } else { text_form::survey(input, options)? };
        Ok(Self { schema })
    }

    /// Reads from the start, with the chunk size and the bounds of `schema`, which has this table's columns.
    pub(crate) fn batches<'a>(&self, input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
        Ok(match Format::of(&self.schema)? {
            Format::Npy => Box::new(npy::Rows::new(input.open()?, schema.chunk_rows())?),
            _ => text_form::batches(input, schema)?,
        })
    }

    /// Measures each column, for relative bounds.
    pub(crate) fn summaries(&self, input: &mut Input<'_>) -> Result<Vec<Summary>> {
        let columns = self.schema.fields.len();
        if self.schema.layout.as_ref().is_some_and(|layout| matches!(layout.shape[..], [_, n] if n > columns as u64)) {
            let fault = "this array is stored as one series, so its columns have no ranges: give an absolute bound";
            return Err(Error::Options(fault.to_owned()));
        }
        let (mut summaries, mut spare) = (vec![Summary::default(); columns], None);
        let mut batches = self.batches(input, &self.schema)?;
        while let Some(batch) = batches.next(spare)? {
            summaries.iter_mut().zip(&batch.columns).for_each(|(summary, column)| summary.merge(&Summary::of(column)));
            spare = Some(batch);
        }
        Ok(summaries)
    }
}

/// Refuses an input whose columns are not those of a stored file.
pub(crate) fn check_columns(found: &Schema, stored: &Schema) -> Result<()> {
    let describe = |schema: &Schema| -> Vec<_> {
        schema.fields.iter().map(|Field { name, data_type, .. }| format!("{name:?} ({data_type:?})")).collect()
    };
    let (found, stored) = (describe(found), describe(stored));
    if found == stored {
        return Ok(());
    }
    Err(Error::input(format_args!("it has the columns {}, not {}", found.join(", "), stored.join(", "))))
}
