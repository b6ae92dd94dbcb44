//! The pass that checks the guesses on every row. It reads only the columns whose kind a later cell could widen, so
//! a decimal that turns up a million rows into integers is a value, not a stray.

use std::collections::{BTreeSet, HashSet};
use std::io::Read;
use std::ops::Range;

use shrink_format::Values;

use super::kind::{Context, Evidence};
use super::remarks::has_leading_zero;
use crate::Result;
use crate::source::text::read::column::{Cells, ColumnReader};
use crate::source::text::read::runs;
use crate::source::text::read::sieve::Sieve;
use crate::source::text::read::speller::Accuracy;
use crate::source::text::split::blocks::{Block, map_in_parallel};
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::number::NumberStyle;
use crate::source::text::stored::cell::time::{Instant, YEAR_FIRST};
use crate::source::text::stored::cell::{Class, is_marked_number};
use crate::source::text::stored::description::{Description, Doubt};
use crate::support::calendar::{DAY, date_of};

/// Of one column in one block.
const MAX_SURPRISES: usize = 32;
/// Beyond so many examples, those that change nothing are forgotten.
const MAX_EXAMPLES: usize = 1024;
const MAX_LESSONS_OF_A_BLOCK: usize = 4;

pub(crate) struct Survey<'a> {
    pub(crate) columns: Vec<Evidence>,
    /// For each column, why it was left as text, if it might have been more.
    pub(crate) doubts: Vec<Option<Doubt>>,
    pub(crate) context: Context<'a>,
}

impl Survey<'_> {
    /// The columns whose form may still change.
    fn open_columns(&self, description: &Description) -> Vec<usize> {
        let is_open = |&column: &usize| match description.forms[column].kind {
            Kind::Decimal | Kind::Hex => false,
            // The same word throughout may be what a sensor writes until it works.
            Kind::Text => {
                let words: BTreeSet<_> = self.columns[column].contents(description).into_iter().collect();
                self.columns[column].forced.is_none() && words.len() <= 3 && self.doubts[column].is_none()
            }
            _ => true,
        };
        (0..self.columns.len()).filter(is_open).collect()
    }

    /// Reads `text` from its first row, which is at `start`.
    pub(crate) fn run(
        &mut self,
        text: Box<dyn Read + '_>,
        start: usize,
        description: Description,
    ) -> Result<Description> {
        let mut open = self.open_columns(&description);
        let mut sieve = Sieve::new(description);
        let mut blocks = sieve.blocks(text, start)?;
        while !open.is_empty()
            && let round = blocks.round()?
            && !round.is_empty()
        {
            let (mut rest, mut lessons) = (&round[..], 0);
            while !rest.is_empty() {
                for found in map_in_parallel(rest, |_, block| surprises(block, &sieve, &open)) {
                    let changed = self.learn(found, rest[0].edges.is_first, &sieve.description);
                    // A block that has changed a form is read again, since the new one may have surprises of its own.
                    if changed.is_some() && lessons < MAX_LESSONS_OF_A_BLOCK {
                        lessons += 1;
                    } else {
                        (rest, lessons) = (&rest[1..], 0);
                    }
                    // So are the later blocks, as one thread would have read them.
                    if let Some(description) = changed {
                        (open, sieve) = (self.open_columns(&description), Sieve::new(description));
                        break;
                    }
                }
            }
        }
        Ok(sieve.description)
    }

    /// The new description, if a kind has changed.
    fn learn(
        &mut self,
        surprises: Vec<(usize, Vec<Vec<u8>>)>,
        is_sampled: bool,
        description: &Description,
    ) -> Option<Description> {
        let mut changed = None;
        for (column, mut cells) in surprises {
            let evidence = &mut self.columns[column];
            // A value that was outvoted by words among the examples gets no second vote.
            if is_sampled && description.forms[column].kind == Kind::Text {
                cells.retain(|cell| !evidence.cells.contains(cell));
            }
            let known = evidence.cells.len();
            evidence.cells.extend(cells);
            let (form, doubt) = evidence.learn(description, &self.context);
            let meaning =
                |form: &Form| (form.kind, form.comma, form.has_groups, form.unit.clone(), form.pattern.clone());
            if meaning(&form) != meaning(&description.forms[column]) {
                changed.get_or_insert_with(|| description.clone()).forms[column] = form;
                self.doubts[column] = doubt;
            } else if known > MAX_EXAMPLES {
                evidence.cells.truncate(known);
            }
        }
        changed
    }
}

/// For each of the `open` columns that has any, some cells that its form did not foresee.
fn surprises(block: &Block, sieve: &Sieve, open: &[usize]) -> Vec<(usize, Vec<Vec<u8>>)> {
    let description = &sieve.description;
    let arranged = sieve.arranger.as_ref().map(|arranger| arranger.arrange(&block.text));
    let grid = match &arranged {
        Some(arranged) => arranged.grid(),
        None => Grid::of_rows(&block.text, description.separator, sieve.width),
    };
    let unusual = |column: usize| unusual_lines(&grid, &description.forms[column], &sieve.spans[column]);
    let mut columns: Vec<_> = open.iter().map(|&column| (column, unusual(column))).collect();
    columns.retain(|(column, lines)| !unforeseen(sieve, &grid, *column, lines).is_empty());
    // A footer or a message has no say in the types.
    if arranged.is_none() && !columns.is_empty() {
        let suspects: HashSet<_> = columns.iter().flat_map(|(_, lines)| lines).collect();
        let rows: HashSet<_> =
            runs::sort(sieve, &grid, block.edges, |line| suspects.contains(&line)).rows.into_iter().collect();
        columns.iter_mut().for_each(|(_, lines)| lines.retain(|line| rows.contains(line)));
    }
    let found = columns.into_iter().map(|(column, lines)| (column, unforeseen(sieve, &grid, column, &lines)));
    found.filter(|(_, cells)| !cells.is_empty()).collect()
}

/// Some cells of a column in these `rows` that its form did not foresee.
fn unforeseen(sieve: &Sieve, grid: &Grid<'_>, column: usize, rows: &[Line]) -> Vec<Vec<u8>> {
    let form = &sieve.description.forms[column];
    let cells = Cells { grid, rows, span: sieve.spans[column].clone() };
    let all = (0..rows.len()).filter_map(|row| cells.get(row));
    let found: Vec<_> = match form.kind {
        Kind::Blank => all.filter(|cell| Class::of(cell) != Class::Missing).take(MAX_SURPRISES).collect(),
        Kind::Text => {
            all.take(MAX_SURPRISES).filter(|cell| Class::of(cell).is_value() || is_marked_number(cell)).collect()
        }
        _ => {
            let accuracy = Accuracy::EXACT;
            let (read, findings) = ColumnReader::new(&sieve.description, column, cells.clone(), &accuracy).read();
            let misfits = findings
                .strays
                .into_iter()
                .filter_map(|row| cells.get(row))
                .filter(|cell| form.is_too_narrow_for(cell));
            let deciding = rows_past_the_twelfth(form, &read.values).into_iter().filter_map(|row| cells.get(row));
            let padded = all.filter(|cell| form.kind == Kind::Integer && has_leading_zero(content(cell))).take(1);
            misfits.chain(deciding).chain(padded).take(MAX_SURPRISES).collect()
        }
    };
    found.into_iter().map(<[u8]>::to_vec).collect()
}

/// The lines whose cell a glance does not show to fit the column.
fn unusual_lines(grid: &Grid<'_>, form: &Form, span: &Range<usize>) -> Vec<Line> {
    fn keep(grid: &Grid<'_>, span: &Range<usize>, mut is_unusual: impl FnMut(&[u8]) -> bool) -> Vec<Line> {
        let lines = grid.lines.iter().copied().filter(|line| line.width() >= span.end);
        lines.filter(|&line| is_unusual(&grid.text[grid.span(line, span.clone())])).collect()
    }
    let is_year_first = form.time_style().is_some_and(|style| style.order == YEAR_FIRST && !style.short_year);
    let is_padded = NumberStyle::unpack(form.style).is_some_and(|style| style.whole_digits > 0);
    match form.kind {
        Kind::Integer => keep(grid, span, |cell| {
            cell.len() > 18
                || has_leading_zero(cell) && !is_padded
                || !cell.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b' '))
        }),
        Kind::Text => keep(grid, span, |cell| matches!(content(cell), [b'0'..=b'9' | b'-', ..])),
        // A finer fraction makes a timestamp longer.
        Kind::Time { .. } if is_year_first => {
            let mut length = 0;
            keep(grid, span, |cell| std::mem::replace(&mut length, cell.len()) != cell.len())
        }
        _ => keep(grid, span, |cell| cell != form.missing),
    }
}

/// The rows that tell day from month, if that is still to be told.
fn rows_past_the_twelfth(form: &Form, values: &Values) -> Vec<usize> {
    let (Kind::Time { digits, is_undecided: true, .. }, Values::I64(ticks)) = (form.kind, values) else {
        return Vec::new();
    };
    let date = |row: usize| date_of(Instant::from_ticks(ticks[row], digits).seconds.div_euclid(DAY));
    (0..ticks.len()).filter(|&row| date(row).is_some_and(|date| date.day() > 12)).collect()
}
