//! A block of lines to a grid of cells and a template for each row, from where they are read as delimited text is.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use shrink_format::Notes;

use super::tagged::Kinds;
use super::{Checksum, Hint, Scan};
use crate::source::text::Syntax;
use crate::source::text::split::grid::Grid;
use crate::source::text::split::lines::{is_comment, lines};
use crate::source::text::stored::cell::form::Kind;
use crate::source::text::stored::description::Description;
use crate::source::text::stored::notes::{self, Kept, Note};
use crate::source::text::stored::pattern::{cells_of, columns_of, push_cell, push_checksum, push_literal};

/// A regular row lacks at most one in so many of the usual names.
const LACKING_SHARE: usize = 3;

pub(crate) struct Arranger {
    syntax: Syntax,
    kinds: Arc<Kinds>,
    comment: Option<Vec<u8>>,
    /// For each column, as the scanner gives it.
    names: Vec<Vec<u8>>,
    columns: HashMap<Vec<u8>, usize>,
    /// For each column, the cell of a row that lacks it.
    missing: Vec<Vec<u8>>,
    templates: HashMap<Vec<u8>, u64>,
    /// The sets of columns that those have. A row with quite another set is in doubt.
    shapes: HashSet<Vec<usize>>,
    /// For each column, the hints with which a value is not of its type.
    other_types: Vec<&'static [Hint]>,
    /// Whether lines name their values, so that one which names none is a message.
    pub(crate) needs_label: bool,
    has_lower_case_checksums: bool,
}

/// A line that has a value in some column.
#[derive(Default)]
pub(crate) struct Row {
    /// With the lines up to the next row.
    pub(crate) template: Vec<u8>,
    /// For each column, where its cell stands in the block.
    cells: Vec<Option<(Range<usize>, Hint)>>,
    /// Whether its checksum could not follow a change of its values.
    has_fixed_checksum: bool,
}

/// What the syntax says of some cells of a column.
#[derive(Clone, Default)]
pub(crate) struct Quirks {
    /// The rows with a string that is spelled as a missing value is.
    pub(crate) strings: Vec<usize>,
    /// The rows with a string among numbers, or an integer among decimals.
    pub(crate) other_types: Vec<usize>,
    pub(crate) counts_sixtieths: bool,
}

#[derive(Default)]
pub(crate) struct Arranged {
    /// Row by row, each with one byte after it.
    cells: Vec<u8>,
    starts: Vec<u32>,
    width: usize,
    /// Where the first row starts in the block, or the block's length.
    pub(crate) first_row: usize,
    /// Which template each row has.
    pub(crate) templates: Notes,
    pub(crate) stray_lines: u64,
    /// Rows with a value that has no column.
    pub(crate) long_rows: u64,
    /// The rows that must come back as written.
    pub(crate) doubtful: Vec<usize>,
    /// For each column.
    pub(crate) quirks: Vec<Quirks>,
}

impl Row {
    /// The columns that it has.
    pub(crate) fn shape(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| self.cells[column].is_some())
    }
}

/// For each column, whether the first of the listed templates that has it puts it in quotes.
pub(crate) fn quoted_columns(description: &Description) -> Vec<bool> {
    let mut quoted = vec![None; description.keys.len()];
    for (column, before, after) in description.templates.iter().flat_map(|template| cells_of(template)) {
        if let Some(known) = quoted.get_mut(column) {
            known.get_or_insert(matches!((before, after), ([.., b'"'], [b'"', ..]) | ([.., b'\''], [b'\'', ..])));
        }
    }
    quoted.into_iter().map(|known| known == Some(true)).collect()
}

impl Arranged {
    pub(crate) fn grid(&self) -> Grid<'_> {
        Grid::of_cells(&self.cells, self.starts.clone(), self.width)
    }
}

impl Arranger {
    pub(crate) fn new(description: &Description) -> Self {
        let names: Vec<_> =
            description.keys.iter().map(|name| description.encoding.encode(name).into_owned()).collect();
        let missing = |column: usize| description.forms.get(column).map(|form| form.missing.clone());
        let other_types = |(column, is_quoted): (usize, bool)| -> &[Hint] {
            match description.forms.get(column).map(|form| form.kind) {
                _ if is_quoted => &[],
                Some(Kind::Decimal | Kind::Blank) => &[Hint::String, Hint::Integer, Hint::Text],
                _ => &[Hint::String, Hint::Text],
            }
        };
        let is_label = |name: &Vec<u8>| name.first().is_some_and(|first| !first.is_ascii_digit());
        Self {
            shapes: description.templates.iter().map(|template| columns_of(template)).collect(),
            other_types: quoted_columns(description).into_iter().enumerate().map(other_types).collect(),
            needs_label: description.syntax == Syntax::Labelled
                && 2 * names.iter().filter(|it| is_label(it)).count() >= names.len(),
            has_lower_case_checksums: description.has_lower_case_checksums,
            syntax: description.syntax,
            kinds: Arc::new(Kinds::of(description)),
            comment: description.comment.clone(),
            columns: names.iter().cloned().zip(0..).collect(),
            missing: (0..names.len()).map(|column| missing(column).unwrap_or_default()).collect(),
            names,
            templates: description.templates.iter().cloned().zip(0..).collect(),
        }
    }

    /// Calls `take` with each row, and returns what is not about their cells and templates.
    pub(crate) fn for_each_row(&self, block: &[u8], mut take: impl FnMut(&Row)) -> Arranged {
        let mut found = Arranged { width: self.names.len(), first_row: block.len(), ..Arranged::default() };
        let mut scan = Scan::of(&self.kinds);
        let mut columns = Vec::new();
        let mut row = Row { cells: vec![None; self.names.len()], ..Row::default() };
        // A row's template goes on to the start of the next row, so it waits here with the end of its line.
        let mut last_end = None;
        for line in lines(block) {
            let text = &block[line.clone()];
            if is_comment(text, self.comment.as_deref()) {
                continue;
            }
            if !scan.read(text, self.syntax) || !self.find_columns(&scan, &mut columns) {
                found.stray_lines += u64::from(text.iter().any(u8::is_ascii_alphanumeric));
                continue;
            }
            match last_end.replace(line.end) {
                Some(end) => {
                    push_literal(&block[end..line.start], &mut row.template);
                    take(&row);
                }
                None => found.first_row = line.start,
            }
            row.cells.fill(None);
            for (slot, column) in scan.slots.iter().zip(&mut columns) {
                // Of two values with one name, the second stays in the template.
                *column = column.filter(|&column| row.cells[column].is_none());
                if let Some(column) = *column {
                    row.cells[column] = Some((line.start + slot.place.start..line.start + slot.place.end, slot.hint));
                }
            }
            found.long_rows += u64::from(columns.contains(&None));
            let checksum = match scan.checksum {
                Checksum::Right { at, is_lower_case } if is_lower_case != Some(!self.has_lower_case_checksums) => {
                    Some(at)
                }
                _ => None,
            };
            row.has_fixed_checksum = checksum.is_none() && !matches!(scan.checksum, Checksum::None);
            row.template.clear();
            push_line(text, &scan, &columns, checksum, &mut row.template);
        }
        if let Some(end) = last_end {
            push_literal(&block[end..], &mut row.template);
            take(&row);
        }
        found
    }

    /// Sets the column of each slot, and returns whether any has one. Those of the last row are tried first.
    fn find_columns(&self, scan: &Scan, columns: &mut Vec<Option<usize>>) -> bool {
        columns.resize(scan.slots.len(), None);
        for (slot, column) in scan.slots.iter().zip(columns.iter_mut()) {
            let name = scan.name_of(slot);
            *column = column.filter(|&column| self.names[column] == name).or_else(|| self.columns.get(name).copied());
        }
        let mut placed = scan.slots.iter().zip(columns).filter(|(_, column)| column.is_some());
        placed.any(|(slot, _)| !self.needs_label || slot.hint != Hint::Unlabelled)
    }

    pub(crate) fn arrange(&self, block: &[u8]) -> Arranged {
        let mut cells = Vec::with_capacity(block.len());
        let mut starts = vec![0];
        let mut templates = Notes::default();
        let mut rows = 0;
        let mut doubtful = Vec::new();
        let mut quirks = vec![Quirks::default(); self.names.len()];
        let found = self.for_each_row(block, |row| {
            for (column, (cell, missing)) in row.cells.iter().zip(&self.missing).enumerate() {
                let text = cell.as_ref().map_or(&missing[..], |(place, _)| &block[place.clone()]);
                if let Some((_, hint)) = cell.as_ref().filter(|(_, hint)| *hint != Hint::None) {
                    self.add_quirks(column, rows, text, *hint, &mut quirks[column]);
                }
                cells.extend_from_slice(text);
                cells.push(b'\n');
                starts.push(cells.len() as u32);
            }
            let listed = self.templates.get(&row.template).map(|&number| Note::Style(number));
            if row.has_fixed_checksum || listed.is_none() && !self.is_usual(&row.shape().collect::<Vec<_>>()) {
                doubtful.push(rows);
            }
            notes::add(&mut templates, rows, listed.unwrap_or(Note::Bytes(Kept::Spelling, &row.template)));
            rows += 1;
        });
        notes::finish(&mut templates, rows);
        Arranged { cells, starts, templates, doubtful, quirks, ..found }
    }

    /// Writers leave out the names of missing values, so a row may lack a few of a usual set.
    fn is_usual(&self, shape: &[usize]) -> bool {
        let lacks_few = |usual: &Vec<usize>| {
            LACKING_SHARE * usual.len().saturating_sub(shape.len()) <= usual.len()
                && shape.iter().all(|column| usual.binary_search(column).is_ok())
        };
        self.shapes.contains(shape) || self.shapes.iter().any(lacks_few)
    }

    fn add_quirks(&self, column: usize, row: usize, text: &[u8], hint: Hint, quirks: &mut Quirks) {
        if hint == Hint::String && (text.is_empty() || text == self.missing[column]) {
            quirks.strings.push(row);
        } else if self.other_types[column].contains(&hint) {
            quirks.other_types.push(row);
        }
        quirks.counts_sixtieths |= hint == Hint::Sixtieths;
    }
}

/// Adds the template of `line`. `columns` has one for each slot of `scan`; a slot without one stays literal.
fn push_line(line: &[u8], scan: &Scan, columns: &[Option<usize>], checksum: Option<usize>, template: &mut Vec<u8>) {
    let mut done = 0;
    for (slot, column) in scan.slots.iter().zip(columns) {
        let Some(column) = column else { continue };
        push_literal(&line[done..slot.place.start], template);
        push_cell(*column, template);
        done = slot.place.end;
    }
    if let Some(digits) = checksum {
        push_literal(&line[done..digits], template);
        push_checksum(template);
        done = digits + 2;
    }
    push_literal(&line[done..], template);
}
