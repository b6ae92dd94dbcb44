//! Refinement: coding each row's finer index inside the cell that its coarser index names.
//!
//! The bytes are a dictionary of the finer indices, which may be empty, and a method with its body. An index's offset
//! in its cell is its *place*. Two methods work in lanes, and are for long stages whose indices fit 32 bits. The other
//! two go row by row, in 64 bits, and cost next to nothing to start.
//!
//! | places | in lanes | row by row |
//! |---|---|---|
//! | are noise | [`raw_lanes`] | [`raw`] |
//! | repeat, or follow from the rows around | [`guessed`] | [`repeats`] |

mod cells;
pub(crate) mod clues;
pub(crate) mod guessed;
pub(crate) mod lanes;
pub(crate) mod raw;
pub(crate) mod raw_lanes;
pub(crate) mod repeats;

use std::borrow::Cow;

use self::cells::CellTable;
pub(crate) use self::cells::{Cell, Cells};
use self::lanes::CellLanes;
use super::indices::Indices;
use super::lanes::Layout;
use super::{format1, stream};
use crate::model::lattice::Lattice;
use crate::support::buffer::Buffer;
use crate::support::wire::Cursor;
use crate::{Error, Result};

/// The byte after the dictionary. The two methods in lanes go on with a [`Layout`].
pub(crate) mod method {
    pub(crate) const RAW: u8 = 0;
    pub(super) const FORMAT1_GUESSED: u8 = 1;
    pub(crate) const GUESSED: u8 = 2;
    pub(crate) const REPEATS: u8 = 3;
    pub(crate) const RAW_LANES: u8 = 4;
}

/// Reads the indices on `fine_lattice` of rows that have the `coarse` ones on `coarse_lattice`.
pub(crate) fn read_indices(
    cursor: &mut Cursor,
    mut coarse: Indices,
    coarse_lattice: &Lattice,
    fine_lattice: &Lattice,
) -> Result<Indices> {
    let start = Start::read(cursor, coarse.rows())?;
    // Raw places need nothing of a row but its cell, which its rank names as well as its index does.
    let coarse_entries = if start.method == method::RAW_LANES { coarse.take_entries() } else { Vec::new() };
    let table = if !coarse_entries.is_empty() {
        CellTable { least: Some(0), ..CellTable::by_row(coarse_lattice, fine_lattice, &coarse_entries)? }
    } else if let Some(table) = CellTable::by_index(coarse_lattice, fine_lattice, coarse.extent(), coarse.rows())? {
        table
    } else {
        let rows = coarse.into_rows();
        let table = CellTable::by_row(coarse_lattice, fine_lattice, &rows)?;
        coarse = rows.into();
        table
    };
    start.read_body(cursor, coarse, &table)
}

/// Like [`read_indices`], for a caller that keeps the coarse indices.
pub(crate) fn read(cursor: &mut Cursor, cells: &Cells, out: &mut [i64]) -> Result<()> {
    let coarse = Buffer::filled_from(cells.coarse.iter().copied());
    Start::read(cursor, out.len())?.read_body(cursor, coarse.into(), &cells.table)?.copy_to(out);
    Ok(())
}

/// What every refinement starts with.
struct Start {
    entries: Vec<i64>,
    method: u8,
}

impl Start {
    fn read(cursor: &mut Cursor, rows: usize) -> Result<Self> {
        let entry_count = cursor.count(rows)?;
        Ok(Self { entries: stream::read(cursor, entry_count)?, method: cursor.byte()? })
    }

    fn read_body(self, cursor: &mut Cursor, coarse: Indices, table: &CellTable) -> Result<Indices> {
        let table =
            if self.entries.is_empty() { Cow::Borrowed(table) } else { Cow::Owned(table.ranked(&self.entries)) };
        let fine: Indices = match self.method {
            method::RAW => raw::read(cursor, coarse.into_rows(), &table)?.into(),
            method::REPEATS => repeats::read(cursor, coarse.into_rows(), &table)?.into(),
            method::RAW_LANES | method::GUESSED => {
                let layout = Layout::read(cursor)?;
                let cells = CellLanes::from_table(coarse.into_lanes(layout.lanes), &table);
                let read = if self.method == method::GUESSED { guessed::read } else { raw_lanes::read };
                Indices::from_lanes(read(cursor, &cells)?, layout)
            }
            method::FORMAT1_GUESSED => {
                let mut fine = Buffer::new(coarse.rows());
                format1::guessed::read(cursor, &Cells { coarse: &coarse.into_rows(), table }, &mut fine)?;
                fine.into()
            }
            _ => return Err(Error::Damaged("a refinement has an unknown method")),
        };
        Ok(fine.looked_up(self.entries))
    }
}
