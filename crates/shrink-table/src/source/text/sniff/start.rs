//! Where the table starts, when a title has lines that are like rows.
//!
//! There are two candidates: the first line that is like a row, and the start of the first long run of such lines.

use std::collections::BTreeSet;
use std::ops::Range;

use super::body::{FIRST_ROWS, LINES, Lines, PREAMBLE_LINES, Shape};
use super::sample::spread;
use crate::source::text::split::grid::Line;
use crate::source::text::split::words::stands_for_reading;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::{Class, number_of};

/// For the early start: the lines up to the late one are spelled as the rows are, have their dates, are many, or have a
/// header. Ties go to the late one, since a title stays exact and gets a remark.
const ALIKE: u32 = 4;
const DATED: u32 = 4;
const MANY: u32 = 1;
const EARLY_HEADER: u32 = 3;
const MANY_LINES: usize = 3;
/// For the late start: that it begins a long run, and has names of its own. One word may well be a message.
const LONG_RUN: u32 = 2;
const LATE_HEADER: u32 = 5;
const LATE_WORD: u32 = 1;
/// A first line is no row if its numbers are so many times those below, in a third of the columns and at least two.
const OUTLIER: f64 = 10.0;

/// The number of the first row. `early` is that of the first line that is like one.
pub(super) fn choose(lines: &Lines<'_>, early: usize, shape: &Shape) -> usize {
    let first = match late_start(lines, early, shape) {
        Some((late, last_words)) if late_score(lines, early..late, shape) >= early_score(lines, early..late, shape) => {
            lines.with_odd_rows(last_words + 1..late, shape)
        }
        _ => early,
    };
    let may_be_title = !lines.is_under_header(first, shape) && !shape.is_dated();
    first + usize::from(may_be_title && (is_set_off(lines, first) || holds_codes(lines, first, shape)))
}

/// Whether an empty line follows a line of numbers, and none of the many after it.
fn is_set_off(lines: &Lines<'_>, at: usize) -> bool {
    let next = at + 2..at + 2 + 2 * FIRST_ROWS;
    lines.classes(lines.lines[at]).all(Class::is_value)
        && next.end <= lines.lines.len()
        && lines.follows_gap(at + 1)
        && !next.into_iter().any(|below| lines.follows_gap(below))
}

/// The start of the first long run, and the last line of words between `early` and it.
fn late_start(lines: &Lines<'_>, early: usize, shape: &Shape) -> Option<(usize, usize)> {
    let mut run = 0;
    let is_run_long = |&at: &usize| {
        run = if lines.is_surely_row(lines.lines[at], shape) { run + 1 } else { 0 };
        run == FIRST_ROWS
    };
    let late = (early..lines.lines.len().min(early + PREAMBLE_LINES)).find(is_run_long)? + 1 - FIRST_ROWS;
    let last_words = (early..late).rfind(|&at| !names(lines, lines.lines[at]).is_empty())?;
    let has_values = lines.lines[early..late].iter().any(|&line| lines.has_value(line));
    (has_values && 2 * (late - early) <= lines.lines.len() - late).then_some((late, last_words))
}

/// The distinct words of a line that has no values.
fn names<'a>(lines: &Lines<'a>, line: Line) -> BTreeSet<&'a [u8]> {
    let is_name = |cell: &&[u8]| {
        Class::of(cell) == Class::Word && !stands_for_reading(cell) || cell.len() == 1 && cell[0].is_ascii_alphabetic()
    };
    lines.grid.cells(line).map(content).filter(is_name).filter(|_| !lines.has_value(line)).collect()
}

fn early_score(lines: &Lines<'_>, between: Range<usize>, shape: &Shape) -> u32 {
    let rows = spread(&lines.lines[between.end..], FIRST_ROWS);
    let valued: Vec<_> = lines.lines[between.clone()].iter().copied().filter(|&line| lines.has_value(line)).collect();
    let alike = valued.iter().filter(|&&line| is_spelled_like(lines, line, &rows, shape)).count();
    let is_alike = 2 * alike > valued.len();
    let evidence = [
        (is_alike, ALIKE),
        (alike > 0 && shape.is_dated(), DATED),
        (is_alike && alike >= MANY_LINES, MANY),
        (lines.is_under_header(between.start, shape), EARLY_HEADER),
    ];
    evidence.into_iter().filter(|&(is_there, _)| is_there).map(|(_, points)| points).sum()
}

fn late_score(lines: &Lines<'_>, between: Range<usize>, shape: &Shape) -> u32 {
    let width = shape.classes.len();
    let text = |line: Line| &lines.grid.text[lines.grid.extent(line)];
    let is_repeated = |line: Line| lines.lines[..between.start].iter().any(|&above| text(above) == text(line));
    let is_header = |&line: &Line| {
        let count = names(lines, line).len();
        line.width() >= width && count >= width.min(2) && 2 * count >= width && !is_repeated(line)
    };
    let has_header = lines.lines[between.clone()].iter().any(is_header);
    LONG_RUN
        + if !has_header {
            0
        } else if width > 1 {
            LATE_HEADER
        } else {
            LATE_WORD
        }
}

/// Whether a line has the classes of the `rows`, and a decimal mark wherever all of them have one.
fn is_spelled_like(lines: &Lines<'_>, line: Line, rows: &[Line], shape: &Shape) -> bool {
    let cell = |line: Line, at: usize| content(lines.grid.get(line, at..at + 1).unwrap_or_default());
    let has_mark = |text: &[u8]| text.contains(&b'.') || text.contains(&b',');
    let is_alike = |at: usize, class: Class| match shape.classes[at] {
        _ if class == Class::Missing || class == Class::Word && stands_for_reading(cell(line, at)) => true,
        Class::Number if class == Class::Number && cell(line, at) != b"0" => {
            has_mark(cell(line, at)) || !rows.iter().all(|&row| has_mark(cell(row, at)))
        }
        usual => class == usual || !usual.is_value(),
    };
    let width = shape.classes.len();
    let has_most_cells = 2 * lines.grid.filled_width(line) > width || shape.is_dated();
    has_most_cells && lines.classes(line).take(width).enumerate().all(|(at, class)| is_alike(at, class))
}

/// Whether a line of integers is far beyond the rows below it, as the codes of a station and its sensors are.
fn holds_codes(lines: &Lines<'_>, first: usize, shape: &Shape) -> bool {
    let rows = spread(lines.lines.get(first + 1..).unwrap_or_default(), LINES);
    if rows.len() < 2 * FIRST_ROWS {
        return false;
    }
    let cell = |line: Line, at: usize| content(lines.grid.get(line, at..at + 1).unwrap_or_default());
    let is_outlier = |&at: &usize| {
        let text = cell(lines.lines[first], at);
        let largest = rows.iter().filter_map(|&row| number_of(cell(row, at))).map(f64::abs).fold(1.0, f64::max);
        // A row may start with fill values.
        let is_code = text.iter().all(u8::is_ascii_digit) && !text.starts_with(b"99");
        is_code && number_of(text).is_some_and(|number| number > OUTLIER * largest)
    };
    let outliers = (0..shape.classes.len()).filter(is_outlier).count();
    outliers >= 2 && 3 * outliers >= shape.classes.len()
}
