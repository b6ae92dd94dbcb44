//! Which lines are rows. The others are kept as text that follows the row before them.

use std::io::Read;
use std::ops::Range;

use crate::Result;
use crate::source::text::split::blocks::Blocks;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::form::{Kind, Reading};
use crate::source::text::stored::cell::frame::{content, trim};
use crate::source::text::stored::cell::is_missing;
use crate::source::text::stored::description::Description;
use crate::source::text::stored::encoding::MARK;
use crate::source::text::template::arrange::Arranger;

/// What a line of totals under a table starts with, in any letter case.
const TOTALS: [&str; 11] =
    ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average", "mean", "minimum", "maximum"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Row,
    /// Empty, or a comment.
    Filler,
    /// A message, a line of totals or a repeated header.
    Stray,
}

pub(crate) struct Sieve {
    pub(crate) description: Description,
    pub(crate) spans: Vec<Range<usize>>,
    /// The cells of a full row.
    pub(crate) width: usize,
    /// The cells up to the last that the first source ever had a value in. A row with fewer is short.
    pub(crate) used_width: usize,
    /// For lines that are not delimited. It tells their rows itself.
    pub(crate) arranger: Option<Arranger>,
    /// The cell that best tells a row: that of the time, or else the first number.
    key: usize,
    head_lines: Vec<Vec<u8>>,
}

/// Whether a line starts as the user said that comments do, or else with a `#` that is no spreadsheet's error.
pub(crate) fn is_comment(line: &[u8], comment: Option<&[u8]>) -> bool {
    const ERRORS: [&[u8]; 9] =
        [b"#N/A", b"#NA", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NUM!", b"#NULL!", b"#NV", b"#WERT!"];
    match comment {
        Some(start) => !start.is_empty() && line.starts_with(start),
        None => trim(line).starts_with(b"#") && !ERRORS.iter().any(|error| line.starts_with(error)),
    }
}

impl Sieve {
    pub(crate) fn new(description: Description) -> Self {
        let (spans, kinds) = (description.spans(), description.forms.iter().map(|form| form.kind));
        let key = kinds
            .clone()
            .position(Kind::is_time)
            .or(kinds.clone().position(|kind| !matches!(kind, Kind::Text | Kind::Blank)));
        let head = description.head_text(None);
        let lines = head.strip_prefix(MARK).unwrap_or(&head).split(|byte| b"\r\n".contains(byte));
        let mut head_lines: Vec<_> = lines.map(<[u8]>::to_vec).collect();
        head_lines.sort();
        let (width, key) = (spans.last().map_or(0, |span| span.end), key.map_or(0, |key| spans[key].start));
        let last_used = kinds.clone().rposition(|kind| kind != Kind::Blank);
        let used_width = last_used.map_or(width, |column| spans[column].end);
        let arranger = description.syntax.has_templates().then(|| Arranger::new(&description));
        Self { description, spans, width, used_width, arranger, key, head_lines }
    }

    /// The text after the first `skip` bytes.
    pub(crate) fn blocks<'a>(&self, text: Box<dyn Read + 'a>, skip: usize) -> Result<Blocks<'a>> {
        match self.arranger {
            // A block's grid has a cell for every column, however few its lines name, so these blocks stay small.
            Some(_) => Blocks::new(text, skip, None, 1),
            None => Blocks::new(text, skip, Some(self.description.separator), self.spans.len()),
        }
    }

    /// Whether the line stands above the table too.
    pub(crate) fn is_in_head(&self, text: &[u8]) -> bool {
        let text = text.strip_prefix(MARK).unwrap_or(text);
        self.head_lines.binary_search_by(|line| line[..].cmp(text)).is_ok()
    }

    #[inline]
    pub(crate) fn judge(&self, grid: &Grid<'_>, line: Line) -> Verdict {
        if line.width() >= self.width && self.description.comment.is_none() {
            let key = &grid.text[grid.span(line, self.key..self.key + 1)];
            let first = key.iter().find(|byte| !matches!(byte, b' ' | b'"' | b'-' | b'+'));
            if first.is_some_and(u8::is_ascii_digit) && (self.key == 0 || grid.text[grid.extent(line).start] != b'#') {
                return Verdict::Row;
            }
        }
        self.judge_closely(grid, line)
    }

    fn judge_closely(&self, grid: &Grid<'_>, line: Line) -> Verdict {
        let Description { forms, comment, .. } = &self.description;
        let text = &grid.text[grid.extent(line)];
        let mut filled = grid.cells(line).map(content).filter(|cell| !cell.is_empty());
        let Some(first) = filled.next() else {
            // A lone `""` is how a table of one column spells a missing value.
            let is_row = self.width == 1 && text == b"\"\"" || self.description.has_rows_of_gaps(line.width());
            return if is_row { Verdict::Row } else { Verdict::Filler };
        };
        let has_value = self.has_value(grid, line);
        let is_full = line.width() >= self.width;
        let starts_with_text = forms.first().is_some_and(|form| form.kind == Kind::Text);
        let is_label = comment.is_none() && starts_with_text && is_full && has_value && !text.starts_with(b"# ");
        if is_comment(text, comment.as_deref()) && !is_label {
            return Verdict::Filler;
        }
        let word = first.strip_suffix(b":").unwrap_or(first);
        let is_total = !starts_with_text && TOTALS.iter().any(|total| total.as_bytes().eq_ignore_ascii_case(word));
        let is_row = has_value || is_full && (self.width == 1 || filled.next().is_some() || is_missing(word));
        if is_row && !is_total && !self.is_in_head(text) { Verdict::Row } else { Verdict::Stray }
    }

    /// Of the cells that the line has, leaving aside text.
    fn readings<'a>(&self, grid: &Grid<'a>, line: Line) -> impl Iterator<Item = Reading<'a>> {
        let typed = self.description.forms.iter().zip(&self.spans).filter(|(form, _)| form.kind != Kind::Text);
        typed.filter_map(move |(form, span)| Some(form.read(grid.get(line, span.clone())?, self.description.encoding)))
    }

    pub(crate) fn has_value(&self, grid: &Grid<'_>, line: Line) -> bool {
        self.readings(grid, line).any(|reading| matches!(reading, Reading::Value(..)))
    }

    /// Whether a line has these columns, and no stray cell.
    pub(crate) fn fits(&self, grid: &Grid<'_>, line: Line) -> bool {
        line.width() >= self.width
            && grid.filled_width(line) <= self.width
            && self.readings(grid, line).all(|reading| !matches!(reading, Reading::Stray))
    }
}
