//! Reading the blocks that some columns of a chunk need, unless they would decode to too much.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Reader;
use super::decode::{Fetched, Target, layer_levels};
use super::walk::Chunk;
use crate::layout::directory::BlockId;
use crate::layout::side;
use crate::{Error, Level, Mode, Result, Values};

/// By default a chunk may decode to this much, and this many times its stored bytes more.
const DEFAULT_LIMIT_BYTES: u64 = 192 << 20;
const DEFAULT_LIMIT_RATIO: u64 = 1024;

pub(crate) type Blocks = BTreeMap<BlockId, Vec<u8>>;

impl Reader<'_> {
    pub(crate) fn fetch_columns(&mut self, chunk: Chunk, columns: &[(usize, Level)], notes: bool) -> Result<Fetched> {
        let target = |&(column, level): &(usize, Level)| {
            Ok((column, level.layers(&self.schema.fields[column], &chunk.directory.columns[column])?))
        };
        let targets = columns.iter().map(target).collect::<Result<_>>()?;
        self.fetch_targets(chunk, targets, notes)
    }

    pub(crate) fn fetch_targets(&mut self, chunk: Chunk, targets: Vec<Target>, notes: bool) -> Result<Fetched> {
        let mut wanted = BTreeSet::new();
        let sources = chunk.directory.sources(targets.iter().filter(|target| target.1 > 0).map(|target| target.0));
        for target @ (column, _) in targets.iter().copied().chain(sources.iter().map(|&source| (source, 1))) {
            let levels = [0].into_iter().chain(layer_levels(&chunk.directory, target));
            wanted.extend(levels.map(|level| BlockId::Level { column, level }));
        }
        wanted.extend(targets.iter().map(|&(column, _)| BlockId::Dictionary(column)));
        if notes {
            wanted.extend(targets.iter().map(|&(column, _)| BlockId::ColumnNotes(column)).chain([BlockId::Notes]));
        }
        let blocks = self.fetch(&chunk, |id| wanted.contains(&id))?;
        let (directory, mut size) = (chunk.directory, side::SideSize::default());
        for (id, _) in directory.blocks().filter(|(_, extent)| extent.codec == side::CODEC) {
            if let Some(block) = blocks.get(&id) {
                size.add(id, block).ok_or_else(|| side::malformed(directory.place(&self.schema, id)))?;
            }
        }
        size.check(self.schema.mode)?;
        let columns: BTreeSet<_> = targets.iter().map(|&(column, _)| column).collect();
        let values = self.value_bytes(directory.rows, columns.iter().chain(&sources).copied());
        self.check_chunk_size(values + size.memory(), &blocks)?;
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
        let (mut blocks, mut offset) = (Blocks::new(), chunk.first_block);
        for (id, extent) in chunk.directory.blocks() {
            if is_wanted(id) {
                let place = chunk.directory.place(&self.schema, id);
                self.source.go_to(offset);
                blocks.insert(id, self.source.block(extent, &place)?);
            }
            offset += extent.bytes;
        }
        Ok(blocks)
    }

    pub(crate) fn value_bytes(&self, rows: u64, columns: impl Iterator<Item = usize>) -> u64 {
        let width = |column: usize| Values::empty(&self.schema.fields[column].data_type).width();
        // Every type is decoded through 64-bit integers, which tells only in the huge chunks of paper mode.
        let least_width = if self.schema.mode == Mode::Paper { 8 } else { 1 };
        rows.saturating_mul(columns.map(|column| width(column).max(least_width)).sum())
    }

    pub(super) fn check_chunk_size(&self, size: u64, blocks: &Blocks) -> Result<()> {
        let stored: u64 = blocks.values().map(|block| block.len() as u64).sum();
        self.check_decoded_size(size, DEFAULT_LIMIT_BYTES + DEFAULT_LIMIT_RATIO * stored)
    }

    pub(crate) fn check_decoded_size(&self, size: u64, default_limit: u64) -> Result<()> {
        let limit = self.limit.unwrap_or(default_limit);
        if size <= limit { Ok(()) } else { Err(Error::TooLarge { size, limit }) }
    }
}
