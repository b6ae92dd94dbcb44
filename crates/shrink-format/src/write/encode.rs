//! One batch to a directory and its blocks.

use shrink_residual::{Encoded, Series};

use crate::layout::directory::{ColumnEntry, Directory, Extent, LevelEntry};
use crate::layout::side;
use crate::model::values::with_numbers;
use crate::{Batch, BitSlice, Element, Error, Field, Notes, Result, Schema, Summary, Values};

pub(crate) struct EncodedChunk {
    pub(crate) directory: Directory,
    /// In the order of [`Directory::blocks`].
    pub(crate) blocks: Vec<Vec<u8>>,
}

impl EncodedChunk {
    fn new(rows: usize) -> Self {
        let directory = Directory { first_row: 0, rows: rows as u64, columns: Vec::new(), notes: None };
        Self { directory, blocks: Vec::new() }
    }

    fn add_block(&mut self, codec: u8, block: Vec<u8>) -> Extent {
        let extent = Extent::of(codec, &block);
        self.blocks.push(block);
        extent
    }

    fn add_levels(&mut self, encoded: Encoded, summary: Summary) -> ColumnEntry {
        let levels = [encoded.base].into_iter().chain(encoded.layers);
        let levels =
            levels.map(|block| LevelEntry { error: block.error, extent: self.add_block(block.codec, block.bytes) });
        ColumnEntry { summary, flags: 0, levels: levels.collect(), dictionary: None, notes: None }
    }

    fn add_notes(&mut self, notes: &Notes, schema: &Schema) -> Result<Option<Extent>> {
        if notes.is_empty() {
            return Ok(None);
        }
        Ok(Some(self.add_block(side::CODEC, side::encode_notes(notes, schema)?)))
    }
}

pub(crate) fn encode_batch(batch: &Batch, schema: &Schema) -> Result<EncodedChunk> {
    let mut chunk = EncodedChunk::new(batch.rows());
    for (column, field) in batch.columns.iter().zip(&schema.fields) {
        let missing = column.missing.as_deref();
        let encoded = with_numbers!(&column.values, values => encode_numbers(values, missing, field, schema))?;
        let mut entry = chunk.add_levels(encoded, Summary::of(column));
        if let Values::Text(text) = &column.values {
            entry.dictionary = Some(chunk.add_block(side::CODEC, side::encode_dictionary(text, schema.mode)?));
        }
        entry.notes = chunk.add_notes(&column.notes, schema)?;
        chunk.directory.columns.push(entry);
    }
    chunk.directory.notes = chunk.add_notes(&batch.notes, schema)?;
    Ok(chunk)
}

/// What [`encode_batch`] gives for a lone column, without the copy into a batch.
pub(crate) fn encode_slice<T: Element>(values: &[T], schema: &Schema) -> Result<EncodedChunk> {
    let mut chunk = EncodedChunk::new(values.len());
    let encoded = encode_numbers(values, None, &schema.fields[0], schema)?;
    let entry = chunk.add_levels(encoded, Summary::of_numbers(values, None));
    chunk.directory.columns.push(entry);
    Ok(chunk)
}

fn encode_numbers<T: Element>(
    values: &[T],
    missing: Option<&BitSlice>,
    field: &Field,
    schema: &Schema,
) -> Result<Encoded> {
    let series = Series::new(values);
    let series = missing.map_or(series, |mask| series.missing(mask));
    shrink_residual::encode(series, &field.bounds, &schema.codec_options(field)).map_err(Error::invalid)
}
