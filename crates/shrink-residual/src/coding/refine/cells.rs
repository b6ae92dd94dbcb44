//! The finer indices that each row can still have, given its coarser index.

use std::borrow::Cow;

use crate::Result;
use crate::model::lattice::Lattice;
use crate::support::extent::Extent;

/// Cells are found so many at a time, which keeps the lattices' passes over them in the first-level cache.
const PIECE: usize = 512;

/// The indices from `first` to `first + span`.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub(crate) first: i64,
    pub(crate) span: u64,
}

impl Cell {
    /// A cell that would be empty keeps its first index.
    fn between(first: i64, end: i64) -> Self {
        Self { first, span: if end > first { end.abs_diff(first) - u64::from(end < i64::MAX) } else { 0 } }
    }

    /// The offset of the index in this cell that is nearest to `index`.
    #[inline(always)]
    pub(crate) fn nearest_offset(self, index: i64) -> u64 {
        (index.max(self.first).wrapping_sub(self.first) as u64).min(self.span)
    }

    #[inline(always)]
    pub(crate) fn index(self, offset: u64) -> i64 {
        self.first.wrapping_add_unsigned(offset)
    }

    /// Each span under 4 has a class of its own, and after that each power of two.
    #[inline(always)]
    pub(crate) fn width_class(self) -> usize {
        if self.span < 4 { self.span as usize } else { 2 + self.span.ilog2() as usize }
    }
}

/// The cells that a stage's rows lie in. Finding a cell's edges is slow, so rows share them where they can.
#[derive(Clone)]
pub(crate) struct CellTable {
    /// The coarse index of the first cell; or none, if there is a cell for each row.
    pub(super) least: Option<i64>,
    pub(super) cells: Vec<Cell>,
}

impl CellTable {
    /// A cell for each coarse index in `extent`, unless those are more than the `rows`.
    pub(super) fn by_index(coarse: &Lattice, fine: &Lattice, extent: Extent<i64>, rows: usize) -> Result<Option<Self>> {
        if extent.span() > rows as u64 || extent.greatest == i64::MAX {
            return Ok(None);
        }
        let mut cells = Vec::with_capacity(extent.span() as usize + 1);
        for start in (extent.least..=extent.greatest).step_by(PIECE) {
            let count = PIECE.min(extent.greatest.abs_diff(start) as usize + 1);
            let indices: Vec<i64> = (0..count as i64 + 1).map(|offset| start + offset).collect();
            let firsts = coarse.first_indices(fine, &indices)?;
            cells.extend(firsts.iter().zip(&firsts[1..]).map(|(&first, &end)| Cell::between(first, end)));
        }
        Ok(Some(Self { least: Some(extent.least), cells }))
    }

    pub(super) fn by_row(coarse: &Lattice, fine: &Lattice, indices: &[i64]) -> Result<Self> {
        let mut cells = Vec::with_capacity(indices.len());
        for indices in indices.chunks(PIECE) {
            let above: Vec<i64> = indices.iter().map(|index| index.saturating_add(1)).collect();
            let edges = coarse.first_indices(fine, indices)?.into_iter().zip(coarse.first_indices(fine, &above)?);
            cells.extend(edges.map(|(first, end)| Cell::between(first, end)));
        }
        Ok(Self { least: None, cells })
    }

    #[inline(always)]
    pub(super) fn get(&self, row: usize, coarse: i64) -> Cell {
        // Damaged indices can lie outside the range that was stored for them.
        let place = self.least.map_or(row, |least| coarse.wrapping_sub(least) as usize);
        self.cells[place.min(self.cells.len() - 1)]
    }

    /// The same cells, in ranks among the sorted `entries`.
    pub(super) fn ranked(&self, entries: &[i64]) -> Self {
        // Cells by index rise, so the search for each edge goes on from the one before.
        let mut end = 0usize;
        let rank = |cell: &Cell| {
            let last = cell.index(cell.span);
            let first;
            if self.least.is_some() && end.checked_sub(1).is_none_or(|below| entries[below] < cell.first) {
                first = end + entries[end..].iter().take_while(|&&entry| entry < cell.first).count();
                end = first + entries[first..].iter().take_while(|&&entry| entry <= last).count();
            } else {
                first = entries.partition_point(|&entry| entry < cell.first);
                end = entries.partition_point(|&entry| entry <= last);
            }
            Cell::between(first as i64, end as i64)
        };
        Self { least: self.least, cells: self.cells.iter().map(rank).collect() }
    }
}

/// The coarse index and the cell of each row.
pub(crate) struct Cells<'a> {
    pub(super) coarse: &'a [i64],
    pub(super) table: Cow<'a, CellTable>,
}

impl<'a> Cells<'a> {
    pub(crate) fn new(coarse_lattice: &Lattice, coarse: &'a [i64], fine_lattice: &Lattice) -> Result<Self> {
        let table = match CellTable::by_index(coarse_lattice, fine_lattice, Extent::of(coarse), coarse.len())? {
            Some(table) => table,
            None => CellTable::by_row(coarse_lattice, fine_lattice, coarse)?,
        };
        Ok(Self { coarse, table: Cow::Owned(table) })
    }

    /// Rows with these coarse indices and these cells, such as a sample of a stage.
    pub(crate) fn of_rows(coarse: &'a [i64], cells: Vec<Cell>) -> Self {
        debug_assert_eq!(coarse.len(), cells.len());
        Self { coarse, table: Cow::Owned(CellTable { least: None, cells }) }
    }

    pub(crate) fn coarse(&self) -> &'a [i64] {
        self.coarse
    }

    #[inline(always)]
    pub(crate) fn at(&self, row: usize) -> Cell {
        self.table.get(row, self.coarse[row])
    }

    /// Every row's cell.
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Cell> {
        let cells = self.table.cells.as_slice();
        let least = self.table.least;
        let entry = move |(row, &coarse): (usize, &i64)| least.map_or(row, |least| coarse.wrapping_sub(least) as usize);
        self.coarse.iter().enumerate().map(move |row| cells[entry(row)])
    }

    /// The same cells, in ranks among the sorted `entries`.
    pub(crate) fn ranked(&self, entries: &[i64]) -> Self {
        Self { coarse: self.coarse, table: Cow::Owned(self.table.ranked(entries)) }
    }
}
