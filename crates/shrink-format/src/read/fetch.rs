//! Reading the blocks that some columns of a chunk need, unless they would decode to too much.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Deref;
use std::sync::Arc;

use super::Reader;
use super::chunk::Chunk;
use super::decode::{Fetched, needed_levels};
use super::ranges::LEAST_REQUEST_BYTES;
use crate::layout::directory::{BlockId, Blocks, Target};
use crate::layout::side;
use crate::{Error, Level, Mode, Result, Values};

/// By default a chunk may decode to this much, and this many times its stored bytes more.
const DEFAULT_LIMIT_BYTES: u64 = 192 << 20;
const DEFAULT_LIMIT_RATIO: u64 = 1024;

impl<'a> Reader<'a> {
    pub(crate) fn fetch_columns(&mut self, chunk: Chunk, columns: &[(usize, Level)], notes: bool) -> Result<Fetched> {
        let target = |&(column, level): &(usize, Level)| {
            Ok((column, level.layers(&self.schema.fields[column], &chunk.directory.columns[column])?))
        };
        let targets = columns.iter().map(target).collect::<Result<_>>()?;
        self.fetch_targets(chunk, targets, notes)
    }

    pub(crate) fn fetch_targets(&mut self, chunk: Chunk, targets: Vec<Target>, notes: bool) -> Result<Fetched> {
        self.fetch_targets_as(chunk, targets, notes)
    }

    pub(crate) fn fetch_targets_as<Block: From<Cow<'a, [u8]>> + Deref<Target = [u8]>>(
        &mut self,
        chunk: Chunk,
        targets: Vec<Target>,
        notes: bool,
    ) -> Result<Fetched<Block>> {
        let with_base = |(column, layers): Target| (column, chunk.directory.columns[column].layers_for(layers));
        let targets: Vec<Target> = targets.into_iter().map(with_base).collect();
        let mut sources = chunk.directory.sources(&targets, self.schema.key);
        // Notes may be stored key by key too.
        sources.extend(self.schema.key.filter(|_| notes));
        let mut wanted = BTreeSet::new();
        for target @ (column, _) in targets.iter().copied().chain(sources.iter().map(|&source| (source, 1))) {
            wanted.extend(needed_levels(&chunk.directory, target).map(|level| BlockId::Level { column, level }));
        }
        wanted.extend(targets.iter().map(|&(column, _)| BlockId::Dictionary(column)));
        if notes {
            wanted.extend(targets.iter().map(|&(column, _)| BlockId::ColumnNotes(column)).chain([BlockId::Notes]));
        }
        let blocks = self.fetch_as::<Block>(&chunk, |id| wanted.contains(&id))?;
        let directory = chunk.directory;
        let mut size = side::SideSize::default();
        for (id, extent) in directory.blocks() {
            if let Some(block) = blocks.get(&id) {
                size.add(id, extent.codec, block, directory.place(&self.schema, id))?;
            }
        }
        size.check(self.schema.mode)?;
        let columns: BTreeSet<_> = targets.iter().map(|&(column, _)| column).collect();
        let values = self.value_bytes(directory.rows, columns.iter().chain(&sources).copied());
        let stored: u64 = blocks.values().map(|block| block.len() as u64).sum();
        self.check_decoded_size(values + size.memory(), DEFAULT_LIMIT_BYTES + DEFAULT_LIMIT_RATIO * stored)?;
        Ok(Fetched {
            schema: Arc::clone(&self.schema),
            directory,
            targets,
            sources,
            blocks,
            side_memory: size.memory(),
        })
    }

    /// Reads and checks the blocks that are wanted, and no others.
    pub(crate) fn fetch(&mut self, chunk: &Chunk, is_wanted: impl Fn(BlockId) -> bool) -> Result<Blocks> {
        self.fetch_as(chunk, is_wanted)
    }

    fn fetch_as<Block: From<Cow<'a, [u8]>>>(
        &mut self,
        chunk: &Chunk,
        is_wanted: impl Fn(BlockId) -> bool,
    ) -> Result<BTreeMap<BlockId, Block>> {
        let inline = chunk.inline.iter().filter(|&(&id, _)| is_wanted(id));
        let mut blocks: BTreeMap<_, Block> = inline.map(|(&id, block)| (id, Cow::from(block.clone()).into())).collect();
        let mut wanted = Vec::new();
        let mut offset = chunk.first_block;
        for (id, extent) in chunk.directory.outer_blocks() {
            wanted.extend(is_wanted(id).then_some((offset..offset + extent.bytes, id, extent)));
            offset += extent.bytes;
        }
        for neighbours in wanted.chunk_by(|first, second| second.0.start - first.0.end <= LEAST_REQUEST_BYTES) {
            self.source.expect(neighbours[0].0.start..neighbours[neighbours.len() - 1].0.end);
            for &(ref bytes, id, extent) in neighbours {
                self.source.go_to(bytes.start);
                blocks.insert(id, self.source.block(extent, chunk.directory.place(&self.schema, id))?.into());
            }
        }
        Ok(blocks)
    }

    pub(crate) fn value_bytes(&self, rows: u64, columns: impl Iterator<Item = usize>) -> u64 {
        let width = |column: usize| Values::empty(&self.schema.fields[column].data_type).width();
        // Every type is decoded through 64-bit integers, which tells only in the huge chunks of paper mode.
        let least_width = if self.schema.mode == Mode::Paper { 8 } else { 1 };
        rows.saturating_mul(columns.map(|column| width(column).max(least_width)).sum())
    }

    pub(crate) fn check_decoded_size(&self, size: u64, default_limit: u64) -> Result<()> {
        let limit = self.limit.unwrap_or(default_limit);
        if size <= limit { Ok(()) } else { Err(Error::TooLarge { size, limit }) }
    }
}
