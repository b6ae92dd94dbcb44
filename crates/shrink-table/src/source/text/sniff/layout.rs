//! Where a sample's header and rows are, or why it is no table.

use std::ops::Range;

use super::body::{Lines, Shape};
use super::header::{self, Header};
use super::heading::Heading;
use super::sample::{Found, Sample, spread};
use super::spans::Table;
use super::{listing, start};
use crate::meaning::names::is_time_name;
use crate::source::text::Dialect;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::description::{HeadRow, NoTable};
use crate::source::text::wording::Finding;
use crate::support::error::counted;
use crate::support::message::message;
use crate::{Cause, Result, Setting};

/// The container's limit.
const MAX_COLUMNS: usize = 1 << 16;
/// So many rows from the start of the sample, and as many from the rest, show what the columns hold.
pub(super) const EXAMPLE_ROWS: usize = 128;

pub(crate) struct Layout {
    /// Where the first row starts in the sample.
    pub(crate) start: usize,
    pub(crate) head: Vec<HeadRow>,
    /// `None` without a header.
    pub(crate) names: Option<Vec<String>>,
    /// For each column, the cells of a row that it takes.
    pub(crate) spans: Vec<Range<usize>>,
    /// Lines that are probably rows.
    pub(crate) examples: Vec<Line>,
    /// What is in doubt about the names.
    pub(crate) finding: Option<Finding>,
}

impl Layout {
    /// `grid` is that of the sample's table.
    pub(crate) fn find(sample: &Sample, grid: &Grid<'_>, separator: u8, dialect: &Dialect) -> Found<Self> {
        let widest = grid.lines.iter().map(|&line| grid.filled_width(line)).max().unwrap_or(0);
        if widest > MAX_COLUMNS {
            return Err(NoTable::ManyColumns);
        }
        let comment = dialect.comment.as_ref().map(String::as_bytes);
        let mut lines = Lines::new(grid, comment);
        lines.time_format = dialect.time_format.as_deref();
        let (first, shape) = first_row(&lines, dialect);
        let (above, rows) = lines.lines.split_at(first);
        if rows.is_empty() && !sample.is_whole {
            return Err(sample.no_rows());
        }
        let start = rows.first().map_or(grid.text.len(), |&row| grid.extent(row).start);
        let (classes, cells) = match shape {
            Some(shape) => (shape.classes, shape.width),
            None if dialect.header_rows.is_none() && !is_bare_header(grid, above, separator) => {
                return Err(sample.no_rows());
            }
            None => {
                let cells = lines.lines.last().map_or(1, |line| line.width().min(MAX_COLUMNS));
                (vec![Class::Missing; cells], cells)
            }
        };

        let Header { rows: headings, finding } = if dialect.header_rows.is_some() {
            Header {
                rows: above.iter().map(|&line| Heading::of_row(sample, grid, line, separator)).collect(),
                finding: None,
            }
        } else {
            let all_above = &grid.lines[..grid.lines.partition_point(|&line| grid.extent(line).start < start)];
            header::Search { sample, grid, separator, classes: &classes, cells }.find(all_above, comment)
        };
        let names = header::names(&headings, classes.len());
        // Rows that end in a separator have left out no cells, so what the header has beyond them names no column.
        let named = names.map_or(0, |names| names.filled);
        let is_overlong = cells > classes.len() && rows.iter().all(|row| row.width() < named);
        let width = if is_overlong { classes.len() } else { classes.len().max(named) };

        let mut examples = spread(rows, EXAMPLE_ROWS);
        let looked_at = examples.len();
        let text = |line: Line| &grid.text[grid.extent(line)];
        let is_repeated_head =
            |line: Line| above.iter().rev().take(header::MAX_ROWS).any(|&head| text(head) == text(line));
        examples.retain(|&line| lines.has_value(line) || line.width() >= classes.len() && !is_repeated_head(line));
        let table = Table { grid, rows: &examples, classes: &classes, names, separator, dialect };
        let is_guessed = dialect.separator.is_none() && dialect.header_rows.is_none();
        if is_guessed && is_prose(&table, width, looked_at, above.len()) {
            return Err(sample.no_rows());
        }
        let spans = table.spans(width);
        let name_spans = table.name_spans(&spans)?;
        let listed = listing::listed_names(sample, start, spans.len(), names.is_some())
            .filter(|_| dialect.header_rows.is_none());
        Ok(Self {
            start: sample.start + start,
            head: header::head(sample, &headings, &name_spans, sample.start + start),
            finding: finding.filter(|_| listed.is_none()),
            names: listed.or_else(|| names.map(|names| column_names(names, &name_spans, finding))),
            spans,
            examples,
        })
    }
}

impl Layout {
    /// With the user's names, if there are any: one for each column, or one for each cell.
    pub(crate) fn named(self, names: &[String]) -> Result<Self> {
        let cells = self.spans.last().map_or(0, |span| span.end);
        let names = match names.len() {
            0 => return Ok(self),
            count if count == self.spans.len() => names.to_vec(),
            count if count == cells => self.spans.iter().map(|span| names[span.clone()].join(" ")).collect(),
            count => {
                let (given, columns) = (counted(count as u64, "name"), counted(self.spans.len() as u64, "column"));
                return Err(Cause::BadSetting
                    .with(message![Setting::Names, format!(" gives {given}, but the rows have {columns}")])
                    .into());
            }
        };
        Ok(Self { names: Some(names), finding: None, ..self })
    }
}

/// The columns that a short header does not reach are called by their numbers.
fn column_names(names: &Heading, spans: &[Range<usize>], finding: Option<Finding>) -> Vec<String> {
    let name = |(column, span): (usize, &Range<usize>)| match finding {
        Some(Finding::ShortHeader) if span.start >= names.filled => column.to_string(),
        _ => names.name(span),
    };
    spans.iter().enumerate().map(name).collect()
}

/// The number of the first row, and the shape of the rows unless none has a value.
fn first_row(lines: &Lines<'_>, dialect: &Dialect) -> (usize, Option<Shape>) {
    if let Some(rows) = dialect.header_rows {
        return (rows.min(lines.lines.len()), lines.shape(rows));
    }
    match lines.find() {
        Some((first, shape)) => (start::choose(lines, first, &shape), Some(shape)),
        None => (first_row_without_values(lines), None),
    }
}

/// Whether too few of the lines that were looked at are full rows. Words between spaces need more of them.
fn is_prose(table: &Table<'_>, width: usize, looked_at: usize, lines_above: usize) -> bool {
    let is_full = |line: &&Line| line.width() >= table.classes.len() && table.grid.filled_width(**line) <= width;
    let full = table.rows.iter().filter(is_full).count();
    let words = table.classes.iter().filter(|&&class| class == Class::Word).count();
    let is_wordy = table.separator == b' ' && 2 * words >= width;
    3 * full < looked_at
        || is_wordy && (full < 3 || 4 * full < 3 * looked_at)
        || full == 1 && lines_above > 4 && table.names.is_none()
}

/// The number of the first line of those at the end in which every cell is missing.
fn first_row_without_values(lines: &Lines<'_>) -> usize {
    let has_word = |&line: &Line| lines.grid.cells(line).any(|cell| Class::of(cell) != Class::Missing);
    lines.lines.iter().rposition(has_word).map_or(0, |last| last + 1)
}

/// Whether lines without values are the header of a table that has no rows yet.
fn is_bare_header(grid: &Grid<'_>, lines: &[Line], separator: u8) -> bool {
    let is_row_of_names = |line: &Line| line.width() > 1 && separator != b' ';
    let names_time = |line: &Line| {
        grid.cells(*line).next().is_some_and(|cell| is_time_name(&String::from_utf8_lossy(content(cell))))
    };
    match lines {
        [] => true,
        [line] => {
            let is_phrase = |cell: &[u8]| {
                content(cell).iter().filter(|&&byte| byte == b' ').count() > if is_row_of_names(line) { 2 } else { 0 }
            };
            !grid.cells(*line).any(is_phrase) && (separator != b' ' || line.width() == 1)
        }
        several => several.len() <= 4 && several.iter().all(is_row_of_names) && several.iter().any(names_time),
    }
}
