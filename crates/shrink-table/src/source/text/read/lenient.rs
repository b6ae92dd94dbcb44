//! The rule by which the first versions found rows: nearly any line with a value is one. An original is read so when it is
//! compared with a file that they wrote.

use super::runs::Sorted;
use super::sieve::Sieve;
use crate::source::text::split::blocks::Edges;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::is_missing;

const TOTALS: [&str; 11] =
    ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average", "mean", "minimum", "maximum"];

pub(super) fn sort(sieve: &Sieve, grid: &Grid<'_>, edges: Edges) -> Sorted {
    let lines = grid.lines.iter().copied().enumerate();
    let rows = lines.filter(|&(at, line)| at == 0 && edges.is_first || is_row(sieve, grid, line)).map(|(_, line)| line);
    Sorted { rows: rows.collect(), ..Sorted::default() }
}

fn is_row(sieve: &Sieve, grid: &Grid<'_>, line: Line) -> bool {
    let text = &grid.text[grid.extent(line)];
    let is_full = line.width() >= sieve.width;
    if is_full && sieve.description.comment.is_none() && sieve.has_digit_for_key(grid, line) && !text.starts_with(b"#")
    {
        return true;
    }
    let mut filled = grid.cells(line).map(content).filter(|cell| !cell.is_empty());
    let Some(first) = filled.next() else { return sieve.is_row_of_gaps(grid, line) };
    let word = first.strip_suffix(b":").unwrap_or(first);
    let is_total = !sieve.starts_with_text() && TOTALS.iter().any(|total| total.as_bytes().eq_ignore_ascii_case(word));
    let has_cells = is_full && (sieve.width == 1 || filled.next().is_some() || is_missing(word));
    (has_cells || sieve.has_value(grid, line)) && !is_total && !sieve.is_comment(grid, line) && !sieve.is_in_head(text)
}
