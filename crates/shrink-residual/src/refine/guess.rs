//! Guessing the place inside a cell, and saying beforehand how good the guess is likely to be.

use std::ops::Range;

use super::cells::{Cell, Cells};
use crate::Result;
use crate::predict::{Predictor, Walk};
use crate::wire::{Cursor, Put};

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
    recalled_row: Option<usize>,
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
        let (coarse, mut last_rows) = (cells.coarse, vec![usize::MAX; if self.reach > 0 { SLOTS } else { 0 }]);
        for row in rows {
            let (before, own, next) =
                (coarse[row.saturating_sub(1)], coarse[row], coarse[(row + 1).min(coarse.len() - 1)]);
            let last_row = last_rows.get_mut(own as usize % SLOTS).map(|slot| std::mem::replace(slot, row));
            let recalled_row = last_row.filter(|&last| last < row && row - last <= self.reach && coarse[last] == own);
            let situation = match recalled_row {
                _ if own == before => usize::from(next != own),
                Some(last) => 2 + ((row - last - 1).max(1).ilog2() as usize / 2).min(3),
                None => 6 + (own.abs_diff(before).ilog2() as usize).min(3),
            };
            visit(row, Clue { cell: cells.at(row), situation, recalled_row, falls: next < own });
        }
    }
}

impl Clue {
    /// Moves `walk` on by one row. `settle` gets the guess and returns the row's index; `known` has the earlier rows.
    #[inline(always)]
    pub(super) fn settle(&self, walk: &mut Walk, known: &[i64], settle: impl FnOnce(Fold) -> i64) -> i64 {
        walk.step(|predicted| {
            let guess = self.cell.nearest_offset(self.recalled_row.map_or(predicted, |row| known[row]));
            settle(Fold {
                cell: self.cell,
                guess: if self.falls { self.cell.span - guess } else { guess },
                is_reversed: self.falls,
            })
        })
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
    fn orient(&self, offset: u64) -> u64 {
        if self.is_reversed { self.cell.span - offset } else { offset }
    }

    #[inline(always)]
    pub(super) fn number(&self, index: i64) -> u64 {
        let offset = self.orient(index.abs_diff(self.cell.first));
        let (distance, both_sides) = (offset.abs_diff(self.guess), self.guess.min(self.cell.span - self.guess));
        distance + distance.min(both_sides) - u64::from(offset > self.guess && distance <= both_sides)
    }

    #[inline(always)]
    pub(super) fn index(&self, number: u64) -> i64 {
        let (number, above) = (number.min(self.cell.span), self.cell.span - self.guess);
        let both_sides = self.guess.min(above);
        let (distance, is_above) = if number <= 2 * both_sides {
            (number.div_ceil(2), number & 1 == 1)
        } else {
            (number - both_sides, above > self.guess)
        };
        self.cell.index(self.orient(if is_above { self.guess + distance } else { self.guess - distance }))
    }
}
