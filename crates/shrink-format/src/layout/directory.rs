//! The record that opens a chunk and lists its blocks, as the rest of the crate sees it in either format.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;

use super::frame::crc;
use super::guide::{Guide, MAX_TERMS};
use crate::model::schema::Version;
use crate::{DataType, Field, Schema, Summary};

/// Far above any real block, and small enough that sums of lengths cannot overflow.
const MAX_BLOCK_BYTES: u64 = 1 << 36;
/// A block up to this size stands in the directory. A checksum of its own would add over 1% to it.
const MOST_INLINE_BYTES: usize = 320;
/// A larger chunk stores every summary, so that listing a file never takes much decoding.
const MOST_ROWS_WITHOUT_SUMMARY: u64 = 4096;
const MOST_CELLS_WITHOUT_SUMMARY: u64 = 1 << 20;

pub(crate) type Blocks = BTreeMap<BlockId, Vec<u8>>;

/// A column, and how many of its layers to decode.
pub(crate) type Target = (usize, usize);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Directory {
    /// Lets a chunk be placed without the index, and shows chunks that are out of order.
    pub(crate) first_row: u64,
    pub(crate) rows: u64,
    pub(crate) columns: Vec<ColumnEntry>,
    pub(crate) notes: Option<Extent>,
}

/// What a directory's frame holds.
pub(crate) struct ParsedDirectory {
    pub(crate) directory: Directory,
    pub(crate) inline: Blocks,
    /// The columns whose summaries have yet to be worked out from their values.
    pub(crate) unsummarised: Vec<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ColumnEntry {
    pub(crate) summary: Summary,
    pub(crate) order: RowOrder,
    /// Whether the base has no lines, because they would cost about as much as the first layer. That layer is then
    /// read in the base's place, and is never trimmed away.
    pub(crate) layer_is_base: bool,
    /// Whether a bound that the base meets is read from the base, as in format 1. Otherwise a layer is preferred, since
    /// only layers keep zeros, signs and the direction of a counter.
    pub(crate) base_meets_bounds: bool,
    /// The type of the blocks, if the column was widened after they were written.
    pub(crate) stored_type: Option<DataType>,
    /// If the blocks were made from values that had been decoded, the largest error of those. The levels' errors
    /// include it, and the figures inside the base do not.
    pub(crate) carried_error: f64,
    /// What the layers are coded against.
    pub(crate) guide: Option<Guide>,
    /// The base, then the layers.
    pub(crate) levels: Vec<LevelEntry>,
    pub(crate) dictionary: Option<Extent>,
    pub(crate) notes: Option<Extent>,
}

/// How a column's values are arranged for the codec.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RowOrder {
    #[default]
    AsWritten = 0,
    /// One series, with each key's rows after those of the key before. With a stride, a row's key is its remainder.
    Grouped = 1,
    /// A series for each key. The block of a level is a bundle of theirs.
    SeriesPerKey = 2,
    /// Only for the key column: each key is named by its rank among those that have followed the key before it.
    Successors = 3,
}

impl RowOrder {
    pub(crate) fn needs_key(self) -> bool {
        matches!(self, Self::Grouped | Self::SeriesPerKey)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LevelEntry {
    pub(crate) error: f64,
    pub(crate) extent: Extent,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extent {
    pub(crate) codec: u8,
    pub(crate) bytes: u64,
    pub(crate) checksum: [u8; 4],
    /// Whether the block stands in the directory's frame, and not after it.
    pub(crate) is_inline: bool,
}

impl Extent {
    pub(crate) fn of(version: Version, codec: u8, block: &[u8]) -> Self {
        let is_inline = version != Version::V1 && block.len() <= MOST_INLINE_BYTES;
        Self { codec, bytes: block.len() as u64, checksum: crc(&[block]), is_inline }
    }
}

/// Names one block of a chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BlockId {
    /// Level 0 is the base.
    Level {
        column: usize,
        level: usize,
    },
    Dictionary(usize),
    ColumnNotes(usize),
    Notes,
}

impl ColumnEntry {
    /// The layers that are decoded when so many are asked for.
    pub(crate) fn layers_for(&self, layers: usize) -> usize {
        layers.max(self.layer_is_base.into())
    }

    /// Whether the finest level gives the original values, but perhaps for the sign of a zero.
    fn is_without_error(&self) -> bool {
        self.levels.last().is_some_and(|finest| finest.error == 0.0)
    }

    fn fits(&self, field: &Field, rows: u64) -> bool {
        let summary = &self.summary;
        summary.rows == rows
            && summary.missing.saturating_add(summary.non_finite).saturating_add(summary.fills) <= rows
            && self.levels.len() == self.layers_for(field.bounds.len()) + 1
            && self.dictionary.is_some() == (field.data_type == DataType::Text)
            && self.stored_type.as_ref().is_none_or(|stored| stored.widens_to(&field.data_type))
    }
}

impl Directory {
    /// Every block, in the order of the file.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (BlockId, Extent)> {
        let columns = self.columns.iter().enumerate().flat_map(|(column, entry)| {
            let levels = entry.levels.iter().enumerate();
            levels
                .map(move |(level, entry)| (BlockId::Level { column, level }, entry.extent))
                .chain(entry.dictionary.map(|extent| (BlockId::Dictionary(column), extent)))
                .chain(entry.notes.map(|extent| (BlockId::ColumnNotes(column), extent)))
        });
        columns.chain(self.notes.map(|extent| (BlockId::Notes, extent)))
    }

    /// In the same order as [`Directory::blocks`].
    pub(crate) fn blocks_mut(&mut self) -> impl Iterator<Item = (BlockId, &mut Extent)> {
        let columns = self.columns.iter_mut().enumerate().flat_map(|(column, entry)| {
            let levels = entry.levels.iter_mut().enumerate();
            levels
                .map(move |(level, entry)| (BlockId::Level { column, level }, &mut entry.extent))
                .chain(entry.dictionary.as_mut().map(|extent| (BlockId::Dictionary(column), extent)))
                .chain(entry.notes.as_mut().map(|extent| (BlockId::ColumnNotes(column), extent)))
        });
        columns.chain(self.notes.as_mut().map(|extent| (BlockId::Notes, extent)))
    }

    /// The blocks that follow the directory's frame.
    pub(crate) fn outer_blocks(&self) -> impl Iterator<Item = (BlockId, Extent)> {
        self.blocks().filter(|(_, extent)| !extent.is_inline)
    }

    pub(crate) fn outer_bytes(&self) -> u64 {
        self.outer_blocks().map(|(_, extent)| extent.bytes).sum()
    }

    pub(crate) fn is_without_error(&self) -> bool {
        self.columns.iter().all(ColumnEntry::is_without_error)
    }

    pub(crate) fn row_range(&self) -> Range<u64> {
        self.first_row..self.first_row + self.rows
    }

    /// The columns whose first layer is needed to decode one target, not counting those that they need in turn.
    pub(crate) fn direct_sources(&self, (column, layers): Target, key: Option<usize>) -> impl Iterator<Item = usize> {
        let entry = &self.columns[column];
        let guide = entry.guide.iter().filter(move |_| layers > 0);
        guide.flat_map(Guide::columns).chain(key.filter(|_| entry.order.needs_key()))
    }

    /// The columns whose first layer is needed to decode `targets`.
    pub(crate) fn sources(&self, targets: &[Target], key: Option<usize>) -> BTreeSet<usize> {
        let mut sources = BTreeSet::new();
        let mut pending = targets.to_vec();
        while let Some(target) = pending.pop() {
            let new = self.direct_sources(target, key).filter(|&source| sources.insert(source));
            pending.extend(new.map(|source| (source, 1)));
        }
        sources
    }

    /// For each column, whether a reader can work out its summary from the directory's frame alone.
    pub(crate) fn derivable_summaries(&self, schema: &Schema) -> Vec<bool> {
        let is_derivable = |(entry, field): (&ColumnEntry, &Field)| {
            self.rows <= MOST_ROWS_WITHOUT_SUMMARY
                && self.rows * self.columns.len() as u64 <= MOST_CELLS_WITHOUT_SUMMARY
                && entry.is_without_error()
                && entry.levels.iter().all(|level| level.extent.is_inline)
                && entry.guide.is_none()
                && !entry.order.needs_key()
                && entry.stored_type.is_none()
                && field.key_fills.is_empty()
        };
        self.columns.iter().zip(&schema.fields).map(is_derivable).collect()
    }

    /// Whether both list the same blocks with the same figures. Unlike `==`, it holds where a sum has overflowed to NaN.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let comparable = |directory: &Self| {
            let mut directory = directory.clone();
            let sums = directory.columns.iter_mut().map(|entry| &mut entry.summary.sum);
            sums.filter(|sum| sum.is_nan()).for_each(|sum| *sum = f64::INFINITY);
            directory
        };
        comparable(self) == comparable(other)
    }

    /// Whether this is safe to index by the schema's columns and layers, and to allocate for.
    pub(crate) fn fits(&self, schema: &Schema) -> bool {
        let has_layers = |entry: &ColumnEntry| entry.levels.len() > 1;
        // Guides point to earlier columns and the key needs no other, so no column can come to need itself.
        let sources_fit = |(column, entry): (usize, &ColumnEntry)| {
            let is_there = |source: usize| source < column && (has_layers(&self.columns[source]) || !has_layers(entry));
            let guide_fits = |guide: &Guide| guide.terms.len() <= MAX_TERMS && guide.columns().all(is_there);
            match schema.key {
                Some(key) if key == column => entry.guide.is_none() && !entry.order.needs_key(),
                Some(_) => entry.order != RowOrder::Successors && entry.guide.as_ref().is_none_or(guide_fits),
                None => {
                    (entry.order == RowOrder::AsWritten || entry.order == RowOrder::Grouped && schema.stride.is_some())
                        && entry.guide.as_ref().is_none_or(guide_fits)
                }
            }
        };
        self.rows <= schema.chunk_rows() as u64
            && self.columns.len() == schema.fields.len()
            && self.columns.iter().zip(&schema.fields).all(|(entry, field)| entry.fits(field, self.rows))
            && self.columns.iter().enumerate().all(sources_fit)
            && self.blocks().all(|(_, extent)| extent.bytes <= MAX_BLOCK_BYTES)
    }

    /// Says where a block is, for messages.
    pub(crate) fn place(&self, schema: &Schema, block: BlockId) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let name = |column: usize| &schema.fields[column].name;
            match block {
                BlockId::Level { column, level: 0 } => write!(f, "the base of column {:?}", name(column)),
                BlockId::Level { column, level } => write!(f, "layer {level} of column {:?}", name(column)),
                BlockId::Dictionary(column) => write!(f, "the dictionary of column {:?}", name(column)),
                BlockId::ColumnNotes(column) => write!(f, "the notes of column {:?}", name(column)),
                BlockId::Notes => write!(f, "the notes"),
            }?;
            write!(f, ", rows {:?}", self.row_range())
        })
    }
}
