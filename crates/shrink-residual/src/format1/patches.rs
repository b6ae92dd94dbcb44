//! The last step of every level: the values that miss its bound are made exact.

use std::ops::Range;

use crate::coding::stream;
use crate::encoder::integers;
use crate::support::number::{Number, greater};
use crate::support::simd;
use crate::support::wire::{Cursor, Put};
use crate::{Bound, Error, Result};

/// Values are decoded and checked in tiles that stay in the first-level cache.
const TILE: usize = 1024;

pub(crate) struct Patches {
    bound: Bound,
    gaps: Vec<i64>,
    corrections: Vec<i64>,
    error: f64,
}

impl Patches {
    pub(crate) fn new(bound: Bound) -> Self {
        Self { bound, gaps: Vec::new(), corrections: Vec::new(), error: 0.0 }
    }

    /// Checks what the decoder will have against the originals.
    pub(crate) fn of<T: Number>(originals: &[T], decoded: &[T], bound: Bound) -> Self {
        let mut patches = Self::new(bound);
        patches.check_with(originals, |rows, tile| tile.copy_from_slice(&decoded[rows]));
        patches
    }

    /// Checks every one of `originals` against what `decode` gives for its rows, which it is asked for in order.
    pub(crate) fn check_with<T: Number>(&mut self, originals: &[T], mut decode: impl FnMut(Range<usize>, &mut [T])) {
        let (mut tile, mut next_row) = ([T::default(); TILE], 0);
        for (start, originals) in (0..).step_by(TILE).zip(originals.chunks(TILE)) {
            let decoded = &mut tile[..originals.len()];
            decode(start..start + originals.len(), decoded);
            if bytemuck::cast_slice::<T, u8>(originals) == bytemuck::cast_slice::<T, u8>(decoded) {
                continue;
            }
            if let Some(error) = largest_distance(originals, decoded)
                .filter(|&error| error <= self.bound.get() && !self.bound.is_exact())
            {
                self.error = greater(error, self.error);
                continue;
            }
            for (row, (&original, &decoded)) in (start..).zip(originals.iter().zip(&*decoded)) {
                if original.is_met_by(decoded, self.bound) {
                    self.error = greater(original.distance(decoded), self.error);
                } else {
                    self.gaps.push((row - next_row) as i64);
                    self.corrections.push(original.ordinal().wrapping_sub(decoded.ordinal()));
                    next_row = row + 1;
                }
            }
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.gaps.len()
    }

    /// Returns the error that remains.
    pub(crate) fn write(self, out: &mut Vec<u8>) -> f64 {
        out.put_count(self.gaps.len());
        integers::write_quickly(&self.gaps, out);
        integers::write(&self.corrections, out);
        self.error
    }
}

/// None if a distance is not finite.
fn largest_distance<T: Number>(originals: &[T], decoded: &[T]) -> Option<f64> {
    // Distances have no sign, so their bits order as they do, with NaN on top.
    let bits = simd::widest(
        #[inline(always)]
        || originals.iter().zip(decoded).fold(0, |largest, (a, &b)| largest.max(a.distance(b).to_bits() as i64)),
    );
    Some(f64::from_bits(bits as u64)).filter(|distance| distance.is_finite())
}

pub(crate) fn apply<T: Number>(cursor: &mut Cursor, values: &mut [T]) -> Result<()> {
    let count = cursor.count(values.len())?;
    let (gaps, corrections) = (stream::read(cursor, count)?, stream::read(cursor, count)?);
    let mut rows = values.iter_mut();
    for (&gap, &correction) in gaps.iter().zip(corrections.iter()) {
        let value = usize::try_from(gap).ok().and_then(|gap| rows.nth(gap));
        let value = value.ok_or(Error::Damaged("a patch lies past the last row"))?;
        *value = T::from_ordinal(value.ordinal().wrapping_add(correction));
    }
    Ok(())
}
