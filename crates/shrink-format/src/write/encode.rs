//! One batch to a directory and its blocks.

use std::collections::BTreeMap;

use shrink_residual::{BlockRef, Encoded, Series, decode_guided};

use super::similar::Finder;
use crate::layout::directory::{ColumnEntry, Directory, Extent, LevelEntry};
use crate::layout::guide::Guide;
use crate::layout::side;
use crate::model::values::with_numbers;
use crate::{Batch, BitSlice, Bound, Element, Error, Field, Mode, Notes, Result, Schema, Summary, Values};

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
        ColumnEntry { summary, flags: 0, guide: None, levels: levels.collect(), dictionary: None, notes: None }
    }

    fn add_notes(&mut self, notes: &Notes, schema: &Schema) -> Result<Option<Extent>> {
        if notes.is_empty() {
            return Ok(None);
        }
        Ok(Some(self.add_block(side::CODEC, side::encode_notes(notes, schema.mode)?)))
    }
}

/// The columns that have been encoded, as a reader will see them through their first layer.
#[derive(Default)]
struct Sources {
    /// Where each one's base is among the chunk's blocks.
    first_blocks: Vec<usize>,
    /// Whether it decodes to what the batch holds.
    is_unchanged: Vec<bool>,
    decoded: BTreeMap<usize, Values>,
}

impl Sources {
    fn evaluate(&mut self, guide: &Guide, batch: &Batch, chunk: &EncodedChunk) -> Result<Vec<f64>> {
        for column in guide.columns() {
            if self.is_unchanged[column] || self.decoded.contains_key(&column) {
                continue;
            }
            let (entry, blocks) = (&chunk.directory.columns[column], &chunk.blocks[self.first_blocks[column]..]);
            let own_guide = entry.guide.as_ref().map(|guide| self.evaluate(guide, batch, chunk)).transpose()?;
            let [base, layer] = [0, 1].map(|level| BlockRef::new(entry.levels[level].extent.codec, &blocks[level]));
            let mut values = batch.columns[column].values.clone();
            with_numbers!(&mut values, out => decode_guided(base, &[layer], &own_guide.unwrap_or_default(), out))
                .map_err(Error::invalid)?;
            self.decoded.insert(column, values);
        }
        Ok(guide.evaluate(batch.rows(), |column| self.decoded.get(&column).unwrap_or(&batch.columns[column].values)))
    }
}

pub(crate) fn encode_batch(batch: &Batch, schema: &Schema) -> Result<EncodedChunk> {
    let mut chunk = EncodedChunk::new(batch.rows());
    let mut finder = (schema.mode != Mode::Paper && batch.columns.len() > 1).then(Finder::default);
    let mut sources = Sources::default();
    for (index, (column, field)) in batch.columns.iter().zip(&schema.fields).enumerate() {
        let guide = finder.as_mut().and_then(|finder| finder.propose(index, column, field));
        let estimates = guide.as_ref().map(|guide| sources.evaluate(guide, batch, &chunk)).transpose()?;
        let (missing, estimates) = (column.missing.as_deref(), estimates.unwrap_or_default());
        let encoded =
            with_numbers!(&column.values, values => encode_numbers(values, missing, &estimates, field, schema))?;
        let guide = guide.filter(|_| encoded.is_guided);
        if let (Some(finder), Some(guide)) = (&mut finder, &guide) {
            finder.adopt(guide);
        }
        sources.first_blocks.push(chunk.blocks.len());
        sources.is_unchanged.push(missing.is_none() && field.bounds == [Bound::EXACT]);
        let mut entry = ColumnEntry { guide, ..chunk.add_levels(encoded, Summary::of(column)) };
        if let Values::Text(text) = &column.values {
            entry.dictionary =
                Some(chunk.add_block(side::CODEC, side::encode_dictionary(&text.dictionary, schema.mode)?));
        }
        entry.notes = chunk.add_notes(&column.notes, schema)?;
        chunk.directory.columns.push(entry);
    }
    chunk.directory.notes = chunk.add_notes(&batch.notes, schema)?;
    let mut size = side::SideSize::default();
    for ((id, _), block) in chunk.directory.blocks().zip(&chunk.blocks) {
        size.add(id, block);
    }
    size.check(schema.mode)?;
    Ok(chunk)
}

/// What [`encode_batch`] gives for a lone column, without the copy into a batch.
pub(crate) fn encode_slice<T: Element>(values: &[T], schema: &Schema) -> Result<EncodedChunk> {
    let mut chunk = EncodedChunk::new(values.len());
    let encoded = encode_numbers(values, None, &[], &schema.fields[0], schema)?;
    let entry = chunk.add_levels(encoded, Summary::of_numbers(values, None));
    chunk.directory.columns.push(entry);
    Ok(chunk)
}

fn encode_numbers<T: Element>(
    values: &[T],
    missing: Option<&BitSlice>,
    guide: &[f64],
    field: &Field,
    schema: &Schema,
) -> Result<Encoded> {
    let series = Series::new(values).guide(guide);
    let series = missing.map_or(series, |mask| series.missing(mask));
    shrink_residual::encode(series, &field.bounds, &schema.codec_options(field)).map_err(Error::invalid)
}
