//! One batch to a directory and its blocks. The columns are coded in parallel.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::column::{CodedColumn, ColumnEncoder, Keys};
use super::similar::Finder;
use crate::layout::directory::{BlockId, Blocks, ColumnEntry, Directory, Extent, LevelEntry};
use crate::layout::guide::Guide;
use crate::layout::levels::Levels;
use crate::layout::packed::Effort;
use crate::layout::side;
use crate::model::values::with_numbers;
use crate::{Batch, Bound, Column, Element, Error, Field, KeyGroups, Mode, Notes, Result, Schema, Summary, Values};

pub(crate) struct EncodedChunk {
    pub(crate) directory: Directory,
    pub(crate) blocks: Blocks,
}

impl EncodedChunk {
    fn new(rows: usize) -> Self {
        let directory = Directory { first_row: 0, rows: rows as u64, columns: Vec::new(), notes: None };
        Self { directory, blocks: Blocks::new() }
    }

    pub(crate) fn block_bytes(&self) -> u64 {
        self.blocks.values().map(|block| block.len() as u64).sum()
    }

    fn add_block(&mut self, schema: &Schema, id: BlockId, codec: u8, block: Vec<u8>) -> Extent {
        let extent = Extent::of(schema.version, codec, &block);
        self.blocks.insert(id, block);
        extent
    }

    fn add_column(&mut self, schema: &Schema, coded: CodedColumn, summary: Summary, guide: Option<Guide>) {
        let CodedColumn { order, layer_is_base, is_guided, levels } = coded;
        let column = self.directory.columns.len();
        let guide = guide.filter(|_| is_guided);
        let mut entry = ColumnEntry { summary, order, layer_is_base, guide, ..ColumnEntry::default() };
        for (level, block) in levels.into_iter().enumerate() {
            let extent = self.add_block(schema, BlockId::Level { column, level }, block.codec, block.bytes);
            entry.levels.push(LevelEntry { error: block.error, extent });
        }
        self.directory.columns.push(entry);
    }

    /// Encodes the dictionaries and notes of `batch`, in place of any that the chunk has.
    pub(crate) fn set_side_blocks(&mut self, schema: &Schema, batch: &Batch) -> Result<()> {
        let groups = schema.key.map(|key| KeyGroups::of(&batch.columns[key]));
        let effort = if schema.mode == Mode::Best { Effort::Full } else { Effort::Usual };
        let notes = |notes: &Notes, effort| {
            (!notes.is_empty()).then(|| side::encode_notes(notes, groups.as_ref(), effort)).transpose()
        };
        let encode = |column: &Column| {
            let dictionary = match &column.values {
                Values::Text(text) => Some(side::encode_dictionary(&text.dictionary, effort)?),
                _ => None,
            };
            Ok((dictionary, notes(&column.notes, effort)?))
        };
        let of_columns: Vec<_> = batch.columns.par_iter().map(encode).collect::<Result<_>>()?;
        // Text that is no table stands in the batch's notes, and is then all that the file holds.
        let of_batch = notes(&batch.notes, Effort::Full)?;

        let mut size = side::SideSize::default();
        let mut add = |chunk: &mut Self, id: BlockId, block: Option<Vec<u8>>| -> Result<_> {
            let Some(block) = block else { return Ok(None) };
            size.add(id, side::CODEC, &block, "a new block")?;
            Ok(Some(chunk.add_block(schema, id, side::CODEC, block)))
        };
        for (column, (dictionary, notes)) in of_columns.into_iter().enumerate() {
            self.directory.columns[column].dictionary = add(self, BlockId::Dictionary(column), dictionary)?;
            self.directory.columns[column].notes = add(self, BlockId::ColumnNotes(column), notes)?;
        }
        self.directory.notes = add(self, BlockId::Notes, of_batch)?;
        size.check(schema.mode)
    }
}

pub(crate) fn encode_batch(batch: &Batch, schema: &Schema) -> Result<EncodedChunk> {
    let summarise = |(column, field): (_, &Field)| field.summary_of(column, schema.key.map(|key| &batch.columns[key]));
    let summaries: Vec<Summary> = batch.columns.par_iter().zip(&schema.fields).map(summarise).collect();
    let keys = schema.key.map(|key| Keys { column: &batch.columns[key], groups: KeyGroups::of(&batch.columns[key]) });
    let strides = schema.stride.map(|stride| KeyGroups::strided(batch.rows(), stride));
    let guides = find_guides(batch, schema, &summaries, keys.as_ref().map(|keys| &keys.groups).or(strides.as_ref()));
    let mut encoder = BatchEncoder { batch, schema, summaries, keys, strides, guides, decoded: BTreeMap::new() };
    let coded = encoder.encode_columns()?;

    let mut chunk = EncodedChunk::new(batch.rows());
    for ((coded, summary), guide) in coded.into_values().zip(encoder.summaries).zip(encoder.guides) {
        chunk.add_column(schema, coded, summary, guide);
    }
    chunk.set_side_blocks(schema, batch)?;
    Ok(chunk)
}

/// What [`encode_batch`] gives for a lone column, without the copy into a batch.
pub(crate) fn encode_slice<T: Element>(values: &[T], schema: &Schema) -> Result<EncodedChunk> {
    if schema.stride.is_some() {
        let mut column = Column::new(Values::empty(&T::DATA_TYPE));
        column.values.resize(values.len());
        column.values.as_bytes_mut().copy_from_slice(bytemuck::cast_slice(values));
        return encode_batch(&Batch::new(vec![column]), schema);
    }
    let field = &schema.fields[0];
    let summary = Summary::of_readings(values, None, &field.fills);
    let mut chunk = EncodedChunk::new(values.len());
    chunk.add_column(schema, ColumnEncoder::new(schema, field, &summary).slice(values)?, summary, None);
    Ok(chunk)
}

/// For each column, a guide that promises to pay. The codec has the last word.
fn find_guides(
    batch: &Batch,
    schema: &Schema,
    summaries: &[Summary],
    groups: Option<&KeyGroups>,
) -> Vec<Option<Guide>> {
    let mut finder = Finder::default();
    let propose = |(index, column)| {
        let summary: &Summary = &summaries[index];
        let varies = summary.range.is_some_and(|(least, greatest)| least != greatest);
        if !varies || schema.mode == Mode::Paper || batch.columns.len() == 1 || schema.key == Some(index) {
            return None;
        }
        // The steps that matter are those from one row of a key to its next.
        let grouped = groups.map(|groups| groups.gather(column));
        finder.propose(index, grouped.as_ref().unwrap_or(column), &schema.fields[index])
    };
    batch.columns.iter().enumerate().map(propose).collect()
}

struct BatchEncoder<'a> {
    batch: &'a Batch,
    schema: &'a Schema,
    summaries: Vec<Summary>,
    keys: Option<Keys<'a>>,
    strides: Option<KeyGroups>,
    guides: Vec<Option<Guide>>,
    /// The columns that guide others and that coding changes, as a reader will see them through their first layer.
    decoded: BTreeMap<usize, Values>,
}

impl BatchEncoder<'_> {
    /// Codes all the columns whose guides can be evaluated at once, round after round. Guides point to earlier columns,
    /// so every round has some, and a lossless table mostly needs only one.
    fn encode_columns(&mut self) -> Result<BTreeMap<usize, CodedColumn>> {
        let mut coded = BTreeMap::new();
        let mut waiting: Vec<usize> = (0..self.batch.columns.len()).collect();
        while !waiting.is_empty() {
            let is_known = |source: usize| self.is_unchanged(source) || self.decoded.contains_key(&source);
            let ready: Vec<usize> = waiting.extract_if(.., |&mut column| self.sources(column).all(is_known)).collect();
            let needed: Vec<usize> = waiting.iter().flat_map(|&column| self.sources(column)).collect();
            let encode = |&column: &usize| self.encode(column, needed.contains(&column) && !self.is_unchanged(column));
            let outcomes: Vec<_> = ready.par_iter().map(encode).collect::<Result<_>>()?;
            self.decoded.retain(|column, _| needed.contains(column));
            for (column, (blocks, decoded)) in ready.into_iter().zip(outcomes) {
                coded.insert(column, blocks);
                self.decoded.extend(decoded.map(|values| (column, values)));
            }
        }
        Ok(coded)
    }

    fn sources(&self, column: usize) -> impl Iterator<Item = usize> {
        self.guides[column].iter().flat_map(Guide::columns)
    }

    /// Whether a column's first layer decodes to what the batch holds.
    fn is_unchanged(&self, column: usize) -> bool {
        self.summaries[column].missing == 0 && self.schema.fields[column].bounds == [Bound::EXACT]
    }

    /// Also gives what the first layer decodes to, if `is_decoded`.
    fn encode(&self, index: usize, is_decoded: bool) -> Result<(CodedColumn, Option<Values>)> {
        let columns = &self.batch.columns;
        let column = &columns[index];
        let values_of = |source: usize| self.decoded.get(&source).unwrap_or(&columns[source].values);
        let guide = self.guides[index].as_ref().map(|guide| guide.evaluate(self.batch.rows(), values_of));
        let guide = guide.unwrap_or_default();
        let encoder = ColumnEncoder::new(self.schema, &self.schema.fields[index], &self.summaries[index]);
        let coded = match (&self.keys, &self.strides) {
            (Some(keys), _) if self.schema.key == Some(index) => encoder.key(keys)?,
            (Some(keys), _) => encoder.keyed(column, &guide, keys)?,
            (None, Some(strides)) => encoder.strided(column, &guide, strides)?,
            (None, None) => encoder.as_written(column, &guide)?,
        };
        if !is_decoded {
            return Ok((coded, None));
        }
        let levels = Levels {
            order: coded.order,
            blocks: coded.levels[..2].iter().map(|level| (level.codec, &level.bytes[..])).collect(),
            guide: &guide,
            groups: self.keys.as_ref().map(|keys| &keys.groups).or(self.strides.as_ref()),
        };
        let mut values = column.values.clone();
        with_numbers!(&mut values, out => levels.decode(out)).map_err(Error::invalid)?;
        Ok((coded, Some(values)))
    }
}
