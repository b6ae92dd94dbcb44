//! Text that a spreadsheet would run as a formula when it opens the table.

use std::borrow::Cow;
use std::ops::Range;

use shrink_format::{Column, Values};

use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::numeral::Numeral;
use crate::source::text::stored::notes::{Cursor, Kept, Note};
use crate::support::error::counted;
use crate::support::message::message;
use crate::{Message, Result, Setting};

/// Counts such cells, and defuses them if it is asked to.
pub(super) struct Formulas {
    escapes: bool,
    cells: u64,
}

fn is_formula(text: &[u8]) -> bool {
    match text.trim_ascii_start() {
        [b'=' | b'@', _, ..] => true,
        // A number is none, and neither is a row of dashes.
        signed @ [b'+' | b'-', rest @ ..] => {
            let is_number = Numeral::read(signed, false).is_some() || Numeral::read(signed, true).is_some();
            !is_number && rest.iter().any(u8::is_ascii_alphanumeric)
        }
        _ => false,
    }
}

/// With an apostrophe before a formula, which makes it text.
pub(super) fn escaped(text: &str) -> Cow<'_, str> {
    if is_formula(text.as_bytes()) { format!("'{text}").into() } else { text.into() }
}

impl Formulas {
    pub(super) fn new(escapes: bool) -> Self {
        Self { escapes, cells: 0 }
    }

    pub(super) fn check_name<'a>(&mut self, name: &'a str) -> Cow<'a, str> {
        self.cells += u64::from(is_formula(name.as_bytes()));
        if self.escapes { escaped(name) } else { name.into() }
    }

    /// Stray cells are only counted here. They are escaped as they are printed.
    pub(super) fn check_column(&mut self, column: &mut Column, wanted: &[Range<usize>]) -> Result<()> {
        let rows = || wanted.iter().flat_map(Range::clone);
        if let Values::Text(text) = &column.values {
            let formulas: Vec<_> = text.dictionary.iter().map(|entry| is_formula(entry.as_bytes())).collect();
            if formulas.contains(&true) {
                let has_one =
                    |&row: &usize| !column.is_missing(row) && formulas.get(text.ids[row] as usize) == Some(&true);
                self.cells += rows().filter(has_one).count() as u64;
            }
        } else if !column.notes.bytes.is_empty() {
            let mut cursor = Cursor::new(&column.notes)?;
            let mut next = 0;
            for row in rows() {
                cursor.skip(row - std::mem::replace(&mut next, row + 1))?;
                self.cells +=
                    u64::from(matches!(cursor.next()?, Note::Bytes(Kept::Stray, cell) if is_formula(content(cell))));
            }
        }
        if self.escapes
            && let Values::Text(text) = &mut column.values
        {
            text.dictionary.iter_mut().for_each(|entry| *entry = escaped(entry).into_owned());
        }
        Ok(())
    }

    pub(super) fn notice(&self) -> Option<Message> {
        let cells = counted(self.cells, "cell");
        (self.cells > 0 && !self.escapes).then(|| {
            message![
                format!("a spreadsheet would run {cells} as a formula: "),
                Setting::EscapeFormulas,
                " puts an apostrophe before each"
            ]
        })
    }
}
