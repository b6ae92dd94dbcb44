//! A decoded stage's indices, left in the layout that they were decoded in.
//!
//! Lanes decode to 32 bits in step order. Widening them to a buffer of rows, only to read that again, would cost as
//! much as the decoding. So the next stage takes them as they are, and the last one hands them over tile by tile.

use super::lanes::{Layout, Transposed};
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::Number;

/// With fewer rows for each index in their range, converting every row is faster than a table of values.
const LEAST_ROWS_PER_VALUE: usize = 8;

/// One index for each row. There is at least one row.
pub(crate) struct Indices {
    storage: Storage,
    /// If there are any, the storage holds ranks among these.
    entries: Vec<i64>,
}

enum Storage {
    Rows(Buffer<i64>),
    Lanes { low_bits: Transposed, layout: Layout },
}

impl From<Buffer<i64>> for Indices {
    fn from(rows: Buffer<i64>) -> Self {
        Self { storage: Storage::Rows(rows), entries: Vec::new() }
    }
}

impl Indices {
    pub(super) fn from_lanes(low_bits: Transposed, layout: Layout) -> Self {
        Self { storage: Storage::Lanes { low_bits, layout }, entries: Vec::new() }
    }

    /// Takes these indices as ranks among `entries`, if there are any.
    pub(super) fn looked_up(self, entries: Vec<i64>) -> Self {
        if entries.is_empty() {
            return self;
        }
        match self.storage {
            Storage::Lanes { .. } if self.entries.is_empty() => Self { entries, ..self },
            _ => {
                let mut rows = self.into_rows();
                look_up(&entries, &mut rows);
                rows.into()
            }
        }
    }

    /// Leaves the ranks as the indices, if there are any entries.
    pub(super) fn take_entries(&mut self) -> Vec<i64> {
        std::mem::take(&mut self.entries)
    }

    pub(super) fn rows(&self) -> usize {
        match &self.storage {
            Storage::Rows(rows) => rows.len(),
            Storage::Lanes { low_bits, .. } => low_bits.rows(),
        }
    }

    /// Calls `sink` with each stretch of indices and the number of its first row. The stretches come in any order.
    pub(super) fn for_each_tile(&self, mut sink: impl FnMut(usize, &[i64])) {
        match &self.storage {
            Storage::Rows(rows) => sink(0, rows),
            Storage::Lanes { low_bits, layout } => low_bits.for_each_tile(layout.least, &mut |first_row, tile| {
                if !self.entries.is_empty() {
                    look_up(&self.entries, tile);
                }
                sink(first_row, tile);
            }),
        }
    }

    /// Fills `out` with each row's value. `convert` gives the values of any indices, and each depends on its own alone.
    /// It `is_slow` if looking a value up is faster.
    pub(crate) fn convert_into<T: Number>(&self, out: &mut [T], is_slow: bool, convert: &dyn Fn(&[i64], &mut [T])) {
        debug_assert_eq!(out.len(), self.rows());
        // Where few indices occur, each is converted once, and the rows look them up.
        if let Storage::Lanes { low_bits, layout } = &self.storage
            && (!self.entries.is_empty() || is_slow && layout.span as usize <= out.len() / LEAST_ROWS_PER_VALUE)
        {
            let ranks = (0..=i64::from(layout.span)).take(out.len()).map(|offset| layout.least + offset);
            let mut indices: Vec<i64> = ranks.collect();
            if !self.entries.is_empty() {
                look_up(&self.entries, &mut indices);
            }
            let mut values = vec![T::default(); indices.len()];
            convert(&indices, &mut values);
            return low_bits.look_up_into(layout.least as i32, &values, out);
        }
        self.for_each_tile(|first_row, tile| convert(tile, &mut out[first_row..][..tile.len()]));
    }

    /// `out` has a place for each row.
    pub(crate) fn copy_to(&self, out: &mut [i64]) {
        self.for_each_tile(|first_row, tile| out[first_row..][..tile.len()].copy_from_slice(tile));
    }

    pub(crate) fn into_rows(self) -> Buffer<i64> {
        if let Storage::Rows(rows) = self.storage {
            return rows;
        }
        let mut rows = Buffer::new(self.rows());
        self.copy_to(&mut rows);
        rows
    }

    pub(super) fn into_lanes(self, lanes: usize) -> Transposed {
        match self.storage {
            Storage::Lanes { low_bits, .. } if low_bits.lanes() == lanes && self.entries.is_empty() => low_bits,
            _ => Transposed::of(&self.into_rows(), lanes),
        }
    }

    /// A range that holds every index, unless they are damaged. It can be wider than they need.
    pub(super) fn extent(&self) -> Extent<i64> {
        match self.storage {
            Storage::Rows(ref rows) => Extent::of(rows),
            Storage::Lanes { .. } if !self.entries.is_empty() => Extent::of(&self.entries),
            Storage::Lanes { layout: Layout { least, span, .. }, .. } => {
                Extent { least, greatest: least + i64::from(span), is_finite: true }
            }
        }
    }
}

/// Turns ranks back into values. `entries` is not empty, and a damaged rank gives the last of them.
fn look_up(entries: &[i64], ranks: &mut [i64]) {
    let last = entries.len() - 1;
    for rank in ranks {
        *rank = entries[(*rank as usize).min(last)];
    }
}
