//! Which cells of a row, and of the header, make which column.

use std::ops::Range;

use super::heading::Heading;
use super::patterns;
use super::sample::Found;
use crate::meaning::names::is_time_name;
use crate::source::text::Dialect;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::stamp::Stamp;
use crate::source::text::stored::cell::time::{NO_CLOCK, NO_DATE};
use crate::source::text::stored::description::NoTable;

pub(super) struct Table<'a> {
    pub(super) grid: &'a Grid<'a>,
    pub(super) rows: &'a [Line],
    pub(super) classes: &'a [Class],
    pub(super) names: Option<&'a Heading>,
    pub(super) separator: u8,
    pub(super) dialect: &'a Dialect,
}

impl Table<'_> {
    fn cells(&self, cell: usize) -> impl Iterator<Item = &[u8]> {
        self.rows.iter().filter_map(move |&row| self.grid.get(row, cell..cell + 1))
    }

    fn name(&self, cell: usize) -> String {
        self.names.map(|names| names.name(&(cell..cell + 1))).unwrap_or_default()
    }

    /// Whether a cell holds dates without a time of day.
    fn is_date(&self, cell: usize) -> bool {
        let is_bare = |text: &&[u8]| {
            Stamp::read_somehow(content(text), b"")
                .is_some_and(|stamp| stamp.style.clock == NO_CLOCK && stamp.style.order != NO_DATE)
        };
        let may_be = self.classes.get(cell) == Some(&Class::Date) || is_time_name(&self.name(cell));
        may_be && 2 * self.cells(cell).filter(is_bare).count() > self.cells(cell).count()
    }

    /// Whether a cell holds times of day. After a date, one may have an offset, or be like `18.00.00`.
    fn is_clock(&self, cell: usize) -> bool {
        let follows_date = cell > 0 && self.classes.get(cell - 1) == Some(&Class::Date);
        let has_marks =
            |text: &[u8]| text.contains(&b':') || follows_date && matches!(content(text), [.., b'.', _, _, b'.', _, _]);
        let is_clock =
            |text: &&[u8]| has_marks(text) && Class::of(&[b"2000-01-01T", content(text)].concat()) == Class::Date;
        matches!(self.classes.get(cell), Some(Class::Clock | Class::Word))
            && 2 * self.cells(cell).filter(is_clock).count() > self.cells(cell).count()
    }

    /// Whether a cell holds the rest of a time that a space has cut off.
    fn is_meridiem(&self, cell: usize) -> bool {
        self.cells(cell).map(content).any(|text| text.eq_ignore_ascii_case(b"AM") || text.eq_ignore_ascii_case(b"PM"))
    }

    /// Whether two cells make one time in the user's format, or with the user's year.
    fn is_patterned_pair(&self, cell: usize) -> bool {
        let Dialect { time_format, year, .. } = self.dialect;
        if time_format.is_none() && year.is_none() {
            return false;
        }
        let full = self.rows.iter().filter(|row| row.width() > cell + 1);
        let pairs: Vec<_> = full.filter_map(|&row| self.grid.get(row, cell..cell + 2)).map(content).collect();
        match time_format {
            Some(format) => 2 * pairs.iter().filter(|pair| patterns::is_in_format(pair, format)).count() > pairs.len(),
            None => patterns::need_year(&pairs),
        }
    }

    /// A date beside a time of day makes one column with it, and so does a time of day with its `AM` or `PM`.
    pub(super) fn spans(&self, width: usize) -> Vec<Range<usize>> {
        let (mut spans, mut cell) = (Vec::new(), 0);
        while cell < width {
            let is_pair = (self.is_date(cell) && self.is_clock(cell + 1)
                || self.is_date(cell + 1) && self.is_clock(cell) && !self.is_clock(cell + 2))
                && !self.is_meridiem(cell + 2)
                && (self.separator == b' '
                    || (cell..cell + 2).all(|cell| self.dialect.type_of(&self.name(cell)).is_none()));
            let is_pair = is_pair || self.separator == b' ' && self.is_clock(cell) && self.is_meridiem(cell + 1);
            let is_pair = is_pair || cell + 1 < width && self.is_patterned_pair(cell);
            spans.push(cell..cell + 1 + usize::from(is_pair));
            cell += 1 + usize::from(is_pair);
        }
        spans
    }

    /// For each column, the cells of the header that name it.
    pub(super) fn name_spans(&self, spans: &[Range<usize>]) -> Found<Vec<Range<usize>>> {
        let width = self.classes.len();
        let is_short = |names: &&Heading| names.width() < width || self.separator == b' ' && names.filled < width;
        let Some(names) = self.names.filter(is_short) else { return Ok(spans.to_vec()) };
        let has_row_names = self.cells(0).all(|text| text.starts_with(b"\""))
            || self.classes[0] == Class::Word && self.separator != b',';
        let may_be_fraction = |cell: usize| {
            let is_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
            self.cells(cell).all(is_digits)
                && self.classes[cell - 1] == Class::Number
                && !self.cells(cell - 1).any(|text| text.contains(&b'.'))
        };
        let has_points = (0..width)
            .any(|cell| self.classes[cell] == Class::Number && self.cells(cell).any(|text| text.contains(&b'.')));
        if names.filled == spans.len() && (self.separator == b' ' || spans.len() + 1 == width) {
            Ok((0..spans.len()).map(|column| column..column + 1).collect())
        } else if has_row_names
            && spans[0].len() == 1
            && !(self.classes[0] == Class::Date && is_time_name(&self.name(0)))
        {
            Ok(spans.iter().map(|span| span.start.saturating_sub(1)..span.end - 1).collect())
        } else if self.separator == b','
            && self.dialect.separator.is_none()
            && self.dialect.names.is_empty()
            && !has_points
            && (1..width).any(may_be_fraction)
        {
            Err(NoTable::CommaInTwoRoles)
        } else {
            Ok(spans.to_vec())
        }
    }
}
