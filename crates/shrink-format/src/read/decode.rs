//! One chunk's blocks to values.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use shrink_residual::{BlockRef, layers_needed};

use super::fetch::Blocks;
use crate::layout::directory::{BlockId, Directory, Extent};
use crate::layout::side;
use crate::model::values::{allocate, with_numbers};
use crate::{Batch, BitVec, Column, Element, Error, Notes, Result, Schema, Values};

/// A column, and how many of its layers to decode.
pub(crate) type Target = (usize, usize);

/// All that is needed to decode the chosen columns of one chunk, without the reader.
pub(crate) struct Fetched {
    pub(super) schema: Arc<Schema>,
    pub(crate) directory: Directory,
    pub(crate) targets: Vec<Target>,
    /// The columns that the targets' guides are made from.
    pub(super) sources: BTreeSet<usize>,
    pub(super) blocks: Blocks,
    /// The memory that the dictionaries and notes will take.
    pub(crate) side_memory: u64,
}

/// Sources, decoded through their first layer.
type Decoded = BTreeMap<usize, Column>;

/// The levels after the base that decoding a target reads.
pub(super) fn layer_levels(directory: &Directory, (column, layers): Target) -> Range<usize> {
    let codecs: Vec<u8> = directory.columns[column].levels[1..=layers].iter().map(|level| level.extent.codec).collect();
    let needed = layers_needed(&codecs);
    needed.start + 1..needed.end + 1
}

impl Fetched {
    /// Decodes the targets, into the memory of `spare` where the types match.
    pub(crate) fn decode(&self, spare: Batch) -> Result<Batch> {
        let mut spare = spare.columns.into_iter().map(|column| column.values);
        let sources = self.decode_sources()?;
        let columns = self.targets.iter().map(|&target| self.column(target, &sources, spare.next()));
        Ok(Batch { columns: columns.collect::<Result<_>>()?, notes: self.notes(BlockId::Notes, self.directory.notes)? })
    }

    /// Decodes the only target of a file with one column.
    pub(crate) fn decode_into<T: Element>(&self, out: &mut [T]) -> Result<()> {
        self.numbers(self.targets[0], &[], out).map(drop)
    }

    /// Decodes each target in turn, keeping none.
    pub(crate) fn check(&self) -> Result<()> {
        let (sources, mut spare) = (self.decode_sources()?, None);
        for &target in &self.targets {
            spare = Some(self.column(target, &sources, spare)?.values);
        }
        self.notes(BlockId::Notes, self.directory.notes).map(drop)
    }

    fn decode_sources(&self) -> Result<Decoded> {
        let mut decoded = Decoded::new();
        for &source in &self.sources {
            decoded.insert(source, self.values((source, 1), &decoded, None)?);
        }
        Ok(decoded)
    }

    fn column(&self, target: Target, sources: &Decoded, spare: Option<Values>) -> Result<Column> {
        let mut column = match sources.get(&target.0).filter(|_| target.1 == 1) {
            Some(source) => source.clone(),
            None => self.values(target, sources, spare)?,
        };
        let (entry, id) = (&self.directory.columns[target.0], BlockId::Dictionary(target.0));
        if let (Values::Text(text), Some(block)) = (&mut column.values, self.side_block(id, entry.dictionary)?) {
            text.dictionary = side::decode_dictionary(block, self.directory.place(&self.schema, id))?;
        }
        if column.has_unknown_text() {
            return Err(Error::damaged(self.directory.place(&self.schema, id), "it lacks an entry"));
        }
        column.notes = self.notes(BlockId::ColumnNotes(target.0), entry.notes)?;
        Ok(column)
    }

    fn values(&self, target: Target, sources: &Decoded, spare: Option<Values>) -> Result<Column> {
        let (data_type, rows) = (&self.schema.fields[target.0].data_type, self.directory.rows as usize);
        let mut values = spare.filter(|spare| spare.holds(data_type)).unwrap_or_else(|| Values::empty(data_type));
        let guide = self.directory.columns[target.0].guide.as_ref().filter(|_| target.1 > 0);
        let estimates = guide.map(|guide| guide.evaluate(rows, |source| &sources[&source].values)).unwrap_or_default();
        let missing = with_numbers!(&mut values, out => {
            if out.len() < rows {
                *out = allocate(rows)?;
            }
            out.truncate(rows);
            self.numbers(target, &estimates, out)?
        });
        Ok(Column { missing, ..Column::new(values) })
    }

    fn numbers<T: Element>(&self, target: Target, guide: &[f64], out: &mut [T]) -> Result<Option<BitVec>> {
        let (column, last) = target;
        let block = |level: usize| {
            let codec = self.directory.columns[column].levels[level].extent.codec;
            BlockRef::new(codec, &self.blocks[&BlockId::Level { column, level }])
        };
        let layers: Vec<_> = layer_levels(&self.directory, target).map(block).collect();
        shrink_residual::decode_guided(block(0), &layers, guide, out).map_err(|error| {
            Error::decoding(self.directory.place(&self.schema, BlockId::Level { column, level: last }), error)
        })
    }

    fn notes(&self, id: BlockId, extent: Option<Extent>) -> Result<Notes> {
        let Some(block) = self.side_block(id, extent)? else { return Ok(Notes::default()) };
        side::decode_notes(block, self.directory.place(&self.schema, id))
    }

    fn side_block(&self, id: BlockId, extent: Option<Extent>) -> Result<Option<&[u8]>> {
        match extent.zip(self.blocks.get(&id)) {
            Some((Extent { codec: side::CODEC, .. }, block)) => Ok(Some(block)),
            Some((Extent { codec, .. }, _)) => Err(Error::Unsupported(format!("codec {codec}"))),
            None => Ok(None),
        }
    }
}
