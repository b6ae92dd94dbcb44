//! A layer that is being written, stage by stage.

use super::{rough, shifts};
use crate::coding::prior::Stage;
use crate::encoder::check::{Accuracy, Patches, Trend};
use crate::encoder::integers;
use crate::encoder::integers::Places;
use crate::encoder::lattice::Rung;
use crate::encoder::readings::Readings;
use crate::format2::layer::{self, Flags};
use crate::format2::{lattice, limits};
use crate::model::block::Codec;
use crate::model::lattice::Lattice;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::{Block, Result};

pub(super) struct Draft {
    flags: Flags,
    /// The stages so far.
    bytes: Vec<u8>,
    last: Stage,
}

impl Draft {
    fn outright<T: Number>(readings: Readings<T>, lattice: Lattice) -> Self {
        Self::of(lattice, lattice.indices(readings.values), readings.guesses)
    }

    /// A layer of one stage, coded against `guesses` if there are any and they pay.
    pub(super) fn of<T: Number>(lattice: Lattice, indices: Buffer<i64>, guesses: &[T]) -> Self {
        let mut flags = Flags::default();
        let mut bytes = Vec::new();
        lattice::write(&lattice, &mut bytes);
        if !guesses.is_empty() && integers::write_guided(&indices, lattice.indices(guesses), &mut bytes) {
            flags.set(Flags::GUIDED);
        } else {
            integers::write(&indices, &mut bytes);
        }
        Self { flags, bytes, last: Stage { lattice, indices } }
    }

    /// The smaller of coding the indices outright and going through a rough lattice first.
    pub(super) fn first<T: Number>(readings: Readings<T>, lattice: Lattice) -> Result<Self> {
        let Readings { values, extent, .. } = readings;
        let Some(detour) = rough::detour(values, extent, &lattice) else {
            return Ok(Self::outright(readings, lattice));
        };
        let mut staged = Self::outright(readings, detour.lattice).refined(values, lattice, detour.places)?;
        staged.flags.set(Flags::TWO_STAGES);
        let outright = (!detour.is_certain).then(|| Self::outright(readings, lattice));
        Ok(outright.filter(|outright| outright.bytes.len() <= staged.bytes.len()).unwrap_or(staged))
    }

    /// A layer of one stage that follows `coarse`: inside its cells, or against its points if it has none.
    pub(super) fn after<T: Number>(coarse: Stage, values: &[T], lattice: Lattice) -> Result<Self> {
        if !coarse.lattice.has_cells() {
            return Ok(Self::of(lattice, lattice.indices(values), &layer::points::<T>(&coarse)));
        }
        Self { flags: Flags::default(), bytes: Vec::new(), last: coarse }.refined(values, lattice, Places::Predictable)
    }

    fn refined<T: Number>(self, values: &[T], lattice: Lattice, places: Places) -> Result<Self> {
        let Self { flags, mut bytes, last: coarse } = self;
        let mut indices = lattice.indices(values);
        lattice::write(&lattice, &mut bytes);
        integers::write_refinement(&mut indices, &coarse.cells(&lattice)?, places, &mut bytes);
        Ok(Self { flags, bytes, last: Stage { lattice, indices } })
    }

    /// Runs the final check and ends the layer. None if it breaks a promise that the rung may not patch.
    pub(super) fn finish<T: Number>(self, readings: Readings<T>, rung: &Rung<T>) -> Option<(Block, Stage)> {
        let Self { mut flags, mut bytes, last } = self;
        let is_exact = rung.accuracy == Accuracy::Exact;
        let mut trend = Trend::default();
        let mut patches = Patches::check(
            &rung.promise(readings),
            readings.values,
            |rows, decoded| last.lattice.values_within(rung.limits, &last.indices[rows], decoded),
            |decoded| trend.follow(if is_exact { &[] } else { decoded }),
        );
        if patches.count() > 0 && !rung.may_patch || !is_exact && !trend.keeps_to(&Trend::of(readings.values)) {
            return None;
        }
        flags.set(limits::flags(&rung.limits));
        limits::write(rung.limits, &mut bytes);
        if is_exact && let Some(left) = shifts::write(&last, readings.values, &patches, &mut bytes) {
            flags.set(Flags::SHIFTED);
            patches = left;
        }
        let error = patches.write_last(&mut bytes);
        bytes.splice(..0, flags.byte());
        Some((Block::new(Codec::Fast2, bytes, error), last))
    }
}
