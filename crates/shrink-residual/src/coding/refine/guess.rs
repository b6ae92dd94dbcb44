//! Guessing the place inside a cell, and saying beforehand how good the guess is likely to be.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::cells::{Cell, Cells};
use crate::Result;
use crate::coding::predict::Predictor;
use crate::support::simd;
use crate::support::wire::{Cursor, Put};

/// The kinds of `Clue::situation`.
pub(super) const SITUATIONS: usize = 10;
const SLOTS: usize = 4096;

/// The index last seen in the same cell, if that was at most `reach` rows ago; else the predictor's.
#[derive(Clone)]
pub(super) struct Guess {
    pub(super) reach: usize,
    pub(super) predictor: Predictor,
}

/// What the coarse indices alone say about a row.
pub(super) struct Clue {
    pub(super) cell: Cell,
    pub(super) situation: usize,
    /// The row itself if none is recalled.
    recalled_row: usize,
    /// Whether the next row lies in a lower cell, which makes lower places likelier here.
    falls: bool,
}

impl Guess {
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.put_count(self.reach);
        self.predictor.write(out);
    }

    pub(super) fn read(cursor: &mut Cursor) -> Result<Self> {
        Ok(Self { reach: cursor.count(u32::MAX as usize)?, predictor: Predictor::read(cursor)? })
    }

    #[inline(always)]
    pub(super) fn for_each_clue(&self, cells: &Cells, rows: Range<usize>, mut visit: impl FnMut(usize, Clue)) {
        let (coarse, mut last_rows) = (cells.coarse, [u32::MAX; SLOTS]);
        // Which way each of these choices goes is noise, so none is a branch.
        simd::widest(
            #[inline(always)]
            || {
                for row in rows {
                    let (before, own, next) =
                        (coarse[row.saturating_sub(1)], coarse[row], coarse[(row + 1).min(coarse.len() - 1)]);
                    let moved = 6 + (own.abs_diff(before) | 1).ilog2().min(3) as usize;
                    let (mut situation, mut recalled_row) = (moved, row);
                    if self.reach > 0 {
                        let last =
                            (std::mem::replace(&mut last_rows[own as usize % SLOTS], row as u32) as usize).min(row);
                        let age = (row - last).wrapping_sub(1);
                        let is_recalled = (age < self.reach) & (coarse[last] == own);
                        situation =
                            select_unpredictable(is_recalled, 2 + ((age | 1).ilog2() as usize / 2).min(3), moved);
                        recalled_row = select_unpredictable(is_recalled, last, row);
                    }
                    let situation = select_unpredictable(own == before, usize::from(next != own), situation);
                    visit(row, Clue { cell: cells.at(row), situation, recalled_row, falls: next < own });
                }
            },
        );
    }
}

impl Clue {
    /// The numbering of `row`'s cell around its guess. `known` has the earlier rows.
    #[inline(always)]
    pub(super) fn fold(&self, row: usize, predicted: i64, known: &[i64]) -> Fold {
        let guess = select_unpredictable(self.recalled_row < row, known[self.recalled_row], predicted);
        let fold = Fold { cell: self.cell, guess: 0, is_reversed: self.falls };
        Fold { guess: fold.orient(self.cell.nearest_offset(guess)), ..fold }
    }
}

/// Numbers a cell's indices by their distance from the guess: alternately above and below, then on along the side that
/// is left.
pub(super) struct Fold {
    cell: Cell,
    guess: u64,
    is_reversed: bool,
}

impl Fold {
    #[inline(always)]
    fn orient(&self, offset: u64) -> u64 {
        select_unpredictable(self.is_reversed, self.cell.span - offset, offset)
    }

    #[inline(always)]
    pub(super) fn number(&self, index: i64) -> u64 {
        let offset = self.orient(index.abs_diff(self.cell.first));
        let (distance, both_sides) = (offset.abs_diff(self.guess), self.guess.min(self.cell.span - self.guess));
        distance + distance.min(both_sides) - u64::from((offset > self.guess) & (distance <= both_sides))
    }

    #[inline(always)]
    pub(super) fn index(&self, number: u64) -> i64 {
        let (number, above) = (number.min(self.cell.span), self.cell.span - self.guess);
        let both_sides = self.guess.min(above);
        let is_alternating = number <= 2 * both_sides;
        let distance = select_unpredictable(is_alternating, number.div_ceil(2), number.wrapping_sub(both_sides));
        let is_above = select_unpredictable(is_alternating, number & 1 == 1, above > self.guess);
        self.cell.index(self.orient(self.guess.wrapping_add(select_unpredictable(
            is_above,
            distance,
            distance.wrapping_neg(),
        ))))
    }
}
