//! One block to a small batch.

use std::collections::HashSet;

use shrink_format::{Batch, Column, Notes};

use super::column::{Cells, ColumnReader, Findings};
use super::runs::{self, Sorted};
use super::sieve::Sieve;
use super::speller::Accuracy;
use super::strays::{StrayCell, Strays};
use super::{exact, lenient};
use crate::source::text::split::blocks::Edges;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::notes::{self, Kept, Note};
use crate::source::text::template::arrange::{Arranged, Quirks};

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
    /// Whether rows and strings are told as the first versions did.
    pub(super) is_lenient: bool,
}

impl Parser {
    pub(super) fn parse(&self, block: &[u8], edges: Edges) -> Piece {
        match &self.sieve.arranger {
            Some(arranger) => self.parse_arranged(block, arranger.arrange(block)),
            None => self.parse_delimited(block, edges),
        }
    }

    fn parse_arranged(&self, block: &[u8], arranged: Arranged) -> Piece {
        let grid = arranged.grid();
        let (mut columns, findings) = self.columns(&grid, &grid.lines, &arranged.quirks);
        let mut strays = self.strays(&grid, &grid.lines, findings);
        (strays.lines, strays.long_rows) = (arranged.stray_lines, arranged.long_rows);
        strays.exact_rows = self.keep_exact(&mut columns, &grid, &grid.lines, &arranged.doubtful, &arranged.quirks);
        Piece {
            lead: block[..arranged.first_row].to_vec(),
            batch: Batch { columns, notes: arranged.templates },
            strays,
        }
    }

    fn parse_delimited(&self, block: &[u8], edges: Edges) -> Piece {
        let sieve = &self.sieve;
        let grid = Grid::of_rows(block, sieve.description.separator, sieve.width);
        let mut sorted = if self.is_lenient {
            lenient::sort(sieve, &grid, edges)
        } else {
            runs::sort(sieve, &grid, edges, |_| false)
        };
        let (mut columns, mut findings) = self.columns(&grid, &sorted.rows, &[]);
        // Only now is it known which lines merely start as rows do.
        let suspects = self.suspects(&grid, &sorted.rows, &findings);
        if !suspects.is_empty() && !self.is_lenient {
            let first_rows =
                std::mem::replace(&mut sorted, runs::sort(sieve, &grid, edges, |line| suspects.contains(&line))).rows;
            if sorted.rows != first_rows {
                (columns, findings) = self.columns(&grid, &sorted.rows, &[]);
            }
        }
        let Sorted { rows, doubtful, stray_lines } = sorted;
        let mut strays = Strays { lines: stray_lines, ..self.strays(&grid, &rows, findings) };
        strays.exact_rows = self.keep_exact(&mut columns, &grid, &rows, &doubtful, &[]);
        let notes = row_ends(&grid, &rows, sieve, &mut strays);
        let lead = block[..rows.first().map_or(block.len(), |&row| grid.extent(row).start)].to_vec();
        Piece { lead, batch: Batch { columns, notes }, strays }
    }

    fn cells<'a>(&self, grid: &'a Grid<'a>, rows: &'a [Line], column: usize) -> Cells<'a> {
        Cells { grid, rows, span: self.sieve.spans[column].clone() }
    }

    /// `quirks` has an item for each column, or none.
    fn columns(&self, grid: &Grid<'_>, rows: &[Line], quirks: &[Quirks]) -> (Vec<Column>, Vec<Findings>) {
        let read = |(column, accuracy): (usize, _)| {
            let reader = ColumnReader::new(&self.sieve.description, column, self.cells(grid, rows, column), accuracy);
            let strings = quirks.get(column).map_or(&[][..], |quirks| &quirks.strings);
            if self.is_lenient { reader.leniently() } else { reader.with_strings(strings) }.read()
        };
        self.accuracies.iter().enumerate().map(read).unzip()
    }

    /// The rows that have an unknown word in a column where few do.
    fn suspects(&self, grid: &Grid<'_>, rows: &[Line], findings: &[Findings]) -> HashSet<Line> {
        let mut suspects = HashSet::new();
        for (column, found) in
            findings.iter().enumerate().filter(|(_, it)| !runs::is_usual(it.strays.len(), rows.len()))
        {
            let cells = self.cells(grid, rows, column);
            let is_unknown =
                |row: &&usize| self.sieve.is_suspect(column, content(cells.get(**row).unwrap_or_default()));
            suspects.extend(found.strays.iter().filter(is_unknown).map(|&row| rows[row]));
        }
        suspects
    }

    /// Keeps the `doubtful` rows from the bounds, and returns how many that concerns.
    fn keep_exact(
        &self,
        columns: &mut [Column],
        grid: &Grid<'_>,
        rows: &[Line],
        doubtful: &[usize],
        quirks: &[Quirks],
    ) -> u64 {
        let lossy =
            columns.iter_mut().zip(&self.accuracies).enumerate().filter(|(_, (_, accuracy))| accuracy.has_loss());
        let mut has_loss = false;
        for (at, (column, accuracy)) in lossy {
            let mut spared = doubtful.to_vec();
            spared.extend(quirks.get(at).into_iter().flat_map(|quirks| exact::spared_rows(quirks, column, accuracy)));
            exact::keep(column, &self.cells(grid, rows, at), spared);
            has_loss = true;
        }
        if has_loss { doubtful.len() as u64 } else { 0 }
    }

    fn strays(&self, grid: &Grid<'_>, rows: &[Line], findings: Vec<Findings>) -> Strays {
        let description = &self.sieve.description;
        let mut strays = Strays::default();
        for (column, findings) in findings.into_iter().enumerate() {
            let cells = self.cells(grid, rows, column);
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
        }
        strays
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
