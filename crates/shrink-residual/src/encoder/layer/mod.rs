//! Choosing what the layers hold.

mod draft;
mod recode;
mod rough;
mod shifts;

use self::draft::Draft;
pub(crate) use self::recode::recode;
use super::check::{Accuracy, Trend};
use super::lattice::held::Leeway;
use super::lattice::{Planner, Rung};
use super::readings::Readings;
use crate::coding::prior::Stage;
use crate::encoder::integers::period;
use crate::format2::layer::Flags;
use crate::model::block::Codec;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Block, Bound, Error, Options, Result};

/// Holding values pays only where few of them change: under this many bits a value.
const MOST_HELD_BITS: usize = 1;
/// A layer under this size is little more than its lattice.
const MOST_IDLE_BYTES: usize = 32;

/// One block for each of `bounds`.
pub(crate) fn encode<T: Number>(readings: Readings<T>, bounds: &[Bound], options: &Options) -> Result<Vec<Block>> {
    let planner = Planner::new(readings, bounds, options);
    for ladder in planner.lossy_ladders() {
        let Some(blocks) = encode_on(readings, &ladder, options)? else { continue };
        let is_calm = (MOST_IDLE_BYTES..readings.values.len() * MOST_HELD_BITS / 8).contains(&total_bytes(&blocks));
        let mut candidates = vec![blocks];
        if let Some(rival) = planner.exact_rival(&ladder) {
            candidates.extend(encode_on(readings, &rival, options)?);
        }
        if let Some((rung, indices)) = planner.fitted_rival(&ladder) {
            candidates.extend(chosen_layer(readings, &rung, indices).map(|block| vec![block]));
        }
        if is_calm && let Some(rung) = planner.holding_rung() {
            candidates.extend(held_layers(readings, &rung).into_iter().map(|block| vec![block]));
        }
        return Ok(candidates.into_iter().min_by_key(|blocks| total_bytes(blocks)).unwrap_or_default());
    }
    let exact = encode_on(readings, &planner.ending_exact(Vec::new()), options)?;
    exact.ok_or(Error::InvalidArgument("the values could not be stored exactly"))
}

pub(crate) fn total_bytes(blocks: &[Block]) -> usize {
    blocks.iter().map(|block| block.bytes.len()).sum()
}

/// Whether the first of `layers` is coded against the series' guide.
pub(crate) fn is_guided(layers: &[Block]) -> bool {
    let has_flags = |layer: &&Block| [Codec::Fast2, Codec::Best2].iter().any(|&codec| layer.codec == codec as u8);
    let flags = layers.first().filter(has_flags).and_then(|layer| Flags::read(&mut Cursor::new(&layer.bytes)).ok());
    flags.is_some_and(|flags| flags.has(Flags::GUIDED))
}

/// None if a rung fails the final check.
fn encode_on<T: Number>(readings: Readings<T>, ladder: &[Rung<T>], options: &Options) -> Result<Option<Vec<Block>>> {
    let mut blocks = Vec::<Block>::new();
    let mut last = None::<(Stage, Accuracy)>;
    for rung in ladder {
        let error = blocks.last().map_or(f64::INFINITY, |block| block.error);
        // An error of zero does not vouch for the sign of a zero, so only an exact layer can stand for another.
        let is_met = last.as_ref().is_some_and(|&(_, accuracy)| match rung.accuracy {
            _ if accuracy == Accuracy::Exact => true,
            Accuracy::Absolute(bound) => error <= bound && !options.stable,
            Accuracy::Exact | Accuracy::Pointwise(_) => false,
        });
        if is_met {
            blocks.push(Block::unchanged(error));
            continue;
        }
        let draft = match last.take() {
            Some((stage, _)) => Draft::after(stage, readings.values, rung.lattice)?,
            None => Draft::first(readings, rung.lattice)?,
        };
        let Some((block, stage)) = draft.finish(readings, rung) else { return Ok(None) };
        blocks.push(block);
        last = Some((stage, rung.accuracy));
    }
    Ok(Some(blocks))
}

/// Layers that hold each value from row to row, and from period to period if the series has one.
fn held_layers<T: Number>(readings: Readings<T>, rung: &Rung<T>) -> Vec<Block> {
    let leeway = Leeway::of(readings, rung);
    let steady = leeway.held(1);
    let may_repeat = !Trend::of(readings.values).is_monotone();
    let period = may_repeat.then(|| period::find(&steady, period::longest(steady.len()))).flatten();
    let choices = [steady].into_iter().chain(period.map(|period| leeway.held(period)));
    choices.filter_map(|indices| chosen_layer(readings, rung, indices)).collect()
}

/// A layer of `indices` that are not simply the nearest, if they keep every promise.
fn chosen_layer<T: Number>(readings: Readings<T>, rung: &Rung<T>, indices: Buffer<i64>) -> Option<Block> {
    let indices = rung.is_faithful(readings, &indices).then_some(indices)?;
    Some(Draft::of(rung.lattice, indices, readings.guesses).finish(readings, rung)?.0)
}
