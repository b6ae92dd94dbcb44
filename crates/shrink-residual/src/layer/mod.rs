//! Layers, each of which refines the one before.
//!
//! A layer is one or two stages, perhaps shifts, and its patches. A stage is a lattice and every row's index on it: the
//! first stage of the first layer codes the indices outright, and every later one codes them inside the cells before it.

mod draft;
mod prior;
mod recode;
mod rough;
mod shifts;

use self::draft::Draft;
pub(crate) use self::prior::Prior;
pub(crate) use self::recode::recode;
use self::shifts::Shifts;
use crate::block::Codec;
use crate::buffer::Buffer;
use crate::error::ensure;
use crate::extent::Extent;
use crate::lattice::held::Leeway;
use crate::lattice::{Lattice, lossy};
use crate::number::Number;
use crate::predict::period;
use crate::refine::Cells;
use crate::wire::Cursor;
use crate::{Block, BlockRef, Bound, Error, Result, best, patches};

/// Added to a layer's number of stages if the first is coded against a guide.
const GUIDED: u8 = 4;
/// Added to it if shifts follow the stages.
const SHIFTED: u8 = 8;
/// Holding values pays only where few of them change: under this many bits a value.
const MOST_HELD_BITS: usize = 1;
/// A layer under this size is little more than its lattice.
const MOST_IDLE_BYTES: usize = 32;

/// The rows that layers code.
#[derive(Clone, Copy)]
pub(crate) struct Kept<'a, T> {
    /// Finite, and not empty.
    pub(crate) values: &'a [T],
    pub(crate) extent: Extent<T>,
    /// One for each value, or none.
    pub(crate) guesses: &'a [T],
}

struct Stage {
    lattice: Lattice,
    indices: Buffer<i64>,
}

impl Stage {
    fn cells(&self, fine: &Lattice) -> Result<Cells<'_>> {
        Cells::new(&self.lattice, &self.indices, fine)
    }
}

/// One block for each of `bounds`.
pub(crate) fn encode<T: Number>(kept: Kept<T>, bounds: &[Bound], stable: bool) -> Result<Vec<Block>> {
    let ladder = lossy::choose(kept.values, kept.extent, bounds, stable);
    if stable
        && ladder.ends_exact
        && let [coarser @ .., _] = bounds
    {
        // The exact lattice depends on the other values, so one that is off it must not be rounded to it.
        return encode_on(kept, &[coarser, &[Bound::EXACT]].concat(), &ladder.lattices, stable);
    }
    let mut candidates = vec![encode_on(kept, bounds, &ladder.lattices, stable)?];
    if let Some(rival) = ladder.rival {
        candidates.push(encode_on(kept, bounds, &[&ladder.lattices[..bounds.len() - 1], &[rival]].concat(), stable)?);
    }
    if let [bound] = *bounds
        && !stable
        && (MOST_IDLE_BYTES..kept.values.len() * MOST_HELD_BITS / 8).contains(&total_bytes(&candidates[0]))
        && let Some(leeway) = Leeway::of(kept.values, kept.extent, bound)
    {
        let steady = leeway.held(1);
        let periodic = period::find(&steady, period::longest(steady.len())).map(|period| leeway.held(period));
        for indices in [steady].into_iter().chain(periodic) {
            candidates.push(vec![Draft::of(leeway.lattice, indices, kept.guesses).finish(kept.values, bound).0]);
        }
    }
    Ok(candidates.into_iter().min_by_key(|blocks| total_bytes(blocks)).unwrap_or_default())
}

pub(crate) fn total_bytes(blocks: &[Block]) -> usize {
    blocks.iter().map(|block| block.bytes.len()).sum()
}

pub(crate) fn is_guided(layer: &Block) -> bool {
    layer.codec != Codec::Paper as u8 && layer.bytes.first().is_some_and(|stages| stages & GUIDED != 0)
}

fn encode_on<T: Number>(kept: Kept<T>, bounds: &[Bound], lattices: &[Lattice], stable: bool) -> Result<Vec<Block>> {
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
            Some(stage) if stage.lattice == lattice => Draft::keeping(stage),
            Some(stage) => Draft::refining(stage, kept.values, lattice)?,
            None => Draft::first(kept, lattice)?,
        };
        let (block, stage) = draft.finish(kept.values, bound);
        blocks.push(block);
        coarse = Some(stage);
    }
    Ok(blocks)
}

/// The number of a layer's stages, and `guesses` if it uses them.
fn read_start<'a, T>(cursor: &mut Cursor, guesses: &'a [T]) -> Result<(u8, Option<&'a [T]>)> {
    let start = cursor.byte()?;
    let stages = start & !(GUIDED | SHIFTED);
    ensure(stages <= 2, "a layer has too many stages")?;
    Ok((stages, (start & GUIDED != 0).then_some(guesses)))
}

/// The values at the last of `layers`, none of which is empty. Only that one's shifts and patches count.
pub(crate) fn decode<T: Number>(layers: &[BlockRef], guesses: &[T], out: &mut [T]) -> Result<()> {
    let (mut last, mut cursor) = (None::<Stage>, Cursor::new(&[]));
    ensure(!out.is_empty(), "a layer has no rows")?;
    for layer in layers {
        cursor = Cursor::new(layer.bytes);
        let (stages, guesses) = read_start(&mut cursor, guesses)?;
        for _ in 0..stages {
            let (lattice, mut indices) = (Lattice::read::<T>(&mut cursor)?, Buffer::new(out.len()));
            let prior = Prior::new(last.as_ref(), guesses, &lattice)?;
            if layer.codec == Codec::Best as u8 && cursor.count(1)? == 1 {
                best::read(&mut cursor, &prior, &mut indices)?;
            } else {
                prior.read_fast(&mut cursor, &mut indices)?;
            }
            last = Some(Stage { lattice, indices });
        }
    }
    let last = last.ok_or(Error::Damaged("the first layer has no stage"))?;
    last.lattice.values(&last.indices, out);
    if layers.last().is_some_and(|layer| layer.bytes[0] & SHIFTED != 0) {
        Shifts::read(&mut cursor, &last.indices)?.apply(&last.indices, out);
    }
    patches::apply(&mut cursor, out)?;
    cursor.finish()
}
