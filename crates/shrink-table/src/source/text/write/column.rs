//! One column of a chunk to cells, in the source's style or plainly.

use std::ops::Range;

use shrink_format::{BitSlice, Column, Values};

use super::formulas::escaped;
use super::tile::Slot;
use crate::source::text::stored::cell::digits::Digits;
use crate::source::text::stored::cell::escapes::Escapes;
use crate::source::text::stored::cell::form::Form;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::number::NumberStyle;
use crate::source::text::stored::cell::numeral::Numeral;
use crate::source::text::stored::cell::printer::Printer;
use crate::source::text::stored::cell::unit::Unit;
use crate::source::text::stored::cell::word::{BATCH, Printed, WordPrinter};
use crate::source::text::stored::encoding::Encoding;
use crate::source::text::stored::notes::{Cursor, Kept, Note};
use crate::{Error, Result};

const SLOW_ROWS: usize = 8;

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
    pub(super) unit: Unit,
    pub(super) escapes: Escapes,
    pub(super) escapes_formulas: bool,
    pub(super) is_bool: bool,
}

pub(super) struct ColumnWriter<'a> {
    pub(super) plan: &'a Plan,
    pub(super) printer: Printer<'a>,
    pub(super) values: &'a Values,
    pub(super) missing: Option<&'a BitSlice>,
    pub(super) notes: Cursor<'a>,
    pub(super) separator: u8,
    /// Whether a cell that the source's row lacked is left out, and not written as missing.
    pub(super) is_verbatim: bool,
}

/// The most bytes that a cell of this column takes, roughly, leaving aside those in its notes.
pub(super) fn cell_bytes(column: &Column, plan: &Plan) -> usize {
    let longest = match &column.values {
        Values::Text(text) => text.dictionary.iter().map(String::len).max().unwrap_or(0),
        _ => 16,
    };
    1 + longest.max(plan.form.missing.len()) + plan.form.joint.len() + plan.form.unit.len()
}

/// Where one column's cells go: into every `stride`th of `slots`.
pub(super) struct Tile<'a> {
    pub(super) slots: &'a mut [Slot],
    pub(super) stride: usize,
    /// Only memory to work in.
    pub(super) printed: &'a mut Printed,
}

/// Prints `values` while they fit a word, and returns how many did. It is apart, so that its loop has all registers to
/// itself.
#[inline(never)]
fn fill_while(printer: WordPrinter, values: &[f64], tile: Tile<'_>, separator: u8) -> usize {
    let Tile { slots, stride, printed } = tile;
    if !values.first().is_some_and(|&first| printer.can_print(first)) {
        return 0;
    }
    printer.print(values, printed);
    let mut count = 0;
    for ((value, &word), &length) in values.iter().zip(&printed.words).zip(&printed.lengths) {
        if length == 0 {
            break;
        }
        slots[count * stride].set_number(value.is_sign_negative(), word, length as usize, separator);
        count += 1;
    }
    count
}

impl ColumnWriter<'_> {
    /// Must be called for all rows in turn.
    pub(super) fn write_tile(&mut self, rows: Range<usize>, tile: Tile<'_>, long: &mut Vec<u8>) -> Result<()> {
        let Tile { slots, stride, printed } = tile;
        let mut row = rows.start;
        // Where the fastest path does not take the first value, the next few are unlikely to suit it either.
        let mut slow_rows = 0;
        while row < rows.end {
            let slots = &mut slots[(row - rows.start) * stride..];
            if slow_rows == 0 {
                let count = self.write_words(row..rows.end.min(row + BATCH), Tile { slots, stride, printed })?;
                slow_rows = if count == 0 { SLOW_ROWS } else { usize::from(count < BATCH) };
                row += count;
                continue;
            }
            let start = long.len();
            let is_there = self.write(row, long)?;
            if !is_there && !self.is_verbatim {
                long.extend_from_slice(&self.plan.form.missing);
            }
            long.extend((is_there || !self.is_verbatim).then_some(self.separator));
            slots[0].set_text(long, start);
            slow_rows -= 1;
            row += 1;
        }
        Ok(())
    }

    /// Prints as many of `rows` as are short numbers in the usual style, and returns how many that is.
    fn write_words(&mut self, rows: Range<usize>, tile: Tile<'_>) -> Result<usize> {
        self.printer.set_style(self.plan.form.style).ok_or_else(|| Error::unknown("style of cell"))?;
        let Some(printer) = self.printer.word_printer() else { return Ok(0) };
        let present = self.missing.and_then(|mask| mask[rows.clone()].first_one()).unwrap_or(rows.len());
        let rows = rows.start..rows.start + self.notes.rows_without_notes(present);
        let printed = match self.values {
            Values::F64(values) => fill_while(printer, &values[rows], tile, self.separator),
            Values::I64(values) => {
                let mut floats = [0.0; BATCH];
                floats.iter_mut().zip(&values[rows.clone()]).for_each(|(float, &value)| *float = value as f64);
                fill_while(printer, &floats[..rows.len()], tile, self.separator)
            }
            _ => 0,
        };
        self.notes.skip(printed)?;
        Ok(printed)
    }

    /// Returns whether the source's row had this cell.
    #[inline]
    fn write(&mut self, row: usize, out: &mut Vec<u8>) -> Result<bool> {
        let difference = match (self.notes.next()?, &self.plan.plain) {
            (Note::Style(difference), None) => difference,
            (Note::Bytes(kept, bytes), None) => {
                out.extend_from_slice(bytes);
                return Ok(kept != Kept::Absent);
            }
            (Note::Bytes(kept @ (Kept::Stray | Kept::Exact), bytes), Some(plain)) => {
                let text = plain.escapes.read(bytes, plain.encoding);
                let number =
                    plain.unit.strip(content(bytes)).map_or(text.clone(), |number| plain.encoding.decode(number));
                match Numeral::read(number.trim().as_bytes(), plain.comma).filter(|_| kept == Kept::Exact) {
                    // The column has been given its exact value.
                    Some(numeral) if !numeral.is_beyond_f64() => 0,
                    Some(numeral) => {
                        NumberStyle::default().print(&numeral.digits, out);
                        return Ok(true);
                    }
                    None => {
                        self.printer.text(&if plain.escapes_formulas { escaped(&text) } else { text }, out);
                        return Ok(true);
                    }
                }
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
