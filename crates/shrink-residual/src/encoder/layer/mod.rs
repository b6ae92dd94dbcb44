//! Choosing what the layers hold.

mod draft;
mod recode;
mod rough;

use self::draft::Draft;
pub(crate) use self::recode::recode;
use super::lattice::held::Leeway;
use super::lattice::lossy;
use crate::coding::prior::Stage;
use crate::encoder::integers::period;
use crate::format1::layer::GUIDED;
use crate::model::block::Codec;
use crate::model::lattice::Lattice;
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::{Block, Bound, Result};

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
    layer.codec != Codec::Paper2 as u8 && layer.bytes.first().is_some_and(|stages| stages & GUIDED != 0)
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
