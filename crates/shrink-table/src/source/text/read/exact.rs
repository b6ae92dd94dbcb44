//! Cells that no bound may change, in a column that has one. Their notes hold them as they were written.

use shrink_format::{Column, Notes};

use super::column::Cells;
use super::speller::Accuracy;
use crate::source::text::stored::notes::{self, Cursor, Kept, Note};
use crate::source::text::template::arrange::Quirks;

/// `4159.9` is 41 degrees and 59.9 minutes.
const SIXTY: f64 = 60.0;
const HUNDRED: f64 = 100.0;

/// The rows in which a bound could give what the syntax does not allow.
pub(super) fn spared_rows(quirks: &Quirks, column: &Column, accuracy: &Accuracy) -> Vec<usize> {
    let mut rows = quirks.other_types.clone();
    if quirks.counts_sixtieths {
        let may_overflow = |value: f64| {
            let (last_part, error) = (value.abs() % HUNDRED, accuracy.largest_error(value));
            last_part < error || last_part + error >= SIXTY
        };
        rows.extend(column.values.to_f64().into_iter().enumerate().filter(|it| may_overflow(it.1)).map(|it| it.0));
    }
    rows
}

/// Notes the cells of some `rows`, given in any order.
pub(super) fn keep(column: &mut Column, cells: &Cells<'_>, mut rows: Vec<usize>) {
    rows.retain(|&row| !column.is_missing(row));
    rows.sort_unstable();
    rows.dedup();
    let Some(mut cursor) = Cursor::new(&column.notes).ok().filter(|_| !rows.is_empty()) else { return };
    let mut rows = rows.into_iter().peekable();
    let mut notes = Notes::default();
    for row in 0..column.values.len() {
        let usual = cursor.next().unwrap_or(Note::Style(0));
        // An infinity is exact anyway, and has its own note.
        let cell =
            rows.next_if_eq(&row).and_then(|row| cells.get(row)).filter(|cell| cell.iter().any(u8::is_ascii_digit));
        notes::add(&mut notes, row, cell.map_or(usual, |cell| Note::Bytes(Kept::Exact, cell)));
    }
    notes::finish(&mut notes, column.values.len());
    column.notes = notes;
}
