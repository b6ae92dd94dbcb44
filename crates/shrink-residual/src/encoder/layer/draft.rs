//! A layer that is being written, stage by stage.

use super::{Kept, rough};
use crate::coding::prior::Stage;
use crate::encoder::integers;
use crate::encoder::integers::Places;
use crate::format1::layer::{GUIDED, SHIFTED};
use crate::format1::patches::Patches;
use crate::format1::shifts::Shifts;
use crate::model::block::Codec;
use crate::model::lattice::Lattice;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::{Block, Bound, Result};

/// Fewer patches are not worth the search for shifts.
const LEAST_SHIFTED_PATCHES: usize = 16;

pub(super) struct Draft {
    bytes: Vec<u8>,
    last: Stage,
}

impl Draft {
    fn outright<T: Number>(kept: Kept<T>, lattice: Lattice) -> Self {
        Self::of(lattice, lattice.indices(kept.values), kept.guesses)
    }

    pub(super) fn of<T: Number>(lattice: Lattice, indices: Buffer<i64>, guesses: &[T]) -> Self {
        let mut bytes = vec![1];
        lattice.write(&mut bytes);
        if !guesses.is_empty() && integers::write_guided(&indices, lattice.indices(guesses), &mut bytes) {
            bytes[0] += GUIDED;
        } else {
            integers::write(&indices, &mut bytes);
        }
        Self { bytes, last: Stage { lattice, indices } }
    }

    /// A layer that stays on the stage before it, and so has only patches.
    pub(super) fn keeping(last: Stage) -> Self {
        Self { bytes: vec![0], last }
    }

    /// A layer of one stage inside the cells of `coarse`.
    pub(super) fn refining<T: Number>(coarse: Stage, values: &[T], lattice: Lattice) -> Result<Self> {
        Self::keeping(coarse).refined(values, lattice, Places::Predictable)
    }

    fn refined<T: Number>(self, values: &[T], lattice: Lattice, places: Places) -> Result<Self> {
        let Self { mut bytes, last: coarse } = self;
        let mut indices = lattice.indices(values);
        bytes[0] += 1;
        lattice.write(&mut bytes);
        integers::write_refinement(&mut indices, &coarse.cells(&lattice)?, places, &mut bytes);
        Ok(Self { bytes, last: Stage { lattice, indices } })
    }

    /// The smaller of coding the indices outright and going through a rough lattice first.
    pub(super) fn first<T: Number>(kept: Kept<T>, lattice: Lattice) -> Result<Self> {
        let Kept { values, extent, .. } = kept;
        let Some(detour) = rough::detour(values, extent, &lattice) else { return Ok(Self::outright(kept, lattice)) };
        let staged = Self::outright(kept, detour.lattice).refined(values, lattice, detour.places)?;
        let outright = (!detour.is_certain).then(|| Self::outright(kept, lattice));
        Ok(outright.filter(|outright| outright.bytes.len() <= staged.bytes.len()).unwrap_or(staged))
    }

    pub(super) fn finish<T: Number>(mut self, values: &[T], bound: Bound) -> (Block, Stage) {
        let Stage { lattice, indices } = &self.last;
        let mut patches = Patches::new(bound);
        patches.check_with(values, |rows, decoded| lattice.values(&indices[rows], decoded));
        if let Some((shifts, left)) = shift(&self.last, values, &patches) {
            self.bytes[0] += SHIFTED;
            shifts.write(&mut self.bytes);
            patches = left;
        }
        let error = patches.write(&mut self.bytes);
        (Block::new(Codec::Fast, self.bytes, error), self.last)
    }
}

/// Shifts that do away with most of the `patches`, and those that are left. The layer is then exact whatever its
/// bound, so no value depends on another one that has its index.
fn shift<T: Number>(Stage { lattice, indices }: &Stage, values: &[T], patches: &Patches) -> Option<(Shifts, Patches)> {
    if patches.count() < LEAST_SHIFTED_PATCHES.max(values.len() / 256) {
        return None;
    }
    let mut points = Buffer::<T>::new(values.len());
    lattice.values(indices, &mut points);
    let shifts = Shifts::fit(indices, &points, values)?;
    shifts.apply(indices, &mut points);
    let left = Patches::of(values, &points, Bound::EXACT);
    (2 * left.count() + shifts.moved() < patches.count()).then_some((shifts, left))
}
