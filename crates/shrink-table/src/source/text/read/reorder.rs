//! Rows whose cells stand in another order than those of the stored rows, or lack some.

use std::ops::Range;

use super::sieve::Sieve;
use crate::source::text::split::grid::Grid;
use crate::source::text::split::lines::is_comment;

pub(crate) struct Order {
    /// For each stored column, its cells in the new rows.
    pub(crate) spans: Vec<Option<Range<usize>>>,
    /// The names of the columns that have none.
    pub(crate) absent: Vec<String>,
}

impl Order {
    /// The block with its cells in the stored order. Comments, and lines of a single cell, stay as they are.
    pub(super) fn apply(&self, block: &[u8], sieve: &Sieve) -> Vec<u8> {
        let description = &sieve.description;
        let width = self.spans.iter().flatten().map(|span| span.end).max().unwrap_or(0);
        let grid = Grid::of_rows(block, description.separator, width);
        let mut out = Vec::with_capacity(block.len());
        let mut done = 0;
        for &line in &grid.lines {
            let extent = grid.extent(line);
            if line.width() < width.min(2) || is_comment(&block[extent.clone()], description.comment.as_deref()) {
                continue;
            }
            out.extend_from_slice(&block[done..extent.start]);
            for (span, form) in self.spans.iter().zip(&description.forms) {
                out.extend_from_slice(span.clone().and_then(|span| grid.get(line, span)).unwrap_or(&form.missing));
                out.push(description.separator);
            }
            out.pop();
            done = grid.span(line, 0..width.min(line.width())).end;
        }
        out.extend_from_slice(&block[done..]);
        out
    }

    pub(super) fn notice(&self) -> String {
        match &self.absent[..] {
            [] => "its columns are put in the stored order".to_owned(),
            absent => format!("it lacks the columns {absent:?}, which are missing in its rows"),
        }
    }
}
