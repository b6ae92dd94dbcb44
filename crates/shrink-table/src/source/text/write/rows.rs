//! A chunk's rows to text. Slabs of rows are printed in parallel, and written in their order.

use std::io::Write;
use std::ops::Range;

use shrink_format::Part;

use super::column::{ColumnWriter, Plan, Tile, cell_bytes};
use super::tile::{Page, Slot};
use crate::source::text::split::blocks::map_in_parallel;
use crate::source::text::stored::cell::printer::Printer;
use crate::source::text::stored::cell::word::{BATCH, Printed};
use crate::source::text::stored::description::{from_line_end, is_line_end};
use crate::source::text::stored::encoding::{Encoding, MARK};
use crate::source::text::stored::notes::{Cursor, Note};
use crate::source::text::stored::pattern::fill;
use crate::{Error, Result};

const SLAB_BYTES: usize = 1 << 19;
/// Pays for setting up each column of a wide table.
const SLAB_BYTES_PER_COLUMN: usize = 1 << 10;
const SLABS_OF_A_ROUND: usize = 16;
/// The slots of a tile fit a first-level cache, unless that leaves it too few rows.
const TILE_CELLS: usize = 1536;
const FEWEST_TILE_ROWS: usize = 16;

pub(super) struct RowWriter {
    /// Set if rows are printed from templates, and not between separators.
    pub(super) templates: Option<Vec<Vec<u8>>>,
    pub(super) has_lower_case_checksums: bool,
    pub(super) plans: Vec<Plan>,
    pub(super) separator: u8,
    pub(super) encoding: Encoding,
    pub(super) row_end: Vec<u8>,
    /// Whether rows are as in the source: short where they were short, and with all that followed them.
    pub(super) is_verbatim: bool,
    /// Whether the text so far lacks a last line end.
    pub(super) is_line_open: bool,
}

struct Slab<'a> {
    rows: Range<usize>,
    /// At its first row, for each column and then for the batch.
    notes: Vec<Cursor<'a>>,
}

/// Whole batches where they nearly fit, and otherwise whole vectors.
fn tile_rows(columns: usize) -> usize {
    let fitting = (TILE_CELLS / columns.max(1)).max(1);
    fitting.next_multiple_of(if fitting > BATCH / 2 { BATCH } else { FEWEST_TILE_ROWS })
}

fn is_open(text: &[u8]) -> bool {
    text.last().is_some_and(|byte| !is_line_end(byte))
}

impl RowWriter {
    /// Writes text that starts a line.
    pub(super) fn write_lines(&mut self, text: Vec<u8>, output: &mut impl Write) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        } else if self.is_line_open {
            output.write_all(&self.encoding.restore(from_line_end(&self.row_end).to_vec()))?;
        }
        self.is_line_open = is_open(text.strip_prefix(MARK).unwrap_or(&text));
        Ok(output.write_all(&self.encoding.restore(text))?)
    }

    pub(super) fn write_part(&mut self, part: &Part, output: &mut impl Write) -> Result<()> {
        let (Some(first), Some(last)) = (part.wanted.first(), part.wanted.last()) else { return Ok(()) };
        let columns = &part.batch.columns;
        let longest_template = self.templates.iter().flatten().map(Vec::len).max().unwrap_or(0);
        let row_bytes = self.row_end.len()
            + longest_template
            + columns.iter().zip(&self.plans).map(|(column, plan)| cell_bytes(column, plan)).sum::<usize>();
        let slab_rows = (SLAB_BYTES.max(SLAB_BYTES_PER_COLUMN * columns.len()) / row_bytes.max(1)).max(1);
        let all_notes = columns.iter().map(|column| &column.notes).chain([&part.batch.notes]);
        let mut notes = all_notes.map(Cursor::new).collect::<Result<Vec<_>>>()?;
        notes.iter_mut().try_for_each(|cursor| cursor.skip(first.start))?;
        let mut slabs = Vec::new();
        for start in (first.start..last.end).step_by(slab_rows) {
            let rows = start..last.end.min(start + slab_rows);
            slabs.push(Slab { rows: rows.clone(), notes: notes.clone() });
            notes.iter_mut().try_for_each(|cursor| cursor.skip(rows.len()))?;
            if slabs.len() == SLABS_OF_A_ROUND || rows.end == last.end || rayon::current_num_threads() == 1 {
                for text in map_in_parallel(&std::mem::take(&mut slabs), |_, slab| self.print(part, slab, row_bytes)) {
                    self.write_lines(text?, output)?;
                }
            }
        }
        Ok(())
    }

    fn print(&self, part: &Part, slab: &Slab<'_>, row_bytes: usize) -> Result<Vec<u8>> {
        let writer = |at: usize| ColumnWriter {
            plan: &self.plans[at],
            printer: Printer::new(&self.plans[at].form, self.separator, self.encoding, part.errors[at] > 0.0),
            values: &part.batch.columns[at].values,
            missing: part.batch.columns[at].missing.as_deref(),
            notes: slab.notes[at],
            separator: self.separator,
            is_verbatim: self.is_verbatim,
        };
        let mut writers: Vec<_> = (0..self.plans.len()).map(writer).collect();
        let columns = writers.len();
        let mut ends = slab.notes[columns];
        let mut next = slab.rows.start;
        let tile_rows = tile_rows(columns).min(slab.rows.len());
        let mut printed = Printed::EMPTY;
        let mut slots = vec![Slot::default(); tile_rows * columns];
        let mut long = Vec::new();
        let mut line = Vec::new();
        // Most cells take far less than they may.
        let mut page = Page::with_room(row_bytes * slab.rows.len() / 2);
        let runs = &part.wanted[part.wanted.partition_point(|run| run.end <= slab.rows.start)..];
        for run in runs.iter().take_while(|run| run.start < slab.rows.end) {
            let rows = run.start.max(next)..run.end.min(slab.rows.end);
            writers.iter_mut().try_for_each(|writer| writer.notes.skip(rows.start - next))?;
            ends.skip(rows.start - next)?;
            next = rows.end;
            for start in rows.clone().step_by(tile_rows) {
                let tile = start..rows.end.min(start + tile_rows);
                long.clear();
                for (column, writer) in writers.iter_mut().enumerate() {
                    let cells = Tile { slots: &mut slots[column..], stride: columns, printed: &mut printed };
                    writer.write_tile(tile.clone(), cells, &mut long)?;
                }
                for row in 0..tile.len() {
                    self.push_row(&slots[row * columns..][..columns], &long, ends.next()?, &mut line, &mut page)?;
                }
            }
        }
        Ok(page.into_text())
    }

    /// `note` is the batch's for this row, and `line` is only memory to work in.
    #[inline]
    fn push_row(&self, cells: &[Slot], long: &[u8], note: Note<'_>, line: &mut Vec<u8>, page: &mut Page) -> Result<()> {
        // Rows may have been appended to a file that lacked its last line end.
        if is_open(page.text()) {
            page.push(from_line_end(&self.row_end));
        }
        if let Some(templates) = &self.templates {
            let template = match note {
                Note::Style(number) => templates.get(number as usize).ok_or_else(Error::inconsistent)?,
                Note::Bytes(_, template) => template,
            };
            let cell = |column: usize| Some(cells.get(column)?.text(long).split_last()?.1);
            line.clear();
            fill(template, cells.len(), cell, self.has_lower_case_checksums, line).ok_or_else(Error::inconsistent)?;
            page.push(line);
            return Ok(());
        }
        // An empty line would be no row.
        if !page.push_row(cells, long) && !self.is_verbatim {
            page.push(b"\"\"");
        }
        page.push(match note {
            Note::Bytes(_, end) if self.is_verbatim => end,
            _ => &self.row_end,
        });
        Ok(())
    }
}
