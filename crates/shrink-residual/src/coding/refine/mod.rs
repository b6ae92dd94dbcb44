//! Refinement: coding each row's finer index inside the cell that its coarser index names.
//!
//! The bytes are a dictionary of the finer indices, which may be empty, and a method with its body. An index's offset
//! in its cell is its *place*. Places that are noise are stored [`raw`], but for those that are [`repeats`]. Places
//! that follow from the rows around them are [`guessed`].

mod cells;
pub(crate) mod guessed;
pub(crate) mod raw;
pub(crate) mod repeats;

use std::borrow::Cow;

use self::cells::CellTable;
pub(crate) use self::cells::{Cell, Cells};
use super::indices::Indices;
use super::{format1, stream};
use crate::model::lattice::Lattice;
use crate::support::buffer::Buffer;
use crate::support::wire::Cursor;
use crate::{Error, Result};

/// The byte after the dictionary.
pub(crate) mod method {
    pub(crate) const RAW: u8 = 0;
    pub(super) const FORMAT1_GUESSED: u8 = 1;
    pub(crate) const GUESSED: u8 = 2;
    pub(crate) const REPEATS: u8 = 3;
}

/// Reads the indices on `fine_lattice` of rows that have the `coarse` ones on `coarse_lattice`.
pub(crate) fn read_indices(
    cursor: &mut Cursor,
    coarse: Indices,
    coarse_lattice: &Lattice,
    fine_lattice: &Lattice,
) -> Result<Indices> {
    if let Some(table) = CellTable::by_index(coarse_lattice, fine_lattice, coarse.extent(), coarse.rows())? {
        return read_in_table(cursor, coarse, &table);
    }
    let coarse = coarse.into_rows();
    let table = CellTable::by_row(coarse_lattice, fine_lattice, &coarse)?;
    read_in_table(cursor, coarse.into(), &table)
}

/// Like [`read_indices`], for a caller that keeps the coarse indices.
pub(crate) fn read(cursor: &mut Cursor, cells: &Cells, out: &mut [i64]) -> Result<()> {
    let coarse = Buffer::filled_from(cells.coarse.iter().copied());
    read_in_table(cursor, coarse.into(), &cells.table)?.copy_to(out);
    Ok(())
}

fn read_in_table(cursor: &mut Cursor, coarse: Indices, table: &CellTable) -> Result<Indices> {
    let entry_count = cursor.count(coarse.rows())?;
    let entries = stream::read(cursor, entry_count)?;
    let table = if entries.is_empty() { Cow::Borrowed(table) } else { Cow::Owned(table.ranked(&entries)) };
    let fine = match cursor.byte()? {
        method::RAW => raw::read(cursor, coarse.into_rows(), &table)?.into(),
        method::REPEATS => repeats::read(cursor, coarse.into_rows(), &table)?.into(),
        method::GUESSED => guessed::read(cursor, coarse, &table)?,
        method::FORMAT1_GUESSED => {
            let mut fine = Buffer::new(coarse.rows());
            format1::guessed::read(cursor, &Cells { coarse: &coarse.into_rows(), table }, &mut fine)?;
            fine.into()
        }
        _ => return Err(Error::Damaged("a refinement has an unknown method")),
    };
    Ok(Indices::looked_up(fine, entries))
}
