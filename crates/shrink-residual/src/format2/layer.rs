//! The layers of `fast` and `best`, each of which refines the one before.
//!
//! A layer is its flags, one or two stages, and then its limits, shifts and patches. A stage is a lattice and every
//! row's index on it. The first stage of a series codes the indices outright, and later ones inside the cells before.

use super::lattice::{self, KIND_LIMIT};
use super::limits;
use crate::coding::indices::Indices;
use crate::coding::prior::{Prior, Stage};
use crate::coding::{mixing, refine, stream};
use crate::format1::patches;
use crate::format1::shifts::Shifts;
use crate::model::block::Codec;
use crate::model::lattice::Lattice;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{BlockRef, Error, Result};

/// A layer's first byte. Its two lowest bits are those of the limits. With no bit set, it is left out.
#[derive(Clone, Copy, Default)]
pub(crate) struct Flags(u8);

impl Flags {
    /// The first stage is coded against estimates: the series' guide, or the layer before if that has no cells.
    pub(crate) const GUIDED: u8 = 4;
    pub(crate) const SHIFTED: u8 = 8;
    pub(crate) const TWO_STAGES: u8 = 16;
    const KNOWN: u8 = 31;

    pub(crate) fn set(&mut self, flag: u8) {
        self.0 |= flag;
    }

    pub(crate) fn has(self, flag: u8) -> bool {
        self.0 & flag != 0
    }

    pub(crate) fn stages(self) -> usize {
        1 + usize::from(self.has(Self::TWO_STAGES))
    }

    pub(crate) fn byte(self) -> Option<u8> {
        (self.0 != 0).then_some(KIND_LIMIT | self.0)
    }

    pub(crate) fn read(cursor: &mut Cursor) -> Result<Self> {
        if cursor.rest().first().is_none_or(|&first| first < KIND_LIMIT) {
            return Ok(Self(0));
        }
        let flags = cursor.byte()? - KIND_LIMIT;
        ensure(flags <= Self::KNOWN, "a layer has unknown flags")?;
        Ok(Self(flags))
    }
}

/// What a reader knows of a stage on `lattice` from the stage `before` it and the series' `guide`.
pub(crate) fn prior<'a, T: Number>(
    before: Option<&'a Stage>,
    flags: Flags,
    guide: &[T],
    lattice: &Lattice,
) -> Result<Prior<'a>> {
    let is_guided = flags.has(Flags::GUIDED);
    match before {
        Some(stage) if !stage.lattice.has_cells() => {
            Prior::new(None, is_guided.then(|| points::<T::Wide>(stage)).as_deref(), lattice)
        }
        _ => Prior::new(before, is_guided.then_some(guide), lattice),
    }
}

/// A stage's points, without its layer's corrections.
pub(crate) fn points<T: Number>(stage: &Stage) -> Buffer<T> {
    let mut points = Buffer::new(stage.indices.len());
    stage.lattice.values(&stage.indices, &mut points);
    points
}

/// The values at the last of `layers`, none of which is empty.
pub(crate) fn decode<T: Number>(layers: &[BlockRef], guide: &[T], out: &mut [T]) -> Result<()> {
    ensure(!out.is_empty(), "a layer has no rows")?;
    let mut last = None::<(Lattice, Indices)>;
    let mut cursor = Cursor::new(&[]);
    let mut flags = Flags::default();
    for layer in layers {
        cursor = Cursor::new(layer.bytes);
        flags = Flags::read(&mut cursor)?;
        for _ in 0..flags.stages() {
            let lattice = lattice::read::<T>(&mut cursor)?;
            let is_mixed = layer.codec == Codec::Best2 as u8 && cursor.count(1)? == 1;
            let indices = match last {
                Some((coarse_lattice, coarse)) if coarse_lattice.has_cells() && !is_mixed => {
                    refine::read_indices(&mut cursor, coarse, &coarse_lattice, &lattice)?
                }
                None if !flags.has(Flags::GUIDED) && !is_mixed => stream::read_indices(&mut cursor, out.len())?,
                // The other kinds of stage work on rows.
                _ => {
                    let before = last.map(|(lattice, indices)| Stage { lattice, indices: indices.into_rows() });
                    let prior = prior(before.as_ref(), flags, guide, &lattice)?;
                    let mut indices = Buffer::new(out.len());
                    if is_mixed {
                        mixing::read(&mut cursor, &prior, mixing::Generation::Second, &mut indices)?;
                    } else {
                        prior.read_fast(&mut cursor, &mut indices)?;
                    }
                    indices.into()
                }
            };
            last = Some((lattice, indices));
        }
    }
    let (lattice, indices) = last.ok_or(Error::Damaged("the first layer has no stage"))?;
    let limits = limits::read(flags.0, &mut cursor)?;
    indices.convert_into(out, !lattice.has_quick_values(), &|indices, out| lattice.values_within(limits, indices, out));
    if flags.has(Flags::SHIFTED) {
        let indices = indices.into_rows();
        Shifts::read(&mut cursor, &indices)?.apply(&indices, out);
    }
    if !cursor.is_empty() {
        patches::apply(&mut cursor, out)?;
    }
    cursor.finish()
}
