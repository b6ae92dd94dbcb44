//! Symbols, which count from zero, and the lattice indices that they stand for.

use crate::Result;
use crate::coding::refine::Cells;
use crate::coding::stream;
use crate::support::wire::Cursor;

pub(crate) struct Alphabet {
    least: i64,
    pub(super) last_symbol: u64,
    /// The indices that occur, if symbols are ranks. Otherwise they are distances from `least`.
    entries: Vec<i64>,
}

impl Alphabet {
    /// Every index from `least` to `least + last_symbol`.
    pub(crate) fn dense(least: i64, last_symbol: u64) -> Self {
        Self { least, last_symbol, entries: Vec::new() }
    }

    /// Only `entries`, which are sorted and not empty.
    pub(crate) fn ranked(entries: Vec<i64>) -> Self {
        Self { least: entries[0], last_symbol: entries.len() as u64 - 1, entries }
    }

    pub(super) fn read(cursor: &mut Cursor, rows: usize) -> Result<Self> {
        Ok(match cursor.count(rows)? {
            0 => Self::dense(cursor.signed()?, cursor.unsigned()?),
            count => Self::ranked(stream::read(cursor, count)?),
        })
    }

    fn is_ranked(&self) -> bool {
        !self.entries.is_empty()
    }

    #[inline(always)]
    pub(super) fn index(&self, symbol: u64) -> i64 {
        if self.is_ranked() { self.entries[symbol as usize] } else { self.least.wrapping_add_unsigned(symbol) }
    }

    /// Where a symbol lies on the axis that forecasts use.
    #[inline(always)]
    pub(super) fn position(&self, symbol: u64) -> f64 {
        self.position_of_index(self.index(symbol))
    }

    #[inline(always)]
    pub(super) fn position_of_index(&self, index: i64) -> f64 {
        index.saturating_sub(self.least) as f64
    }

    /// The position between `symbol`, which is not zero, and the one before.
    #[inline(always)]
    pub(super) fn edge_below(&self, symbol: u64) -> f64 {
        0.5 * (self.position(symbol - 1) + self.position(symbol))
    }

    /// The positions that enclose these symbols. The alphabet's ends take all that lies beyond them.
    #[inline(always)]
    pub(super) fn edges(&self, low: u64, high: u64) -> [f64; 2] {
        const BEYOND: f64 = 1e30;
        [
            if low == 0 { -BEYOND } else { self.edge_below(low) },
            if high >= self.last_symbol { BEYOND } else { self.edge_below(high + 1) },
        ]
    }

    /// The first symbol from `low` to `high` that is not below `position`, or else `high`.
    #[inline(always)]
    pub(super) fn first_from(&self, position: f64, low: u64, high: u64) -> u64 {
        if !self.is_ranked() {
            return (position.ceil() as u64).clamp(low, high);
        }
        let index = self.least.saturating_add_unsigned(position.ceil() as u64);
        low + self.entries[low as usize..high as usize].partition_point(|&entry| entry < index) as u64
    }

    /// Gives the least and the greatest symbol that a row can have.
    pub(super) fn candidates(&self, cells: Option<&Cells>) -> impl Fn(usize) -> (u64, u64) {
        let ranked = cells.filter(|_| self.is_ranked()).map(|cells| cells.ranked(&self.entries));
        let origin = if self.is_ranked() { 0 } else { self.least };
        let symbol = move |index: i64| index.max(origin).abs_diff(origin).min(self.last_symbol);
        move |row| match ranked.as_ref().or(cells).map(|cells| cells.at(row)) {
            Some(cell) => (symbol(cell.first), symbol(cell.first.saturating_add_unsigned(cell.span))),
            None => (0, self.last_symbol),
        }
    }
}
