//! The cells of rows that are in lanes.

use super::cells::{CellTable, Cells};
use crate::coding::lanes::Transposed;
use crate::support::simd::{self, Row, Vector};

/// No cell that a row lies in may have a larger span.
pub(crate) const MAX_SPAN: u64 = i32::MAX as u64;

/// The coarse indices in lanes, and the low 32 bits of their cells.
pub(crate) struct CellLanes {
    pub(super) coarse: Transposed,
    /// As in the [`CellTable`].
    least: Option<i64>,
    /// Each cell's first index and its span.
    cells: Vec<[i32; 2]>,
}

impl CellLanes {
    pub(crate) fn new(cells: &Cells, lanes: usize) -> Self {
        Self::from_table(Transposed::of(cells.coarse, lanes), &cells.table)
    }

    pub(super) fn from_table(coarse: Transposed, table: &CellTable) -> Self {
        let cells = table.cells.iter().map(|cell| [cell.first as i32, cell.span.min(MAX_SPAN) as i32]).collect();
        Self { coarse, least: table.least, cells }
    }

    pub(crate) fn lanes(&self) -> usize {
        self.coarse.lanes()
    }

    #[inline(always)]
    pub(super) fn finder<V: Vector, const GROUPS: usize>(&self) -> CellFinder<'_, V, GROUPS> {
        let steps = self.coarse.step_count();
        // A padding row's number is past the table's end, and so reads the last row's cell.
        let offset = |lane: usize| self.least.map_or((lane * steps) as i64, i64::wrapping_neg);
        let offsets: Vec<i64> = (0..self.lanes()).map(offset).collect();
        CellFinder {
            coarse: self.coarse.steps(),
            cells: &self.cells,
            is_by_row: V::splat(-i32::from(self.least.is_none())),
            offsets: simd::narrow_all(&offsets),
        }
    }
}

pub(super) struct CellFinder<'a, V, const GROUPS: usize> {
    pub(super) coarse: &'a [[Row; GROUPS]],
    cells: &'a [[i32; 2]],
    is_by_row: V,
    /// What makes a step or a coarse index into a place in `cells`.
    offsets: [V; GROUPS],
}

impl<V: Vector, const GROUPS: usize> CellFinder<'_, V, GROUPS> {
    /// The first indices and the spans.
    #[inline(always)]
    pub(super) fn cells(&self, step: usize, group: usize) -> [V; 2] {
        let keys = self.is_by_row.select(V::splat(step as i32), V::load(&self.coarse[step][group]));
        keys.add(self.offsets[group]).look_up_pairs(self.cells)
    }

    /// How the coarse index moves from `step` to the next. A lane's last row is its own successor.
    #[inline(always)]
    pub(super) fn next_moves(&self, step: usize, group: usize) -> V {
        let next = (step + 1).min(self.coarse.len() - 1);
        V::load(&self.coarse[next][group]).sub(V::load(&self.coarse[step][group]))
    }
}
