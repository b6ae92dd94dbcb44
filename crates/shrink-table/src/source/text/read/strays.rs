//! Counting what did not fit the table, to tell the user.

use std::collections::{BTreeMap, BTreeSet};

use shrink_format::Field;

use crate::source::text::stored::cell::form::Form;
use crate::support::error::counted;
use crate::support::message::message;
use crate::{Cause, Fault, Setting};

pub(super) struct StrayCell {
    pub(super) row: u64,
    pub(super) column: usize,
    pub(super) text: String,
}

#[derive(Default)]
pub(super) struct Strays {
    pub(super) cells: u64,
    pub(super) short_rows: u64,
    pub(super) long_rows: u64,
    pub(super) lines: u64,
    /// Those in doubt, where there are bounds to keep them from.
    pub(super) exact_rows: u64,
    pub(super) first: Option<StrayCell>,
    /// The first that is a number or a time, but not one that its column can hold or be widened for.
    pub(super) first_misfit: Option<StrayCell>,
    /// The columns that would hold more of their stray cells in another form.
    pub(super) wider: BTreeMap<usize, Form>,
    /// The numbers of the user's spellings of a missing value that a cell had.
    pub(super) missing_words: BTreeSet<usize>,
}

impl StrayCell {
    /// For appended rows.
    pub(super) fn misfit(&self, fields: &[Field]) -> Fault {
        let message = message![
            self.describe(fields),
            " does not fit the type that the column has in the compressed file: choose its type with ",
            Setting::Type,
            " from the start, or compress the rows together"
        ];
        Cause::Misfit.with(message).in_column(&fields[self.column].name).in_row(self.row)
    }

    fn describe(&self, fields: &[Field]) -> String {
        format!("{:?} in column {:?}, row {}", self.text, fields[self.column].name, self.row)
    }
}

impl Strays {
    /// Adds those of other rows, whose numbers count from `first_row`.
    pub(super) fn add(&mut self, other: Self, first_row: u64) {
        self.cells += other.cells;
        self.short_rows += other.short_rows;
        self.long_rows += other.long_rows;
        self.exact_rows += other.exact_rows;
        self.lines += other.lines;
        self.wider.extend(other.wider);
        self.missing_words.extend(other.missing_words);
        for (ours, theirs) in [(&mut self.first, other.first), (&mut self.first_misfit, other.first_misfit)] {
            let theirs = theirs.map(|cell| StrayCell { row: first_row + cell.row, ..cell });
            *ours = ours.take().into_iter().chain(theirs).min_by_key(|cell| cell.row);
        }
    }

    pub(super) fn notices(&self, fields: &[Field]) -> impl Iterator<Item = String> {
        let first = self.first.as_ref().map(|cell| format!(" (first {})", cell.describe(fields)));
        let counts = [
            (self.cells, "stray cell", first.unwrap_or_default()),
            (self.short_rows, "short row", String::new()),
            (self.long_rows, "long row", String::new()),
            (self.lines, "stray line", String::new()),
        ];
        let parts: Vec<_> = counts
            .into_iter()
            .filter(|part| part.0 > 0)
            .map(|(count, noun, more)| counted(count, noun) + &more)
            .collect();
        let kept = (!parts.is_empty()).then(|| format!("kept as written: {}", parts.join(", ")));
        let exact =
            (self.exact_rows > 0).then(|| format!("no bound applies to {}", counted(self.exact_rows, "irregular row")));
        kept.into_iter().chain(exact)
    }
}
