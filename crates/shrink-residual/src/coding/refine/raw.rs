//! Places stored as plain bits, in a truncated binary code.
//!
//! A place's top bit is left out where its other bits already rule out a one. Top bits have a section of their own, so
//! that finding where a place starts need not wait for the place before.

use super::cells::{Cell, CellTable};
use crate::Result;
use crate::coding::entropy::bits::{BitReader, BitWriter, WINDOW_BITS};
use crate::support::buffer::Buffer;
use crate::support::simd;
use crate::support::wire::{Cursor, Put};

/// The top bits of so many rows fit one register.
const BATCH: usize = WINDOW_BITS as usize;

#[inline(always)]
fn low_count(cell: Cell) -> u32 {
    (cell.span | 1).ilog2()
}

/// Whether a place with the low bits of `place` needs its top bit stored.
#[inline(always)]
fn has_top(cell: Cell, place: u64) -> bool {
    place | 1 << low_count(cell) <= cell.span
}

/// `cells` has the cell of each of `indices`.
#[inline(always)]
pub(crate) fn write(indices: &[i64], mut cells: impl Iterator<Item = Cell>, out: &mut Vec<u8>) {
    let mut low_room = BitWriter::room(64 * indices.len());
    let mut top_room = BitWriter::room(indices.len());
    let low_room = &mut *low_room;
    let top_room = &mut *top_room;
    let sections = simd::widest(
        #[inline(always)]
        move || {
            let mut lows = BitWriter::new(low_room);
            let mut tops = BitWriter::new(top_room);
            for batch in indices.chunks(BATCH) {
                let mut top_bits = 0;
                let mut top_count = 0;
                for (index, cell) in batch.iter().zip(&mut cells) {
                    let place = index.wrapping_sub(cell.first) as u64;
                    debug_assert!(place <= cell.span);
                    lows.put(place, low_count(cell));
                    top_bits |= place >> low_count(cell) << top_count;
                    top_count += u32::from(has_top(cell, place));
                }
                tops.put(top_bits, top_count);
            }
            [lows.finish(), tops.finish()]
        },
    );
    sections.into_iter().for_each(|section| out.put_section(section));
}

/// Turns coarse indices into fine ones in place.
pub(super) fn read(cursor: &mut Cursor, mut indices: Buffer<i64>, table: &CellTable) -> Result<Buffer<i64>> {
    struct FromTable<'a>(&'a CellTable);

    impl Rows for FromTable<'_> {
        #[inline(always)]
        fn cell(&mut self, row: usize, coarse: i64) -> Cell {
            self.0.get(row, coarse)
        }
    }

    read_rows(cursor, &mut indices, FromTable(table))?;
    Ok(indices)
}

/// Where [`read_rows`] gets each row's cell from. It is asked for the rows in order.
pub(super) trait Rows {
    fn cell(&mut self, row: usize, coarse: i64) -> Cell;

    /// Tells of the index that the row turned out to have.
    #[inline(always)]
    fn learn(&mut self, _row: usize, _coarse: i64, _fine: i64) {}
}

#[inline(always)]
pub(super) fn read_rows(cursor: &mut Cursor, indices: &mut [i64], rows: impl Rows) -> Result<()> {
    let lows = cursor.section()?;
    let tops = cursor.section()?;
    simd::widest(
        #[inline(always)]
        move || {
            // A local cannot be changed by the stores, so it stays in registers.
            let mut rows = rows;
            let mut lows = BitReader::new(lows);
            let mut tops = BitReader::new(tops);
            for (number, batch) in indices.chunks_mut(BATCH).enumerate() {
                let top_bits = tops.peek();
                let mut top_count = 0;
                for (row, index) in (number * BATCH..).zip(batch) {
                    let coarse = *index;
                    let cell = rows.cell(row, coarse);
                    let low = lows.take(low_count(cell));
                    let has_top = has_top(cell, low);
                    *index = cell.index(low | (top_bits >> top_count & u64::from(has_top)) << low_count(cell));
                    top_count += u32::from(has_top);
                    rows.learn(row, coarse, *index);
                }
                tops.skip(top_count);
            }
        },
    );
    Ok(())
}
