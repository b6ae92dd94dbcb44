//! Places stored as plain bits.
//!
//! A place's top bit is left out where its other bits already rule out a one. Top bits have a section of their own, so
//! that reading a place need not wait for the one before.

use super::cells::{Cell, Cells};
use crate::Result;
use crate::coding::entropy::bits::{BitReader, BitWriter};
use crate::support::simd;
use crate::support::wire::{Cursor, Put};

#[inline(always)]
fn low_count(cell: Cell) -> u32 {
    (cell.span | 1).ilog2()
}

/// How many top bits a place with the low bits of `place` needs: one or none.
#[inline(always)]
fn top_count(cell: Cell, place: u64) -> u32 {
    (place | 1 << low_count(cell) <= cell.span).into()
}

pub(super) fn write(indices: &[i64], cells: &Cells, out: &mut Vec<u8>) {
    let (mut low_room, mut top_room) = (BitWriter::room(64 * indices.len()), BitWriter::room(indices.len()));
    let (low_room, top_room) = (&mut *low_room, &mut *top_room);
    let sections = simd::widest(
        #[inline(always)]
        move || {
            let (mut lows, mut tops) = (BitWriter::new(low_room), BitWriter::new(top_room));
            for (index, cell) in indices.iter().zip(cells.iter()) {
                let place = index.wrapping_sub(cell.first) as u64;
                lows.put(place, low_count(cell));
                tops.put(place >> low_count(cell), top_count(cell, place));
            }
            [lows.finish(), tops.finish()]
        },
    );
    sections.into_iter().for_each(|section| out.put_section(section));
}

pub(super) fn read(cursor: &mut Cursor, cells: &Cells, out: &mut [i64]) -> Result<()> {
    let (lows, tops) = (cursor.section()?, cursor.section()?);
    simd::widest(
        #[inline(always)]
        move || {
            let (mut lows, mut tops) = (BitReader::new(lows), BitReader::new(tops));
            for (index, cell) in out.iter_mut().zip(cells.iter()) {
                let low = lows.take(low_count(cell));
                *index = cell.index(low | tops.take(top_count(cell, low)) << low_count(cell));
            }
        },
    );
    Ok(())
}
