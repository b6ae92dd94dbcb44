//! What most rows of a sample are like, and the first line that is like them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::marked::is_surely_hex;
use super::patterns::is_in_format;
use super::sample::{commonest, spread};
use crate::meaning::names::{is_time_name, is_unit};
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::split::lines::{is_comment, line_starts};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::hex::HexStyle;
use crate::source::text::stored::cell::{Class, is_marked_number};
use crate::source::text::stored::encoding::Encoding;

pub(super) const LINES: usize = 50;
/// How far down a header is looked for under lines that could be rows.
pub(super) const PREAMBLE_LINES: usize = 200;
/// Above a header, so many lines may start with a number, as that of a site's position does.
const NUMBERED_TITLES: usize = 4;
/// So many lines under a header show what its rows are like.
pub(super) const FIRST_ROWS: usize = 8;

/// The lines of a sample that are neither empty nor comments.
pub(crate) struct Lines<'a> {
    pub(crate) grid: &'a Grid<'a>,
    pub(crate) lines: Vec<Line>,
    /// For each of the first cells, how its class is told.
    marks: Vec<Marks>,
    /// The user's.
    pub(super) time_format: Option<&'a str>,
}

/// What the numbers in one cell of the rows have besides digits.
#[derive(Clone, Copy, PartialEq)]
enum Marks {
    None,
    /// A unit or `0x`. In other cells such a number is more likely a name.
    Unit,
    /// The letters of hexadecimal, which names have too. These cells tell nothing.
    Letters,
}

/// What most rows are like.
pub(crate) struct Shape {
    /// For each cell, without those at the end that are always empty.
    pub(crate) classes: Vec<Class>,
    /// The cells of a row, with those.
    pub(crate) width: usize,
    /// The cell that best tells a row: the first date, or else the first value.
    key: usize,
}

/// What a line has in the cells where rows have values.
#[derive(Default)]
struct Tally {
    /// Whether its key is of the same class as theirs.
    has_key: bool,
    values: usize,
    words: usize,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(grid: &'a Grid<'a>, comment: Option<&[u8]>) -> Self {
        let (mut lines, text) = (grid.lines.clone(), |line: Line| &grid.text[grid.extent(line)]);
        lines.retain(|&line| grid.filled_width(line) > 0 || text(line) == b"\"\"");
        // Where nearly every line starts with `#`, that is part of a label.
        let is_label = |&line: &Line| matches!(text(line), [b'#', second, ..] if *second != b' ') && line.width() > 1;
        if comment.is_some() || lines.len() <= 2 || !lines[1..].iter().all(is_label) {
            lines.retain(|&line| !is_comment(text(line), comment));
        }
        let examples = spread(&lines, LINES);
        let marks = |cell: usize| {
            let cells = examples.iter().filter_map(|&line| grid.get(line, cell..cell + 1)).map(content);
            let has_letters = |text: &&[u8]| is_surely_hex(text) && text.iter().any(u8::is_ascii_digit);
            if 2 * cells.clone().filter(|text| is_marked_number(text)).count() >= examples.len() {
                Marks::Unit
            } else if cell > 0 && 8 * cells.filter(has_letters).count() > examples.len().max(8) {
                Marks::Letters
            } else {
                Marks::None
            }
        };
        let marks = (0..examples.iter().map(|line| line.width()).max().unwrap_or(0)).map(marks).collect();
        Self { grid, lines, marks, time_format: None }
    }

    pub(super) fn classes(&self, line: Line) -> impl Iterator<Item = Class> {
        self.grid.cells(line).enumerate().map(|(at, cell)| match self.marks.get(at) {
            _ if self.is_formatted_time(cell) => Class::Date,
            Some(Marks::Unit) if is_marked_number(cell) => Class::Number,
            Some(Marks::Letters) => Class::Word,
            _ => Class::of(cell),
        })
    }

    /// Digits alone are taken for a number, which is a value too.
    fn is_formatted_time(&self, cell: &[u8]) -> bool {
        self.time_format.is_some_and(|format| Class::of(cell) == Class::Word && is_in_format(content(cell), format))
    }

    pub(crate) fn has_value(&self, line: Line) -> bool {
        self.classes(line).any(Class::is_value)
    }

    /// Whether an empty line or a comment stands above the line of this number.
    pub(super) fn follows_gap(&self, at: usize) -> bool {
        let between = |before: usize| self.grid.extent(self.lines[before]).end..self.grid.extent(self.lines[at]).start;
        at.checked_sub(1).is_some_and(|before| line_starts(&self.grid.text[between(before)]).count() > 1)
    }

    /// The number of the first line that may be a row, after lines such as `Serial,1234` that have a header below.
    fn floor(&self) -> usize {
        let starts_with_value = |line: Line| self.classes(line).next().is_some_and(Class::is_value);
        let preamble = self.lines.iter().take(PREAMBLE_LINES).take_while(|&&line| !starts_with_value(line)).count();
        let text = |line: Line| &self.grid.text[self.grid.extent(line)];
        let numbered = self.lines.iter().take(PREAMBLE_LINES).enumerate().filter(|&(_, &line)| starts_with_value(line));
        let end = numbered.map(|(at, _)| at).nth(NUMBERED_TITLES).unwrap_or(self.lines.len().min(PREAMBLE_LINES));
        let classes: Vec<Vec<_>> =
            self.lines.iter().take(end + FIRST_ROWS).map(|&line| self.classes(line).collect()).collect();
        // Rows start here if no line above has the classes of one of those below, or if only one line is above.
        let starts_rows = |at: usize| {
            let rows = &classes[at + 1..classes.len().min(at + 1 + FIRST_ROWS)];
            let is_new = |row: &Vec<Class>| at == 1 || !classes[..at].contains(row);
            rows.len() > 1 && rows.iter().all(|row| row.iter().any(|class| class.is_value()) && is_new(row))
        };
        let is_header = |&at: &usize| {
            let (line, Some(&next)) = (self.lines[at], self.lines.get(at + 1)) else { return false };
            let names: BTreeSet<_> =
                self.grid.cells(line).map(content).filter(|name| Class::of(name) == Class::Word).collect();
            let is_under_names =
                at > 0 && self.lines[at - 1].width() == line.width() && !self.has_value(self.lines[at - 1]);
            let is_hexadecimal_row = is_under_names && self.has_its_hexadecimals(line);
            let is_set_off = starts_with_value(next) || self.follows_gap(at) && !self.follows_gap(at + 1);
            names.len() >= self.grid.filled_width(line).max(self.grid.filled_width(next)).max(2)
                && !self.has_value(line)
                && !is_hexadecimal_row
                && (at < preamble && is_set_off || starts_rows(at))
                && self.lines[..at].iter().all(|&earlier| text(earlier) != text(line))
        };
        (0..end).rfind(is_header).map_or(0, |at| at + 1)
    }

    /// The number of the first line that is like a row, and the shape of the rows. `None` if no line holds a number or a
    /// timestamp.
    pub(crate) fn find(&self) -> Option<(usize, Shape)> {
        let floor = self.floor();
        let shape = self.shape(floor)?;
        let below = &self.lines[floor..];
        let first_with_value = || below.iter().position(|&line| self.has_value(line));
        let sure = below.iter().position(|&line| self.is_surely_row(line, &shape)).or_else(first_with_value)?;
        let first = self.with_odd_rows(floor..floor + sure, &shape);
        Some((first + usize::from(first == 0 && self.numbers_its_columns(&shape)), shape))
    }

    pub(super) fn is_surely_row(&self, line: Line, shape: &Shape) -> bool {
        let Tally { has_key, values, words } = self.tally(line, shape);
        let is_as_wide = line.width() >= shape.classes.len() && self.grid.filled_width(line) <= shape.width;
        has_key && is_as_wide && (values >= words || shape.is_dated())
    }

    /// The first of the lines at the end of `above` that are rows too.
    pub(super) fn with_odd_rows(&self, mut above: Range<usize>, shape: &Shape) -> usize {
        let floor = above.start;
        above.rfind(|&at| !self.is_odd_row(at, shape)).map_or(floor, |title| title + 1)
    }

    /// The shape of the lines from `first` on.
    pub(crate) fn shape(&self, first: usize) -> Option<Shape> {
        let lines = self.lines.get(first..)?;
        let mut rows: Vec<Vec<_>> = spread(lines, LINES).into_iter().map(|line| self.classes(line).collect()).collect();
        rows.retain(|row| row.iter().any(|class| class.is_value()));
        if rows.is_empty() {
            let valued = lines.iter().filter(|&&line| self.has_value(line)).take(LINES);
            rows = valued.map(|&line| self.classes(line).collect()).collect();
        }
        let mut weights = BTreeMap::new();
        for row in &rows {
            let (count, values) = weights.entry(row.len()).or_insert((0, 0));
            (*count, *values) = (*count + 1, *values + row.iter().filter(|class| class.is_value()).count());
        }
        // A writer that leaves out empty last cells makes many rows short.
        let most = weights.values().map(|&(_, values)| values).max()?;
        let (&width, _) =
            weights.iter().rfind(|&(_, &(count, values))| values == most || count > 2 && 4 * values >= most)?;
        rows.retain(|row| row.len() == width);
        let filled =
            lines.iter().filter(|line| line.width() == width).map(|&line| self.grid.filled_width(line)).max()?;
        // The later rows count for more, since lines above the table may be among the first.
        let class = |cell: usize| {
            let weighted = rows.iter().enumerate().map(|(at, row)| (row[cell], at + 1));
            commonest(weighted.filter(|&(class, _)| class != Class::Missing)).unwrap_or(Class::Missing)
        };
        let classes: Vec<_> = (0..filled).map(class).collect();
        let is_mostly_value = |&cell: &usize| 4 * rows.iter().filter(|row| row[cell].is_value()).count() > rows.len();
        let key = classes
            .iter()
            .position(|&class| class == Class::Date)
            .or((0..filled).find(is_mostly_value))
            .or(classes.iter().position(|class| class.is_value()))?;
        Some(Shape { classes, width, key })
    }

    fn tally(&self, line: Line, shape: &Shape) -> Tally {
        let mut tally = Tally::default();
        for (cell, (class, &usual)) in self.classes(line).zip(&shape.classes).enumerate() {
            if usual.is_value() {
                tally.has_key |= cell == shape.key && class == usual;
                tally.values += usize::from(class.is_value());
                tally.words += usize::from(class == Class::Word);
            }
        }
        tally
    }

    /// Whether a line right above the rows is one too, though it is short or has strays or gaps.
    fn is_odd_row(&self, at: usize, shape: &Shape) -> bool {
        let line = self.lines[at];
        let tally = self.tally(line, shape);
        let is_full = line.width() >= shape.classes.len();
        let is_under_header = self.is_under_header(at, shape);
        if is_under_header && is_full && self.has_its_hexadecimals(line) {
            true
        } else if tally.values == 0 {
            tally.words == 0 && is_full && self.is_row_of_gaps(at, shape)
        } else if self.has_names_or_units(line, &tally, shape) {
            false
        } else if is_under_header {
            tally.has_key || is_full && tally.values >= tally.words
        } else if is_full {
            tally.has_key && tally.values >= tally.words || self.lacks_only_its_key(line, &tally, shape)
        } else {
            tally.has_key && tally.values >= tally.words && !self.is_short_title(at, &tally, shape)
        }
    }

    pub(super) fn is_under_header(&self, at: usize, shape: &Shape) -> bool {
        let is_header = |&above: &Line| above.width() >= shape.classes.len() && !self.has_value(above);
        self.lines[..at].iter().rev().take(LINES).any(is_header)
    }

    /// For a line in which every value is missing. Dashes rule off a header, or stand for no unit.
    fn is_row_of_gaps(&self, at: usize, shape: &Shape) -> bool {
        let line = self.lines[at];
        let is_rule = self.grid.cells(line).flatten().all(|byte| b"-: ".contains(byte));
        !shape.is_dated() && !is_rule && (at > 0 || self.spells_missing(line, shape))
    }

    fn key_text(&self, line: Line, shape: &Shape) -> &[u8] {
        content(self.grid.get(line, shape.key..shape.key + 1).unwrap_or_default())
    }

    /// For a line that has some numbers, as `time,10,20` does.
    fn has_names_or_units(&self, line: Line, tally: &Tally, shape: &Shape) -> bool {
        let has_units = !tally.has_key && tally.words > 0 && self.has_unit(line, shape);
        has_units || is_time_name(&String::from_utf8_lossy(self.key_text(line, shape)))
    }

    /// A short line of numbers above rows that are never short is a title, such as the position of a site.
    fn is_short_title(&self, at: usize, tally: &Tally, shape: &Shape) -> bool {
        !shape.is_dated() && (tally.words > 0 || self.has_only_full_rows(at + 1, shape))
    }

    /// Such a line could also name its columns by rising numbers, or be the `,0` that pandas writes.
    fn lacks_only_its_key(&self, line: Line, tally: &Tally, shape: &Shape) -> bool {
        let numbers = self.integers(line);
        let names_by_number = numbers.len() >= 2 && numbers.len() == tally.values && numbers.is_sorted_by(|a, b| a < b);
        let is_pandas_header = self.key_text(line, shape).is_empty() && numbers == [0];
        tally.values > tally.words && !shape.is_dated() && !names_by_number && !is_pandas_header
    }

    /// Whether rows have hexadecimal cells, and the line has such in all of them.
    fn has_its_hexadecimals(&self, line: Line) -> bool {
        let mut cells =
            self.grid.cells(line).zip(&self.marks).filter(|(_, marks)| **marks == Marks::Letters).peekable();
        cells.peek().is_some() && cells.all(|(cell, _)| HexStyle::read(content(cell)).is_some())
    }

    fn has_only_full_rows(&self, first: usize, shape: &Shape) -> bool {
        let rows = spread(&self.lines[first..], LINES);
        rows.len() >= FIRST_ROWS && rows.iter().all(|row| row.width() >= shape.classes.len())
    }

    /// Whether a line spells out a missing value where rows have a value.
    fn spells_missing(&self, line: Line, shape: &Shape) -> bool {
        self.grid.cells(line).zip(&shape.classes).any(|(cell, usual)| usual.is_value() && !cell.is_empty())
    }

    /// In a row of units, a count may have the unit `1`.
    fn has_unit(&self, line: Line, shape: &Shape) -> bool {
        let mut typed = self.grid.cells(line).zip(&shape.classes).filter(|(_, usual)| usual.is_value());
        typed.any(|(word, _)| Class::of(word) == Class::Word && is_unit(&Encoding::UTF_8.decode(content(word))))
    }

    fn integers(&self, line: Line) -> Vec<i64> {
        self.grid.cells(line).filter_map(|cell| str::from_utf8(content(cell)).ok()?.parse().ok()).collect()
    }

    /// Whether the first line is like `0,1,2`, over rows that never have a bare integer.
    fn numbers_its_columns(&self, shape: &Shape) -> bool {
        let (numbers, rest) = (self.integers(self.lines[0]), spread(&self.lines[1..], LINES));
        numbers.len() >= 2
            && numbers.len() == shape.classes.iter().filter(|class| class.is_value()).count()
            && numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b))
            && rest.len() >= 20
            && rest.into_iter().all(|line| self.integers(line).is_empty())
    }
}

impl Shape {
    pub(super) fn is_dated(&self) -> bool {
        self.classes[self.key] == Class::Date
    }
}
