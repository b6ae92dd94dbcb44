//! One block to a small batch.

use shrink_format::{Batch, Bound, Notes};

use super::column::{Cells, ColumnReader};
use super::sieve::{Sieve, Verdict};
use super::strays::{StrayCell, Strays};
use crate::text::cell::Class;
use crate::text::cell::frame::content;
use crate::text::notes::{self, Kept, Note};
use crate::text::split::grid::{Grid, Line};

pub(super) struct Piece {
    /// The text before its first row, which belongs to the row before.
    pub(super) lead: Vec<u8>,
    pub(super) batch: Batch,
    pub(super) strays: Strays,
}

impl Piece {
    /// `bounds` has the finest of each column. With `is_first`, the block starts with a row whatever that looks like.
    pub(super) fn parse(block: &[u8], is_first: bool, sieve: &Sieve, bounds: &[Bound]) -> Self {
        let description = &sieve.description;
        let (grid, mut strays) = (Grid::of_rows(block, description.separator, sieve.width), Strays::default());
        let mut rows = Vec::with_capacity(grid.lines.len());
        for &line in &grid.lines {
            match sieve.judge(&grid, line) {
                verdict if verdict == Verdict::Row || is_first && rows.is_empty() => rows.push(line),
                verdict => strays.lines += u64::from(verdict == Verdict::Stray),
            }
        }
        let read = |(column, &bound): (usize, &Bound)| {
            let cells = Cells { grid: &grid, rows: &rows, span: sieve.spans[column].clone() };
            let (values, stray_rows) = ColumnReader::new(description, column, cells.clone(), bound).read();
            let stray = |&row: &usize| {
                let text = description.encoding.decode(content(cells.get(row).unwrap_or_default()));
                StrayCell { row: row as u64, column, text: text.chars().take(40).collect() }
            };
            let is_misfit = |&&row: &&usize| cells.get(row).is_some_and(|cell| Class::of(cell).is_value());
            let (first, first_misfit) = (stray_rows.first().map(stray), stray_rows.iter().find(is_misfit).map(stray));
            strays.add(Strays { cells: stray_rows.len() as u64, first, first_misfit, ..Strays::default() }, 0);
            values
        };
        let columns = bounds.iter().enumerate().map(read).collect();
        let notes = row_ends(&grid, &rows, sieve, &mut strays);
        let lead = block[..rows.first().map_or(block.len(), |&row| grid.extent(row).start)].to_vec();
        Self { lead, batch: Batch { columns, notes }, strays }
    }
}

/// Notes what follows each row's cells, where that is not the usual.
fn row_ends(grid: &Grid<'_>, rows: &[Line], sieve: &Sieve, strays: &mut Strays) -> Notes {
    let (mut ends, width) = (Notes::default(), sieve.width);
    for (row, &line) in rows.iter().enumerate() {
        let next = rows.get(row + 1).map_or(grid.text.len(), |&next| grid.extent(next).start);
        let end = &grid.text[grid.span(line, 0..width.min(line.width())).end..next];
        strays.short_rows += u64::from(line.width() < width);
        // Comparing byte by byte beats a call, for so few.
        if !end.iter().eq(&sieve.description.row_end) {
            strays.long_rows += u64::from(grid.filled_width(line) > width);
            notes::add(&mut ends, row, Note::Bytes(Kept::Spelling, end));
        }
    }
    notes::finish(&mut ends, rows.len());
    ends
}
