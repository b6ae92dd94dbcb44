//! Which table codes a residual: one for each pair of a recent magnitude and a second class.
//!
//! A magnitude is about 256·log₂(1 + residual). The second class is the caller's, or else the last magnitude's.

use crate::Result;
use crate::support::error::ensure;
use crate::support::simd::{Row, Vector};
use crate::support::wire::{Cursor, Put};

pub(super) const MAX_CONTEXTS: usize = 128;

#[inline(always)]
fn magnitudes<V: Vector>(residuals: V) -> V {
    let capped = residuals.and(V::splat(i32::MAX)).or(residuals.shr_by(31).shl_by(30)).min(V::splat(1 << 30));
    capped.add(V::splat(1)).to_f32().shr_by(15).sub(V::splat(127 << 8))
}

/// `magnitudes` for one residual.
pub(super) fn magnitude(residual: u32) -> i32 {
    (((residual.min(1 << 30) + 1) as f32).to_bits() >> 15) as i32 - (127 << 8)
}

/// Cuts magnitudes into `count` classes: the first up to `floor`, then one for every 65536 / `gain`.
#[derive(Clone, Copy)]
pub(super) struct Ladder {
    pub(super) floor: i32,
    pub(super) gain: i32,
    pub(super) count: usize,
}

impl Ladder {
    pub(super) fn spanning(floor: i32, top: i32, count: usize) -> Self {
        // A multiple of 16, so that `coarser` divides it exactly.
        Self { floor, gain: ((count as i32 - 1) << 12) / (top - floor).max(256) * 16, count }
    }

    /// The ladder whose class is `class.div_ceil(factor)`, for a factor of 1, 2 or 4; for 16, a single class.
    pub(super) fn coarser(self, factor: usize) -> Self {
        Self { gain: self.gain / factor as i32, count: (self.count - 1) / factor + 1, ..self }
    }

    #[inline(always)]
    fn classes<V: Vector>(self, magnitudes: V) -> V {
        let above = magnitudes.sub(V::splat(self.floor)).max(V::splat(0));
        above.mul(V::splat(self.gain)).add(V::splat(0xffff)).shr_by(16).min(V::splat(self.count as i32 - 1))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Contexts {
    pub(super) mantissa_bits: i32,
    /// The recent magnitude moves 2^-inertia of the way to each new one.
    pub(super) inertia: i32,
    pub(super) recent: Ladder,
    pub(super) second: Ladder,
}

/// What one vector of lanes remembers of its residuals.
#[derive(Clone, Copy)]
pub(super) struct Memory<V> {
    recent: V,
    last: V,
}

impl Contexts {
    pub(super) fn count(&self) -> usize {
        self.recent.count * self.second.count
    }

    #[inline(always)]
    pub(super) fn start<V: Vector>(&self) -> Memory<V> {
        Memory { recent: V::splat(self.recent.floor), last: V::splat(0) }
    }

    #[inline(always)]
    pub(super) fn select<V: Vector>(&self, memory: Memory<V>, classes: Option<&Row>) -> V {
        let second = match classes {
            Some(classes) => V::load(classes),
            None => self.second.classes(memory.last),
        };
        self.recent.classes(memory.recent).mul(V::splat(self.second.count as i32)).add(second)
    }

    #[inline(always)]
    pub(super) fn learn<V: Vector>(&self, memory: &mut Memory<V>, residuals: V) {
        memory.last = magnitudes(residuals);
        memory.recent = memory.recent.add(memory.last.sub(memory.recent).shr_signed(V::splat(self.inertia)));
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.push((self.mantissa_bits << 4 | self.inertia) as u8);
        for ladder in [self.recent, self.second] {
            [ladder.floor as usize, ladder.gain as usize, ladder.count]
                .into_iter()
                .for_each(|field| out.put_count(field));
        }
    }

    pub(super) fn read(cursor: &mut Cursor, class_count: Option<usize>) -> Result<Self> {
        let settings = i32::from(cursor.byte()?);
        let mut ladder = || -> Result<_> {
            let (floor, gain) = (cursor.count(1 << 13)? as i32, cursor.count(1 << 16)? as i32);
            Ok(Ladder { floor, gain, count: cursor.count(MAX_CONTEXTS)? })
        };
        let contexts =
            Self { mantissa_bits: settings >> 4, inertia: settings & 15, recent: ladder()?, second: ladder()? };
        let fits = (1..=MAX_CONTEXTS).contains(&contexts.count())
            && class_count.is_none_or(|count| count == contexts.second.count);
        ensure(fits && (1..=4).contains(&contexts.mantissa_bits), "the contexts are out of range")?;
        Ok(contexts)
    }
}
