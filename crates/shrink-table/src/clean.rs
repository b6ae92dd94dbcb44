//! The chosen rows of any file as a typed table, for conversion.

use std::collections::HashSet;

use shrink_format::{Batch, Field, Reader, Schema, Selection};

use crate::text::Plain;
use crate::{Error, Export, Result};

/// A selection as a typed table, whatever the source was: the one that plain text would show.
pub struct Clean {
    selection: Selection,
    plain: Plain,
}

impl Clean {
    /// Of `export`, only what says how to read dates counts.
    pub fn new(schema: &Schema, selection: &Selection, export: &Export) -> Result<Self> {
        let plain = Plain::new(schema, &selection.chosen(schema)?, export)?;
        if plain.fields().is_empty() {
            return Err(Error::Options("there is no column to write".to_owned()));
        }
        Ok(Self { selection: selection.clone(), plain })
    }

    /// The columns, of which there is at least one.
    pub fn fields(&self) -> &[Field] {
        self.plain.fields()
    }

    /// The names of the columns, made distinct and not empty, as NumPy and most readers of Parquet need them.
    pub(crate) fn distinct_names(&self) -> Vec<String> {
        let mut taken = HashSet::new();
        let name = |(at, field): (usize, &Field)| {
            let mut name = if field.name.is_empty() { at.to_string() } else { field.name.clone() };
            while !taken.insert(name.clone()) {
                name = format!("{name}_{at}");
            }
            name
        };
        self.fields().iter().enumerate().map(name).collect()
    }

    /// Hands over each batch that has rows, and returns what the table lacks of the source.
    pub fn for_each(
        mut self,
        reader: &mut Reader<'_>,
        mut take: impl FnMut(&mut Batch) -> Result<()>,
    ) -> Result<Vec<String>> {
        let mut parts = reader.read(&self.selection)?;
        while let Some(part) = parts.next() {
            let mut batch = self.plain.batch(part?)?;
            if batch.rows() > 0 {
                take(&mut batch)?;
            }
            parts.recycle(batch);
        }
        Ok(self.plain.notices())
    }
}
