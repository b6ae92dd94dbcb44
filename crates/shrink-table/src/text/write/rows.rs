//! A chunk's rows to text. Slabs of rows are printed in parallel, and written in their order.

use std::io::Write;
use std::ops::Range;

use shrink_format::Part;

use super::column::{ColumnWriter, Plan, cell_bytes};
use crate::Result;
use crate::text::cell::printer::Printer;
use crate::text::description::{from_line_end, is_line_end};
use crate::text::encoding::{Encoding, MARK};
use crate::text::notes::{Cursor, Note};
use crate::text::split::blocks::map_in_parallel;

const SLAB_BYTES: usize = 1 << 19;
/// Pays for setting up each column of a wide table.
const SLAB_BYTES_PER_COLUMN: usize = 1 << 10;
const SLABS_OF_A_ROUND: usize = 16;

pub(super) struct RowWriter {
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
        let row_bytes = self.row_end.len()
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
        };
        let mut writers: Vec<_> = (0..self.plans.len()).map(writer).collect();
        let (mut ends, mut next) = (slab.notes[writers.len()], slab.rows.start);
        let mut out = Vec::with_capacity(row_bytes * slab.rows.len());
        let runs = &part.wanted[part.wanted.partition_point(|run| run.end <= slab.rows.start)..];
        for run in runs.iter().take_while(|run| run.start < slab.rows.end) {
            let rows = run.start.max(next)..run.end.min(slab.rows.end);
            writers.iter_mut().try_for_each(|writer| writer.notes.skip(rows.start - next))?;
            ends.skip(rows.start - next)?;
            next = rows.end;
            for row in rows {
                // Rows may have been appended to a file that lacked its last line end.
                if is_open(&out) {
                    out.extend_from_slice(from_line_end(&self.row_end));
                }
                self.print_cells(&mut writers, row, &mut out)?;
                match ends.next()? {
                    Note::Bytes(_, end) if self.is_verbatim => out.extend_from_slice(end),
                    _ => self.row_end.iter().for_each(|&byte| out.push(byte)),
                }
            }
        }
        Ok(out)
    }

    #[inline]
    fn print_cells(&self, writers: &mut [ColumnWriter<'_>], row: usize, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        for writer in writers {
            let is_there = writer.write(row, out)?;
            if !is_there && !self.is_verbatim {
                out.extend_from_slice(&writer.plan.form.missing);
            }
            if is_there || !self.is_verbatim {
                out.push(self.separator);
            }
        }
        out.truncate(start.max(out.len().saturating_sub(1)));
        // An empty line would be no row.
        if out.len() == start && !self.is_verbatim {
            out.extend_from_slice(b"\"\"");
        }
        Ok(())
    }
}
