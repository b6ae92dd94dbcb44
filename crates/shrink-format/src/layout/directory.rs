//! The record that opens a chunk and lists its blocks.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::frame::crc;
use super::guide::{Guide, MAX_TERMS};
use crate::{DataType, Field, Schema, Summary};

/// Far above any real block, and small enough that sums of lengths cannot overflow.
const MAX_BLOCK_BYTES: u64 = 1 << 36;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Directory {
    /// Lets a chunk be placed without the index, and shows chunks that are out of order.
    pub(crate) first_row: u64,
    pub(crate) rows: u64,
    pub(crate) columns: Vec<ColumnEntry>,
    pub(crate) notes: Option<Extent>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ColumnEntry {
    pub(crate) summary: Summary,
    /// Reserved for ways of coding a column that a reader has to know of. None is defined yet.
    pub(crate) flags: u8,
    /// What the layers are coded against.
    pub(crate) guide: Option<Guide>,
    /// The base, then the layers.
    pub(crate) levels: Vec<LevelEntry>,
    pub(crate) dictionary: Option<Extent>,
    pub(crate) notes: Option<Extent>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LevelEntry {
    pub(crate) error: f64,
    pub(crate) extent: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub(crate) codec: u8,
    pub(crate) bytes: u64,
    pub(crate) checksum: [u8; 4],
}

impl Extent {
    pub(crate) fn of(codec: u8, block: &[u8]) -> Self {
        Self { codec, bytes: block.len() as u64, checksum: crc(&[block]) }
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

    pub(crate) fn block_bytes(&self) -> u64 {
        self.blocks().map(|(_, extent)| extent.bytes).sum()
    }

    pub(crate) fn row_range(&self) -> Range<u64> {
        self.first_row..self.first_row + self.rows
    }

    /// The columns whose first layer is needed to decode a layer of any of `columns`.
    pub(crate) fn sources(&self, columns: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut sources, mut pending) = (BTreeSet::new(), Vec::from_iter(columns));
        while let Some(column) = pending.pop() {
            let direct = self.columns[column].guide.iter().flat_map(Guide::columns);
            pending.extend(direct.filter(|&source| sources.insert(source)));
        }
        sources
    }

    /// Whether this is safe to index by the schema's columns and layers, and to allocate for.
    pub(crate) fn fits(&self, schema: &Schema) -> bool {
        let column_fits = |(entry, field): (&ColumnEntry, &Field)| {
            let Summary { rows, missing, non_finite, .. } = entry.summary;
            rows == self.rows
                && missing.saturating_add(non_finite) <= rows
                && entry.levels.len() == field.bounds.len() + 1
                && entry.dictionary.is_some() == (field.data_type == DataType::Text)
        };
        let guide_fits = |(column, entry): (usize, &ColumnEntry)| {
            let has_layers = |entry: &ColumnEntry| entry.levels.len() > 1;
            let is_there = |source: usize| source < column && (has_layers(&self.columns[source]) || !has_layers(entry));
            entry.guide.as_ref().is_none_or(|guide| guide.terms.len() <= MAX_TERMS && guide.columns().all(is_there))
        };
        self.rows <= schema.chunk_rows() as u64
            && self.columns.len() == schema.fields.len()
            && self.columns.iter().zip(&schema.fields).all(column_fits)
            && self.columns.iter().enumerate().all(guide_fits)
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
