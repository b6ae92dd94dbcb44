//! One block to a small batch.

use shrink_format::{Batch, Column, Notes};

use super::column::{Cells, ColumnReader};
use super::sieve::{Sieve, Verdict};
use super::speller::Accuracy;
use super::strays::{StrayCell, Strays};
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::notes::{self, Kept, Note};

/// The most characters of a stray cell that a message shows.
const SHOWN_CHARACTERS: usize = 40;

pub(super) struct Piece {
    /// The text before its first row, which belongs to the row before.
    pub(super) lead: Vec<u8>,
    pub(super) batch: Batch,
    pub(super) strays: Strays,
}

/// What is the same for all blocks.
pub(super) struct Parser {
    pub(super) sieve: Sieve,
    pub(super) accuracies: Vec<Accuracy>,
    /// Whether the forms come from other text, and may be too narrow for this.
    pub(super) is_appended: bool,
}

impl Parser {
    /// With `is_first`, the block starts with a row whatever that looks like.
    pub(super) fn parse(&self, block: &[u8], is_first: bool) -> Piece {
        let sieve = &self.sieve;
        if let Some(arranger) = &sieve.arranger {
            let arranged = arranger.arrange(block);
            let mut strays = Strays { lines: arranged.stray_lines, long_rows: arranged.long_rows, ..Strays::default() };
            let grid = arranged.grid();
            let columns = self.columns(&grid, &grid.lines, &mut strays);
            let lead = block[..arranged.first_row].to_vec();
            return Piece { lead, batch: Batch { columns, notes: arranged.templates }, strays };
        }
        let grid = Grid::of_rows(block, sieve.description.separator, sieve.width);
        let mut strays = Strays::default();
        let mut rows = Vec::with_capacity(grid.lines.len());
        for &line in &grid.lines {
            match sieve.judge(&grid, line) {
                verdict if verdict == Verdict::Row || is_first && rows.is_empty() => rows.push(line),
                verdict => strays.lines += u64::from(verdict == Verdict::Stray),
            }
        }
        let columns = self.columns(&grid, &rows, &mut strays);
        let notes = row_ends(&grid, &rows, sieve, &mut strays);
        let lead = block[..rows.first().map_or(block.len(), |&row| grid.extent(row).start)].to_vec();
        Piece { lead, batch: Batch { columns, notes }, strays }
    }

    fn columns(&self, grid: &Grid<'_>, rows: &[Line], strays: &mut Strays) -> Vec<Column> {
        let description = &self.sieve.description;
        let read = |(column, accuracy): (usize, _)| {
            let cells = Cells { grid, rows, span: self.sieve.spans[column].clone() };
            let (values, findings) = ColumnReader::new(description, column, cells.clone(), accuracy).read();
            let stray = |row: usize| {
                let text = description.encoding.decode(content(cells.get(row).unwrap_or_default()));
                StrayCell { row: row as u64, column, text: text.chars().take(SHOWN_CHARACTERS).collect() }
            };
            let mut found = Strays {
                cells: findings.strays.len() as u64,
                first: findings.strays.first().copied().map(stray),
                missing_words: findings.missing_words,
                ..Strays::default()
            };
            for &row in findings.strays.iter().filter(|_| self.is_appended) {
                let cell = cells.get(row).unwrap_or_default();
                if let Some(wider) = description.forms[column].widened_for(cell, description.encoding) {
                    found.wider.insert(column, wider);
                } else if found.first_misfit.is_none() && Class::of(cell).is_value() {
                    found.first_misfit = Some(stray(row));
                }
            }
            strays.add(found, 0);
            values
        };
        self.accuracies.iter().enumerate().map(read).collect()
    }
}

/// Notes what follows each row's cells, where that is not the usual.
fn row_ends(grid: &Grid<'_>, rows: &[Line], sieve: &Sieve, strays: &mut Strays) -> Notes {
    let (mut ends, width) = (Notes::default(), sieve.width);
    for (row, &line) in rows.iter().enumerate() {
        let next = rows.get(row + 1).map_or(grid.text.len(), |&next| grid.extent(next).start);
        let end = &grid.text[grid.span(line, 0..width.min(line.width())).end..next];
        strays.short_rows += u64::from(line.width() < sieve.used_width);
        // Comparing byte by byte beats a call, for so few.
        if !end.iter().eq(&sieve.description.row_end) {
            strays.long_rows += u64::from(grid.filled_width(line) > width);
            notes::add(&mut ends, row, Note::Bytes(Kept::Spelling, end));
        }
    }
    notes::finish(&mut ends, rows.len());
    ends
}
