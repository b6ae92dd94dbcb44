//! Layers, each of which refines the one before.
//!
//! A layer is one or two stages, perhaps shifts, and its patches. A stage is a lattice and every row's index on it: the
//! first stage of the first layer codes the indices outright, and every later one codes them inside the cells before it.

use super::shifts::Shifts;
use super::{lattice, patches};
use crate::coding::mixing;
use crate::coding::prior::{Prior, Stage};
use crate::model::block::Codec;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{BlockRef, Error, Result};

/// Added to a layer's number of stages if the first is coded against a guide.
const GUIDED: u8 = 4;
/// Added to it if shifts follow the stages.
const SHIFTED: u8 = 8;

/// The number of a layer's stages, and `guesses` if it uses them.
fn read_start<'a, T>(cursor: &mut Cursor, guesses: &'a [T]) -> Result<(u8, Option<&'a [T]>)> {
    let start = cursor.byte()?;
    let stages = start & !(GUIDED | SHIFTED);
    ensure(stages <= 2, "a layer has too many stages")?;
    Ok((stages, (start & GUIDED != 0).then_some(guesses)))
}

/// The values at the last of `layers`, none of which is empty. Only that one's shifts and patches count.
pub(crate) fn decode<T: Number>(layers: &[BlockRef], guesses: &[T], out: &mut [T]) -> Result<()> {
    let mut last = None::<Stage>;
    let mut cursor = Cursor::new(&[]);
    ensure(!out.is_empty(), "a layer has no rows")?;
    for layer in layers {
        cursor = Cursor::new(layer.bytes);
        let (stages, guesses) = read_start(&mut cursor, guesses)?;
        for _ in 0..stages {
            let lattice = lattice::read::<T>(cursor.byte()?, &mut cursor)?;
            let mut indices = Buffer::new(out.len());
            let prior = Prior::new(last.as_ref(), guesses, &lattice)?;
            if layer.codec == Codec::Best as u8 && cursor.count(1)? == 1 {
                mixing::read(&mut cursor, &prior, mixing::Generation::First, &mut indices)?;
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
