//! A decoded stage's indices, left in the layout that they were decoded in.
//!
//! Lanes decode to 32 bits in step order. Widening them to a buffer of rows, only to read that again, would cost as
//! much as the decoding. So the next stage takes them as they are, and the last one hands them over tile by tile.

use super::lanes::Transposed;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::simd;

/// One index for each row. There is at least one row.
pub(crate) struct Indices {
    layout: Layout,
    /// If there are any, the layout holds ranks among these.
    entries: Vec<i64>,
}

enum Layout {
    Rows(Buffer<i64>),
    /// Values from `least` to `least + 2³² − 1`.
    Lanes {
        low_bits: Transposed,
        least: i64,
    },
}

impl From<Buffer<i64>> for Indices {
    fn from(rows: Buffer<i64>) -> Self {
        Self { layout: Layout::Rows(rows), entries: Vec::new() }
    }
}

impl Indices {
    pub(super) fn from_lanes(low_bits: Transposed, least: i64) -> Self {
        Self { layout: Layout::Lanes { low_bits, least }, entries: Vec::new() }
    }

    /// Takes these indices as ranks among `entries`, if there are any.
    pub(super) fn looked_up(self, entries: Vec<i64>) -> Self {
        if entries.is_empty() {
            return self;
        }
        match self.layout {
            Layout::Lanes { .. } if self.entries.is_empty() => Self { entries, ..self },
            _ => {
                let mut rows = self.into_rows();
                look_up(&entries, &mut rows);
                rows.into()
            }
        }
    }

    pub(super) fn rows(&self) -> usize {
        match &self.layout {
            Layout::Rows(rows) => rows.len(),
            Layout::Lanes { low_bits, .. } => low_bits.rows(),
        }
    }

    /// Calls `sink` with each stretch of indices and the number of its first row. The stretches come in any order.
    pub(crate) fn for_each_tile(&self, mut sink: impl FnMut(usize, &[i64])) {
        match &self.layout {
            Layout::Rows(rows) => sink(0, rows),
            Layout::Lanes { low_bits, least } => low_bits.for_each_tile(*least, &mut |first_row, tile| {
                if !self.entries.is_empty() {
                    look_up(&self.entries, tile);
                }
                sink(first_row, tile);
            }),
        }
    }

    /// `out` has a place for each row.
    pub(crate) fn copy_to(&self, out: &mut [i64]) {
        self.for_each_tile(|first_row, tile| out[first_row..][..tile.len()].copy_from_slice(tile));
    }

    pub(crate) fn into_rows(self) -> Buffer<i64> {
        if let Layout::Rows(rows) = self.layout {
            return rows;
        }
        let mut rows = Buffer::new(self.rows());
        self.copy_to(&mut rows);
        rows
    }

    pub(super) fn into_lanes(self, lanes: usize) -> Transposed {
        match self.layout {
            Layout::Lanes { low_bits, .. } if low_bits.lanes() == lanes && self.entries.is_empty() => low_bits,
            _ => Transposed::of(&self.into_rows(), lanes),
        }
    }

    /// A range that holds every index. It can be wider than they need.
    pub(super) fn extent(&self) -> Extent<i64> {
        let (low_bits, least) = match &self.layout {
            Layout::Rows(rows) => return Extent::of(rows),
            Layout::Lanes { .. } if !self.entries.is_empty() => return Extent::of(&self.entries),
            Layout::Lanes { low_bits, least } => (low_bits.values(), *least),
        };
        let widest_offset = simd::widest(
            #[inline(always)]
            move || low_bits.iter().fold(0, |widest, bits| (bits.wrapping_sub(least as i32) as u32).max(widest)),
        );
        match least.checked_add(widest_offset.into()) {
            Some(greatest) => Extent { least, greatest, is_finite: true },
            None => Extent { least: i64::MIN, greatest: i64::MAX, is_finite: true },
        }
    }
}

/// Turns ranks back into values. `entries` is not empty, and a damaged rank gives the last of them.
pub(super) fn look_up(entries: &[i64], ranks: &mut [i64]) {
    let last = entries.len() - 1;
    for rank in ranks {
        *rank = entries[(*rank as usize).min(last)];
    }
}
