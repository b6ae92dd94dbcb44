//! What a source has in and between its rows that a table of their values lacks.

use std::collections::HashMap;
use std::ops::Range;

use shrink_format::Part;

use crate::source::text::split::lines::{is_comment, lines};
use crate::source::text::stored::description::{Description, from_line_end};
use crate::source::text::stored::notes::{Cursor, Note};
use crate::source::text::stored::pattern::{columns_of, fill};
use crate::source::text::stored::syntax::Syntax;
use crate::source::text::template::{Scan, tagged};
use crate::support::error::counted;
use crate::{Error, Message, Result};

#[derive(Default)]
pub(super) struct LeftOut {
    /// The rows that have values without a column.
    long_rows: u64,
    /// Those that are neither rows, comments nor empty.
    lines: u64,
    /// What each listed template that has been met leaves out.
    listed: HashMap<u64, Loss>,
}

/// Of one row, and of the lines up to the next.
#[derive(Clone, Copy, Default)]
struct Loss {
    is_long: bool,
    lines: u64,
}

impl LeftOut {
    /// Counts the wanted rows of a part.
    pub(super) fn add(&mut self, description: &Description, part: &Part) -> Result<()> {
        let has_templates = description.syntax.has_templates();
        if part.batch.notes.is_empty() && !has_templates {
            return Ok(());
        }
        let mut cursor = Cursor::new(&part.batch.notes)?;
        let mut next = 0;
        for row in part.wanted.iter().flat_map(Range::clone) {
            cursor.skip(row - std::mem::replace(&mut next, row + 1))?;
            let loss = match cursor.next()? {
                Note::Bytes(_, template) if has_templates => Loss::of_template(template, description)?,
                Note::Bytes(_, end) => Loss::of_row_end(end, description),
                Note::Style(number) => self.of_listed(number, description)?,
            };
            self.long_rows += u64::from(loss.is_long);
            self.lines += loss.lines;
        }
        Ok(())
    }

    pub(super) fn notices(&self) -> impl Iterator<Item = Message> {
        let losses = [
            (self.long_rows, "long row", "had values without a column, which are left out"),
            (self.lines, "stray line", "had no place in the table"),
        ];
        losses
            .into_iter()
            .filter(|loss| loss.0 > 0)
            .map(|(count, noun, fate)| format!("{} {fate}", counted(count, noun)).into())
    }

    fn of_listed(&mut self, number: u64, description: &Description) -> Result<Loss> {
        let Some(template) = description.templates.get(number as usize) else { return Ok(Loss::default()) };
        if let Some(&known) = self.listed.get(&number) {
            return Ok(known);
        }
        Ok(*self.listed.entry(number).or_insert(Loss::of_template(template, description)?))
    }
}

impl Loss {
    fn of_row_end(end: &[u8], description: &Description) -> Self {
        let after = from_line_end(end);
        let is_of_cell = |byte: &u8| *byte != description.separator && !b" \t\0\"".contains(byte);
        Self { is_long: end[..end.len() - after.len()].iter().any(is_of_cell), lines: stray_lines(after, description) }
    }

    /// A value without a column stands in the template, where the scanner finds it again.
    fn of_template(template: &[u8], description: &Description) -> Result<Self> {
        let mut text = Vec::new();
        fill(template, description.forms.len(), |_| Some(b"0"), false, &mut text).ok_or_else(Error::inconsistent)?;
        let after = from_line_end(&text);
        let line = &text[..text.len() - after.len()];
        let mut scan = Scan::default();
        let values = match description.syntax {
            Syntax::Tagged => tagged::cells(line, description.separator).filter(|cell| !cell.is_empty()).count(),
            syntax => usize::from(scan.read(line, syntax)) * scan.slots.len(),
        };
        let is_long = scan.is_cut || values > columns_of(template).len();
        Ok(Self { is_long, lines: stray_lines(after, description) })
    }
}

fn stray_lines(text: &[u8], description: &Description) -> u64 {
    let is_stray =
        |line: &&[u8]| line.iter().any(u8::is_ascii_alphanumeric) && !is_comment(line, description.comment.as_deref());
    lines(text).map(|line| &text[line]).filter(is_stray).count() as u64
}
