//! From the blocks of a column's levels to its values, in each [`RowOrder`].

pub(crate) mod bundle;
pub(crate) mod successors;

use shrink_residual::{BlockRef, Error, Result, decode_guided};

use super::directory::RowOrder;
use crate::{BitVec, Element, KeyGroups};

/// The blocks to decode, and what they need from other columns.
pub(crate) struct Levels<'a> {
    pub(crate) order: RowOrder,
    /// The codec and the bytes of the base, then of the layers.
    pub(crate) blocks: Vec<(u8, &'a [u8])>,
    /// An estimate for each row, or nothing.
    pub(crate) guide: &'a [f64],
    /// Of the key column or the stride, for an order that needs it.
    pub(crate) groups: Option<&'a KeyGroups>,
}

impl Levels<'_> {
    /// Fills `out` in the order in which the rows were written, and returns the mask of missing rows.
    pub(crate) fn decode<T: Element>(&self, out: &mut [T]) -> Result<Option<BitVec>> {
        match (self.order, self.groups) {
            (RowOrder::AsWritten, _) => decode_series(self.blocks.iter().copied(), self.guide, out),
            (RowOrder::Successors, _) => successors::decode(&self.blocks, out),
            (RowOrder::Grouped | RowOrder::SeriesPerKey, Some(groups)) => self.decode_by_key(groups, out),
            (RowOrder::Grouped | RowOrder::SeriesPerKey, None) => Err(Error::Damaged("its key column is absent")),
        }
    }

    fn decode_by_key<T: Element>(&self, groups: &KeyGroups, out: &mut [T]) -> Result<Option<BitVec>> {
        let guide = if self.guide.is_empty() { Vec::new() } else { groups.gather_numbers(self.guide) };
        let mut grouped = vec![T::default(); out.len()];
        let mut missing = None;
        let mut mark_missing = |rows: &[u32], mask: Option<BitVec>| {
            for place in mask.iter().flat_map(|mask| mask.iter_ones()) {
                missing.get_or_insert_with(|| BitVec::repeat(false, out.len())).set(rows[place] as usize, true);
            }
        };
        if self.order == RowOrder::Grouped {
            mark_missing(groups.order(), decode_series(self.blocks.iter().copied(), &guide, &mut grouped)?);
        } else {
            let unpack = |&(codec, bytes): &(u8, &[u8])| bundle::Bundle::read(codec, bytes, groups.len(), out.len());
            let bundles: Vec<_> = self.blocks.iter().map(unpack).collect::<Result<_>>()?;
            for group in 0..groups.len() {
                let blocks = bundles.iter().map(|bundle| bundle.block(group));
                let guide = guide.get(groups.span(group)).unwrap_or_default();
                mark_missing(groups.rows(group), decode_series(blocks, guide, &mut grouped[groups.span(group)])?);
            }
        }
        groups.scatter(&grouped, out);
        Ok(missing)
    }
}

fn decode_series<'a, T: Element>(
    blocks: impl Iterator<Item = (u8, &'a [u8])>,
    guide: &[f64],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    let blocks: Vec<_> = blocks.map(|(codec, bytes)| BlockRef::new(codec, bytes)).collect();
    decode_guided(blocks[0], &blocks[1..], guide, out)
}
