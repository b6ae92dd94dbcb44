//! Layers, each of which refines the one before.
//!
//! A layer is one or two stages and its patches. A stage is a lattice and every row's index on it: the first stage
//! of the first layer codes the indices outright, and every later one codes them inside the cells before it.

mod rough;

use crate::block::Codec;
use crate::buffer::Buffer;
use crate::error::ensure;
use crate::extent::Extent;
use crate::lattice::{Lattice, lossy};
use crate::number::Number;
use crate::patches::{self, Patches};
use crate::refine::{self, Cells, Places};
use crate::wire::Cursor;
use crate::{Block, BlockRef, Bound, Result, best, stream};

struct Stage {
    lattice: Lattice,
    indices: Buffer<i64>,
}

impl Stage {
    fn cells(&self, fine: &Lattice) -> Result<Cells<'_>> {
        Cells::new(&self.lattice, &self.indices, fine)
    }
}

/// A layer that is being written.
struct Draft {
    bytes: Vec<u8>,
    last: Stage,
}

impl Draft {
    fn outright<T: Number>(values: &[T], lattice: Lattice) -> Self {
        let (mut bytes, indices) = (vec![1], lattice.indices(values));
        lattice.write(&mut bytes);
        stream::write(&indices, &mut bytes);
        Self { bytes, last: Stage { lattice, indices } }
    }

    fn refining<T: Number>(
        mut bytes: Vec<u8>,
        coarse: &Stage,
        values: &[T],
        lattice: Lattice,
        places: Places,
    ) -> Result<Self> {
        let mut indices = lattice.indices(values);
        bytes[0] += 1;
        lattice.write(&mut bytes);
        refine::write(&mut indices, &coarse.cells(&lattice)?, places, &mut bytes);
        Ok(Self { bytes, last: Stage { lattice, indices } })
    }

    /// The smaller of coding the indices outright and going through a rough lattice first.
    fn first<T: Number>(values: &[T], extent: Extent<T>, lattice: Lattice) -> Result<Self> {
        let Some(detour) = rough::detour(values, extent, &lattice) else { return Ok(Self::outright(values, lattice)) };
        let rough = Self::outright(values, detour.lattice);
        let staged = Self::refining(rough.bytes, &rough.last, values, lattice, detour.places)?;
        let outright = (!detour.is_certain).then(|| Self::outright(values, lattice));
        Ok(outright.filter(|outright| outright.bytes.len() <= staged.bytes.len()).unwrap_or(staged))
    }

    fn finish<T: Number>(mut self, values: &[T], bound: Bound) -> (Block, Stage) {
        let mut patches = Patches::new(bound);
        patches.check_with(values, |rows, decoded| self.last.lattice.values(&self.last.indices[rows], decoded));
        let error = patches.write(&mut self.bytes);
        (Block::new(Codec::Fast, self.bytes, error), self.last)
    }
}

/// One block for each of `bounds`. `values` is finite and not empty.
pub(crate) fn encode<T: Number>(values: &[T], extent: Extent<T>, bounds: &[Bound], stable: bool) -> Result<Vec<Block>> {
    let ladder = lossy::choose(values, extent, bounds, stable);
    let blocks = encode_on(values, extent, bounds, &ladder.lattices, stable)?;
    let Some(rival) = ladder.rival else { return Ok(blocks) };
    let lattices = [&ladder.lattices[..bounds.len() - 1], &[rival]].concat();
    let others = encode_on(values, extent, bounds, &lattices, stable)?;
    Ok(if total_bytes(&others) < total_bytes(&blocks) { others } else { blocks })
}

pub(crate) fn total_bytes(blocks: &[Block]) -> usize {
    blocks.iter().map(|block| block.bytes.len()).sum()
}

fn encode_on<T: Number>(
    values: &[T],
    extent: Extent<T>,
    bounds: &[Bound],
    lattices: &[Lattice],
    stable: bool,
) -> Result<Vec<Block>> {
    let (mut blocks, mut coarse) = (Vec::<Block>::new(), None::<Stage>);
    for (&bound, &lattice) in bounds.iter().zip(lattices) {
        let error = blocks.last().map_or(f64::INFINITY, |block| block.error);
        let draft = match coarse.take() {
            // An error of zero does not vouch for the sign of a zero, so the exact layer is always written.
            Some(stage) if error <= bound.get() && !bound.is_exact() && !stable => {
                blocks.push(Block::unchanged(error));
                coarse = Some(stage);
                continue;
            }
            Some(stage) if stage.lattice == lattice => Draft { bytes: vec![0], last: stage },
            Some(stage) => Draft::refining(vec![0], &stage, values, lattice, Places::Predictable)?,
            None => Draft::first(values, extent, lattice)?,
        };
        let (block, stage) = draft.finish(values, bound);
        blocks.push(block);
        coarse = Some(stage);
    }
    Ok(blocks)
}

/// Codes each stage of these fast layers again by context mixing, and keeps whichever is smaller.
pub(crate) fn recode<T: Number>(layers: &mut [Block], rows: usize) -> Result<()> {
    let mut last = None::<Stage>;
    for layer in layers.iter_mut().filter(|layer| layer.codec == Codec::Fast as u8) {
        let mut cursor = Cursor::new(&layer.bytes);
        let mut bytes = vec![cursor.byte()?];
        for _ in 0..bytes[0] {
            let (lattice, mut indices) = (Lattice::read::<T>(&mut cursor)?, Buffer::new(rows));
            let cells = last.as_ref().map(|coarse| coarse.cells(&lattice)).transpose()?;
            let (rest, mut mixed) = (cursor.rest(), Vec::new());
            read_fast(&mut cursor, cells.as_ref(), &mut indices)?;
            let fast = &rest[..rest.len() - cursor.rest().len()];
            if !cells.as_ref().is_some_and(|cells| best::is_noise(cells, rows, fast.len())) {
                best::write(&indices, cells.as_ref(), &mut mixed);
            }
            let is_mixed = (1..fast.len()).contains(&mixed.len());
            lattice.write(&mut bytes);
            bytes.push(is_mixed.into());
            bytes.extend_from_slice(if is_mixed { &mixed } else { fast });
            last = Some(Stage { lattice, indices });
        }
        bytes.extend_from_slice(cursor.rest());
        if bytes.len() < layer.bytes.len() {
            *layer = Block::new(Codec::Best, bytes, layer.error);
        }
    }
    Ok(())
}

fn read_fast(cursor: &mut Cursor, cells: Option<&Cells>, indices: &mut [i64]) -> Result<()> {
    match cells {
        Some(cells) => refine::read(cursor, cells, indices),
        None => stream::read_into(cursor, indices),
    }
}

/// The values at the last of `layers`, none of which is empty. Only that one's patches count.
pub(crate) fn decode<T: Number>(layers: &[BlockRef], out: &mut [T]) -> Result<()> {
    let (mut last, mut cursor) = (None::<Stage>, Cursor::new(&[]));
    ensure(!out.is_empty(), "a layer has no rows")?;
    for layer in layers {
        cursor = Cursor::new(layer.bytes);
        for _ in 0..cursor.count(2)? {
            let (lattice, mut indices) = (Lattice::read::<T>(&mut cursor)?, Buffer::new(out.len()));
            let cells = last.as_ref().map(|coarse| coarse.cells(&lattice)).transpose()?;
            if layer.codec == Codec::Best as u8 && cursor.count(1)? == 1 {
                best::read(&mut cursor, cells.as_ref(), &mut indices)?;
            } else {
                read_fast(&mut cursor, cells.as_ref(), &mut indices)?;
            }
            last = Some(Stage { lattice, indices });
        }
    }
    let last = last.ok_or(crate::Error::Damaged("the first layer has no stage"))?;
    last.lattice.values(&last.indices, out);
    patches::apply(&mut cursor, out)?;
    cursor.finish()
}
