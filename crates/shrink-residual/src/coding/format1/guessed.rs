//! Format 1's guessed refinement, which goes through the rows one at a time.
//!
//! The guess is the index last seen in the same cell, if that was recently; else it is the predictor's. A first pass
//! finds the class of each row from the coarse indices, the residuals are decoded under those, and a second pass turns
//! them into indices.

use std::hint::select_unpredictable;

use super::residuals;
use crate::Result;
use crate::coding::entropy::bits::BitReader;
use crate::coding::lanes::{self, Transposed};
use crate::coding::predict::Predictor;
use crate::coding::refine::{Cell, Cells};
use crate::support::buffer::Buffer;
use crate::support::simd;
use crate::support::wire::{Cursor, zigzag};

const SITUATIONS: usize = 10;
const MAX_CLASSES: usize = 64;
/// Rows are recalled by this many low values of their coarse index.
const RECALL_SLOTS: usize = 4096;

pub(in crate::coding) fn read(cursor: &mut Cursor, cells: &Cells, out: &mut [i64]) -> Result<()> {
    let reach = cursor.count(u32::MAX as usize)?;
    let predictor = Predictor::read(cursor)?;
    let mut raw = BitReader::new(cursor.section()?);

    // First the class of each row whose cell leaves a choice, and then its residual.
    let mut scratch = Buffer::<i64>::new(out.len());
    let scratch = &mut *scratch;
    let mut classes = Classes { ids: vec![u8::MAX; 128 * SITUATIONS], count: 0 };
    let mut count = 0;
    for_each_clue(
        cells,
        reach,
        #[inline(always)]
        |_, clue| {
            if clue.cell.span > 0 {
                scratch[count] = classes.of(&clue).into();
                count += 1;
            }
        },
    );
    if count > 0 {
        let ids = Transposed::of(&scratch[..count], lanes::read_count(cursor)?);
        let mut residuals = ids.like();
        residuals::read(cursor, Some((&ids, classes.count)), &mut residuals)?;
        residuals.copy_to(i32::MIN.into(), &mut scratch[..count]);
    }

    let mut numbers = scratch[..count].iter().map(|&residual| zigzag(residual));
    let mut walk = predictor.walk(cells.at(0).first);
    for_each_clue(
        cells,
        reach,
        #[inline(always)]
        |row, clue| {
            let mut number = if clue.cell.span > 0 { numbers.next().unwrap_or(0) } else { 0 };
            // Lanes hold 32 bits, so in a wider cell the low bits of a miss are stored raw.
            let raw_bits = 34u32.saturating_sub(clue.cell.span.leading_zeros());
            if raw_bits > 0 && number > 0 {
                number = ((number - 1) << raw_bits | raw.take(raw_bits)).wrapping_add(1);
            }
            let guess = select_unpredictable(clue.recalled_row < row, out[clue.recalled_row], walk.predict());
            out[row] = clue.index(guess, number);
            walk.learn(out[row]);
        },
    );
    Ok(())
}

/// What the coarse indices alone say about a row.
struct Clue {
    cell: Cell,
    situation: usize,
    /// The row itself if none is recalled.
    recalled_row: usize,
    /// Whether the next row lies in a lower cell. Offsets then count from the top.
    falls: bool,
}

impl Clue {
    #[inline(always)]
    fn orient(&self, offset: u64) -> u64 {
        select_unpredictable(self.falls, self.cell.span - offset, offset)
    }

    /// The cell's indices are numbered by their distance from the guess: alternately above and below, and then on
    /// along the side that is left.
    #[inline(always)]
    fn index(&self, guess: i64, number: u64) -> i64 {
        let number = number.min(self.cell.span);
        let below = self.orient(self.cell.nearest_offset(guess));
        let above = self.cell.span - below;
        let both_sides = below.min(above);
        let is_alternating = number <= 2 * both_sides;
        let distance = select_unpredictable(is_alternating, number.div_ceil(2), number.wrapping_sub(both_sides));
        let is_above = select_unpredictable(is_alternating, number & 1 == 1, above > below);
        let offset = below.wrapping_add(select_unpredictable(is_above, distance, distance.wrapping_neg()));
        self.cell.index(self.orient(offset))
    }
}

#[inline(always)]
fn for_each_clue(cells: &Cells, reach: usize, mut visit: impl FnMut(usize, Clue)) {
    let coarse = cells.coarse();
    let mut last_rows = [u32::MAX; RECALL_SLOTS];
    // Which way each of these choices goes is noise, so none is a branch.
    simd::widest(
        #[inline(always)]
        || {
            for (row, &own) in coarse.iter().enumerate() {
                let before = coarse[row.saturating_sub(1)];
                let next = coarse[(row + 1).min(coarse.len() - 1)];
                let mut situation = 6 + (own.abs_diff(before) | 1).ilog2().min(3) as usize;
                let mut recalled_row = row;
                if reach > 0 {
                    let last = std::mem::replace(&mut last_rows[own as usize % RECALL_SLOTS], row as u32);
                    let last = (last as usize).min(row);
                    let age = (row - last).wrapping_sub(1);
                    let is_recalled = (age < reach) & (coarse[last] == own);
                    let by_age = 2 + ((age | 1).ilog2() as usize / 2).min(3);
                    situation = select_unpredictable(is_recalled, by_age, situation);
                    recalled_row = select_unpredictable(is_recalled, last, row);
                }
                let situation = select_unpredictable(own == before, usize::from(next != own), situation);
                visit(row, Clue { cell: cells.at(row), situation, recalled_row, falls: next < own });
            }
        },
    );
}

/// Gives each pair of a situation and a cell width a class, in the order in which they turn up.
struct Classes {
    ids: Vec<u8>,
    count: usize,
}

impl Classes {
    #[inline(always)]
    fn of(&mut self, clue: &Clue) -> u8 {
        let id = &mut self.ids[clue.cell.width_class() * SITUATIONS + clue.situation];
        if *id == u8::MAX {
            self.count = (self.count + 1).min(MAX_CLASSES);
            *id = self.count as u8 - 1;
        }
        *id
    }
}
