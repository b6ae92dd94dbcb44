//! The finer indices that each row can still have, given its coarser index.

use crate::Result;
use crate::model::lattice::Lattice;
use crate::support::extent::Extent;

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
}

pub(crate) struct Cells<'a> {
    pub(super) coarse: &'a [i64],
    /// The coarse index of the table's first cell; or none, if the table has a cell for each row.
    least: Option<i64>,
    table: Vec<Cell>,
}

impl<'a> Cells<'a> {
    pub(crate) fn new(coarse_lattice: &Lattice, coarse: &'a [i64], fine_lattice: &Lattice) -> Result<Self> {
        let extent = Extent::of(coarse);
        let first_indices = |cells: &[i64]| coarse_lattice.first_indices(fine_lattice, cells);
        if extent.span() <= coarse.len() as u64 && extent.greatest < i64::MAX {
            let firsts = first_indices(&(extent.least..=extent.greatest + 1).collect::<Vec<_>>())?;
            let table = firsts.windows(2).map(|pair| Cell::between(pair[0], pair[1])).collect();
            return Ok(Self { coarse, least: Some(extent.least), table });
        }
        let ends = first_indices(&coarse.iter().map(|index| index.saturating_add(1)).collect::<Vec<_>>())?;
        let table =
            first_indices(coarse)?.into_iter().zip(ends).map(|(first, end)| Cell::between(first, end)).collect();
        Ok(Self { coarse, least: None, table })
    }

    #[inline(always)]
    pub(crate) fn at(&self, row: usize) -> Cell {
        self.table[self.least.map_or(row, |least| self.coarse[row].wrapping_sub(least) as usize)]
    }

    /// Every row's cell.
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Cell> {
        let (table, least) = (self.table.as_slice(), self.least);
        let entry = move |(row, &coarse): (usize, &i64)| least.map_or(row, |least| coarse.wrapping_sub(least) as usize);
        self.coarse.iter().enumerate().map(move |row| table[entry(row)])
    }

    /// The same cells, in ranks among the sorted `entries`.
    pub(crate) fn ranked(&self, entries: &[i64]) -> Self {
        let rank = |cell: &Cell| {
            let first = entries.partition_point(|&entry| entry < cell.first);
            Cell::between(first as i64, entries.partition_point(|&entry| entry <= cell.index(cell.span)) as i64)
        };
        Self { table: self.table.iter().map(rank).collect(), ..*self }
    }
}
