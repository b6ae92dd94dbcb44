//! One chunk's blocks to values. The columns are decoded in parallel.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Deref, Range};
use std::sync::Arc;

use rayon::prelude::*;
use shrink_residual::{BlockRef, layers_needed};

use crate::layout::directory::{BlockId, Directory, Extent, RowOrder, Target};
use crate::layout::levels::Levels;
use crate::layout::side;
use crate::model::values::{allocate, with_numbers};
use crate::{Batch, BitVec, Column, Element, Error, KeyGroups, Notes, Result, Schema, Values};

/// All that is needed to decode the chosen columns of one chunk, without the reader. The blocks may be borrowed
/// from a file in memory.
pub(crate) struct Fetched<Block = Vec<u8>> {
    pub(super) schema: Arc<Schema>,
    pub(crate) directory: Directory,
    pub(crate) targets: Vec<Target>,
    /// The columns that the targets' guides are made from, and the key if they are grouped by it.
    pub(super) sources: BTreeSet<usize>,
    pub(super) blocks: BTreeMap<BlockId, Block>,
    /// The memory that the dictionaries and notes will take.
    pub(crate) side_memory: u64,
}

/// The sources of a chunk, decoded through their first layer and still in their stored types.
#[derive(Default)]
struct Sources {
    columns: BTreeMap<usize, Column>,
    groups: Option<KeyGroups>,
}

/// The levels that decoding a target reads.
pub(super) fn needed_levels(directory: &Directory, (column, layers): Target) -> impl Iterator<Item = usize> + use<> {
    let codecs: Vec<u8> = directory.columns[column].levels[1..=layers].iter().map(|level| level.extent.codec).collect();
    let Range { start, end } = layers_needed(&codecs);
    [0].into_iter().chain(start + 1..end + 1)
}

impl<Block: Deref<Target = [u8]> + Sync> Fetched<Block> {
    /// Decodes the targets, into the memory of `spare` where the types match.
    pub(crate) fn decode(&self, spare: Batch) -> Result<Batch> {
        let spare = spare.columns.into_iter().map(|column| column.values);
        let mut spare: BTreeMap<Target, Values> = self.targets.iter().copied().zip(spare).collect();
        let mut sources = self.decode_sources(&mut spare)?;

        // A source that is also a target moves into the batch, once the others have been decoded from it.
        let mut unclaimed = self.sources.clone();
        let job = |&target: &Target| (target, target.1 == 1 && unclaimed.remove(&target.0), spare.remove(&target));
        let jobs: Vec<_> = self.targets.iter().map(job).collect();
        let decode = |(target, is_moved, spare): (Target, bool, _)| {
            (!is_moved).then(|| self.stored_values(target, &sources, spare)).transpose()
        };
        let decoded = first_error(jobs.into_par_iter().map(decode))?;
        let or_source =
            |(stored, (column, _)): (Option<Column>, &Target)| stored.or_else(|| sources.columns.remove(column));
        let stored: Vec<Column> = decoded.into_iter().zip(&self.targets).filter_map(or_source).collect();

        let columns =
            self.targets.par_iter().zip(stored).map(|(&(index, _), stored)| self.completed(index, stored, &sources));
        Ok(Batch { columns: first_error(columns)?, notes: self.notes(BlockId::Notes, self.directory.notes, &sources)? })
    }

    /// Decodes the only target of a file with one column.
    pub(crate) fn decode_into<T: Element>(&self, out: &mut [T]) -> Result<()> {
        let target = self.targets[0];
        let sources = self.decode_sources(&mut BTreeMap::new())?;
        if self.directory.columns[target.0].stored_type.is_none() {
            return self.numbers(target, &[], sources.groups.as_ref(), out).map(drop);
        }
        let column = self.column(target, &sources)?;
        bytemuck::cast_slice_mut(out).copy_from_slice(column.values.as_bytes());
        Ok(())
    }

    /// Decodes each target, keeping none.
    pub(crate) fn check(&self) -> Result<()> {
        let sources = self.decode_sources(&mut BTreeMap::new())?;
        first_error(self.targets.par_iter().map(|&target| self.column(target, &sources).map(drop)))?;
        self.notes(BlockId::Notes, self.directory.notes, &sources).map(drop)
    }

    /// The values of a column that needs no other, through all its layers.
    pub(super) fn finest_values(&self, column: usize) -> Result<Column> {
        self.stored_values((column, self.directory.columns[column].levels.len() - 1), &Sources::default(), None)
    }

    /// The base of a target's column, if it is lines over the rows in their order.
    pub(crate) fn base_lines(&self, column: usize) -> Option<BlockRef<'_>> {
        let entry = &self.directory.columns[column];
        let has_lines = entry.order == RowOrder::AsWritten && !entry.layer_is_base && entry.stored_type.is_none();
        let block = self.blocks.get(&BlockId::Level { column, level: 0 }).filter(|_| has_lines)?;
        Some(BlockRef::new(entry.levels[0].extent.codec, block))
    }

    /// Decodes all those whose own sources are known at once, round after round.
    fn decode_sources(&self, spare: &mut BTreeMap<Target, Values>) -> Result<Sources> {
        let key = self.schema.key;
        let groups = self.schema.stride.map(|stride| KeyGroups::strided(self.directory.rows as usize, stride));
        let mut sources = Sources { columns: BTreeMap::new(), groups };
        let mut waiting = Vec::from_iter(self.sources.iter().copied());
        while !waiting.is_empty() {
            let is_known = |source: usize| sources.columns.contains_key(&source);
            let is_ready = |&mut column: &mut usize| self.directory.direct_sources((column, 1), key).all(is_known);
            let ready: Vec<usize> = waiting.extract_if(.., is_ready).collect();
            let jobs: Vec<_> = ready.iter().map(|&column| ((column, 1), spare.remove(&(column, 1)))).collect();
            let columns =
                first_error(jobs.into_par_iter().map(|(target, spare)| self.stored_values(target, &sources, spare)))?;
            sources.columns.extend(ready.into_iter().zip(columns));
            if sources.groups.is_none() {
                sources.groups = key.and_then(|key| sources.columns.get(&key)).map(KeyGroups::of);
            }
        }
        Ok(sources)
    }

    fn column(&self, target: Target, sources: &Sources) -> Result<Column> {
        let (index, layers) = target;
        let source = sources.columns.get(&index).filter(|_| layers == 1);
        let stored = source.map_or_else(|| self.stored_values(target, sources, None), |source| Ok(source.clone()))?;
        self.completed(index, stored, sources)
    }

    /// Gives stored values the schema's type, their dictionary and their notes.
    fn completed(&self, index: usize, mut column: Column, sources: &Sources) -> Result<Column> {
        let entry = &self.directory.columns[index];
        if let Some(stored_type) = &entry.stored_type {
            column.widen(stored_type, &self.schema.fields[index].data_type);
        }
        let id = BlockId::Dictionary(index);
        if let (Values::Text(text), Some((extent, block))) =
            (&mut column.values, entry.dictionary.zip(self.blocks.get(&id)))
        {
            text.dictionary = side::decode_dictionary(extent.codec, block, self.directory.place(&self.schema, id))?;
        }
        if column.has_unknown_text() {
            return Err(Error::damaged(self.directory.place(&self.schema, id), "it lacks an entry"));
        }
        column.notes = self.notes(BlockId::ColumnNotes(index), entry.notes, sources)?;
        Ok(column)
    }

    fn stored_values(&self, target: Target, sources: &Sources, spare: Option<Values>) -> Result<Column> {
        let (index, layers) = target;
        let entry = &self.directory.columns[index];
        let data_type = entry.stored_type.as_ref().unwrap_or(&self.schema.fields[index].data_type);
        let rows = self.directory.rows as usize;
        let mut values = spare.filter(|spare| spare.holds(data_type)).unwrap_or_else(|| Values::empty(data_type));
        let guide = entry.guide.as_ref().filter(|_| layers > 0);
        let estimates = guide.map(|guide| guide.evaluate(rows, |source| &sources.columns[&source].values));
        let missing = with_numbers!(&mut values, out => {
            if out.len() < rows {
                *out = allocate(rows)?;
            }
            out.truncate(rows);
            self.numbers(target, &estimates.unwrap_or_default(), sources.groups.as_ref(), out)?
        });
        Ok(Column { missing, ..Column::new(values) })
    }

    fn numbers<T: Element>(
        &self,
        target: Target,
        guide: &[f64],
        groups: Option<&KeyGroups>,
        out: &mut [T],
    ) -> Result<Option<BitVec>> {
        let (column, last) = target;
        let entry = &self.directory.columns[column];
        let block =
            |level: usize| (entry.levels[level].extent.codec, &self.blocks[&BlockId::Level { column, level }][..]);
        let blocks = needed_levels(&self.directory, target).map(block).collect();
        Levels { order: entry.order, blocks, guide, groups }.decode(out).map_err(|error| {
            Error::decoding(self.directory.place(&self.schema, BlockId::Level { column, level: last }), error)
        })
    }

    fn notes(&self, id: BlockId, extent: Option<Extent>, sources: &Sources) -> Result<Notes> {
        let Some((extent, block)) = extent.zip(self.blocks.get(&id)) else { return Ok(Notes::default()) };
        side::decode_notes(extent.codec, block, sources.groups.as_ref(), self.directory.place(&self.schema, id))
    }
}

/// Unlike rayon's own way of collecting results, it gives the same error on any number of threads.
fn first_error<T: Send>(outcomes: impl ParallelIterator<Item = Result<T>>) -> Result<Vec<T>> {
    outcomes.collect::<Vec<_>>().into_iter().collect()
}
