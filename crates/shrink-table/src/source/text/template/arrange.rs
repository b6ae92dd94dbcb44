//! A block of lines to a grid of cells and a template for each row, from where they are read as delimited text is.

use std::collections::HashMap;
use std::ops::Range;

use memchr::memchr2_iter;
use shrink_format::Notes;

use super::Scan;
use crate::source::text::Syntax;
use crate::source::text::read::sieve::is_comment;
use crate::source::text::split::grid::Grid;
use crate::source::text::stored::description::Description;
use crate::source::text::stored::notes::{self, Kept, Note};
use crate::source::text::stored::pattern::{push_cell, push_checksum, push_literal};

/// The places of the lines that are not empty, without their ends.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    let ends = memchr2_iter(b'\n', b'\r', text).chain([text.len()]);
    ends.map(move |end| std::mem::replace(&mut next, end + 1)..end).filter(|line| !line.is_empty())
}

pub(crate) struct Arranger {
    syntax: Syntax,
    comment: Option<Vec<u8>>,
    /// For each column, as the scanner gives it.
    names: Vec<Vec<u8>>,
    columns: HashMap<Vec<u8>, usize>,
    /// For each column, the cell of a row that lacks it.
    missing: Vec<Vec<u8>>,
    templates: HashMap<Vec<u8>, u64>,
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
        Self {
            syntax: description.syntax,
            comment: description.comment.clone(),
            columns: names.iter().cloned().zip(0..).collect(),
            missing: (0..names.len()).map(|column| missing(column).unwrap_or_default()).collect(),
            names,
            templates: description.templates.iter().cloned().zip(0..).collect(),
        }
    }

    /// Calls `take` with each row's template and, for each column, the place of its cell in the block.
    /// Returns all but the cells and the templates.
    pub(crate) fn for_each_row(&self, block: &[u8], mut take: impl FnMut(&[u8], &[Option<Range<usize>>])) -> Arranged {
        let mut found = Arranged { width: self.names.len(), first_row: block.len(), ..Arranged::default() };
        let mut scan = Scan::default();
        let mut columns = Vec::new();
        let mut places = vec![None; self.names.len()];
        let mut template = Vec::new();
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
                    push_literal(&block[end..line.start], &mut template);
                    take(&template, &places);
                }
                None => found.first_row = line.start,
            }
            places.fill(None);
            for (slot, column) in scan.slots.iter().zip(&mut columns) {
                // Of two values with one name, the second stays in the template.
                *column = column.filter(|&column| places[column].is_none());
                if let Some(column) = *column {
                    places[column] = Some(line.start + slot.place.start..line.start + slot.place.end);
                }
            }
            found.long_rows += u64::from(columns.contains(&None));
            template.clear();
            push_line(text, &scan, &columns, &mut template);
        }
        if let Some(end) = last_end {
            push_literal(&block[end..], &mut template);
            take(&template, &places);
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
        columns.iter().any(Option::is_some)
    }

    pub(crate) fn arrange(&self, block: &[u8]) -> Arranged {
        let mut cells = Vec::with_capacity(block.len());
        let mut starts = vec![0];
        let mut templates = Notes::default();
        let mut rows = 0;
        let found = self.for_each_row(block, |template, places| {
            for (place, missing) in places.iter().zip(&self.missing) {
                cells.extend_from_slice(place.clone().map_or(missing, |place| &block[place]));
                cells.push(b'\n');
                starts.push(cells.len() as u32);
            }
            let listed = self.templates.get(template).map(|&number| Note::Style(number));
            notes::add(&mut templates, rows, listed.unwrap_or(Note::Bytes(Kept::Spelling, template)));
            rows += 1;
        });
        notes::finish(&mut templates, rows);
        Arranged { cells, starts, templates, ..found }
    }
}

/// Adds the template of `line`. `columns` has one for each slot of `scan`; a slot without one stays literal.
fn push_line(line: &[u8], scan: &Scan, columns: &[Option<usize>], template: &mut Vec<u8>) {
    let mut done = 0;
    for (slot, column) in scan.slots.iter().zip(columns) {
        let Some(column) = column else { continue };
        push_literal(&line[done..slot.place.start], template);
        push_cell(*column, template);
        done = slot.place.end;
    }
    if let Some(digits) = scan.checksum {
        push_literal(&line[done..digits], template);
        push_checksum(template);
        done = digits + 2;
    }
    push_literal(&line[done..], template);
}
