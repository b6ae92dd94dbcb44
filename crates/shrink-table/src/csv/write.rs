//! Batches to rows of text.

use std::io::Write;
use std::str::Split;

use shrink_format::{Column, DataType, Reader, Selection, Values};

use super::cell::{Cell, PLAIN, VERBATIM};
use crate::{Error, Result};

pub(crate) fn write(reader: &mut Reader<'_>, selection: &Selection, output: &mut impl Write) -> Result<()> {
    let schema = reader.schema().clone();
    output.write_all(&schema.source[1..])?;
    let mut line = String::new();
    for part in reader.read(selection)? {
        let part = part?;
        let mut printers = Vec::new();
        for ((column, field), &error) in part.batch.columns.iter().zip(&schema.fields).zip(&part.errors) {
            let is_time = matches!(field.data_type, DataType::Timestamp { .. });
            printers.push(Printer { column, is_time, is_exact: error == 0.0, verbatim: entries(&column.notes.bytes)? });
        }
        let mut line_ends = entries(&part.batch.notes.bytes)?;
        for row in 0..part.batch.rows() {
            line.clear();
            for printer in &mut printers {
                printer.print(row, &mut line).ok_or_else(Error::inconsistent)?;
                line.push(',');
            }
            line.pop();
            let end = if part.batch.notes.is_empty() { Some("\n") } else { line_ends.next() };
            line.push_str(end.ok_or_else(Error::inconsistent)?);
            output.write_all(line.as_bytes())?;
        }
    }
    Ok(())
}

fn entries(notes: &[u8]) -> Result<Split<'_, char>> {
    Ok(str::from_utf8(notes).map_err(|_| Error::inconsistent())?.split(','))
}

struct Printer<'a> {
    column: &'a Column,
    is_time: bool,
    is_exact: bool,
    verbatim: Split<'a, char>,
}

impl Printer<'_> {
    /// Must be called for every row in turn. `None` if the notes do not fit the values.
    fn print(&mut self, row: usize, out: &mut String) -> Option<()> {
        let cell = match &self.column.values {
            Values::Text(texts) => return texts.get(row).map(|text| out.push_str(text)),
            _ if self.column.missing.as_ref().is_some_and(|mask| mask[row]) => Cell::Missing,
            Values::F64(values) => Cell::Decimal(values[row]),
            Values::I64(values) if self.is_time => Cell::Time(values[row]),
            Values::I64(values) => Cell::Integer(values[row]),
            _ => return None,
        };
        let style = self.column.notes.streams.first().map_or(Some(PLAIN), |styles| styles.get(row).copied())?;
        let verbatim = if style == VERBATIM { Some(self.verbatim.next()?) } else { None };
        let is_hole = cell == Cell::Missing || matches!(cell, Cell::Decimal(decimal) if !decimal.is_finite());
        if self.is_exact || is_hole {
            verbatim.map(|text| out.push_str(text)).or_else(|| cell.print(style, out))
        } else {
            // Rounding an approximate value to the original's places could break its bound.
            cell.print(PLAIN, out)
        }
    }
}
