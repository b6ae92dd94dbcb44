//! One column of a chunk to cells, in the source's style or plainly.

use shrink_format::{BitSlice, Column, Values};

use crate::text::cell::digits::Digits;
use crate::text::cell::form::Form;
use crate::text::cell::frame::content;
use crate::text::cell::number::NumberStyle;
use crate::text::cell::numeral::Numeral;
use crate::text::cell::printer::Printer;
use crate::text::encoding::Encoding;
use crate::text::notes::{Cursor, Kept, Note};
use crate::{Error, Result};

/// How one column is written.
pub(super) struct Plan {
    pub(super) form: Form,
    /// Set for plain text, which takes from the notes only what the values cannot hold.
    pub(super) plain: Option<PlainPlan>,
}

pub(super) struct PlainPlan {
    /// Of the notes.
    pub(super) encoding: Encoding,
    /// Whether the source had decimal commas.
    pub(super) comma: bool,
    pub(super) is_bool: bool,
}

pub(super) struct ColumnWriter<'a> {
    pub(super) plan: &'a Plan,
    pub(super) printer: Printer<'a>,
    pub(super) values: &'a Values,
    pub(super) missing: Option<&'a BitSlice>,
    pub(super) notes: Cursor<'a>,
}

/// The most bytes that a cell of this column takes, roughly, leaving aside those in its notes.
pub(super) fn cell_bytes(column: &Column, plan: &Plan) -> usize {
    let longest = match &column.values {
        Values::Text(text) => text.dictionary.iter().map(String::len).max().unwrap_or(0),
        _ => 16,
    };
    1 + longest.max(plan.form.missing.len()) + plan.form.joint.len()
}

impl ColumnWriter<'_> {
    /// Must be called for each row in turn. Returns whether the source's row had this cell.
    #[inline]
    pub(super) fn write(&mut self, row: usize, out: &mut Vec<u8>) -> Result<bool> {
        let difference = match (self.notes.next()?, &self.plan.plain) {
            (Note::Style(difference), None) => difference,
            (Note::Bytes(kept, bytes), None) => {
                out.extend_from_slice(bytes);
                return Ok(kept != Kept::Absent);
            }
            (Note::Bytes(kept @ (Kept::Stray | Kept::Wide), bytes), Some(plain)) => {
                let text = plain.encoding.decode(content(bytes));
                match Numeral::read(text.trim().as_bytes(), plain.comma).filter(|_| kept == Kept::Wide) {
                    Some(numeral) => NumberStyle::default().print(&numeral.digits, out),
                    None => self.printer.text(&text, out),
                }
                return Ok(true);
            }
            (_, Some(_)) => 0,
        };
        if self.missing.is_some_and(|mask| mask[row]) {
            out.extend_from_slice(&self.plan.form.missing);
            return Ok(true);
        }
        self.printer.set_style(self.plan.form.style ^ difference).ok_or_else(|| Error::unknown("style of cell"))?;
        let printer = &mut self.printer;
        match self.values {
            Values::F64(values) => printer.decimal(values[row], out),
            Values::I64(values) => printer.whole(values[row].into(), out),
            _ => self.write_rarer(row, out)?,
        }
        Ok(true)
    }

    /// Apart, so that the common types take a short path.
    #[inline(never)]
    fn write_rarer(&mut self, row: usize, out: &mut Vec<u8>) -> Result<()> {
        let printer = &mut self.printer;
        match self.values {
            Values::Text(text) => printer.text(text.get(row).ok_or_else(Error::inconsistent)?, out),
            Values::F32(values) if values[row].is_finite() => printer.digits(&Digits::shortest(values[row]), out),
            Values::F32(values) => printer.decimal(values[row].into(), out),
            Values::U8(values) if self.plan.plain.as_ref().is_some_and(|plain| plain.is_bool) => {
                out.extend_from_slice(if values[row] == 0 { b"false" } else { b"true" });
            }
            Values::I8(values) => printer.whole(values[row].into(), out),
            Values::I16(values) => printer.whole(values[row].into(), out),
            Values::I32(values) => printer.whole(values[row].into(), out),
            Values::U8(values) => printer.whole(values[row].into(), out),
            Values::U16(values) => printer.whole(values[row].into(), out),
            Values::U32(values) => printer.whole(values[row].into(), out),
            Values::U64(values) => printer.whole(values[row].into(), out),
            _ => return Err(Error::inconsistent()),
        }
        Ok(())
    }
}
