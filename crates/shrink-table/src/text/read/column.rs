//! One column of a block's rows to values and notes.

use std::collections::HashMap;
use std::ops::Range;

use shrink_format::{BitVec, Bound, Column, Notes, Text, Values};

use super::clock::LastStamp;
use super::speller::Speller;
use crate::text::cell::form::{Form, Kind, Reading, Spelling, Value};
use crate::text::cell::frame::{Frame, content};
use crate::text::cell::number::NumberStyle;
use crate::text::cell::short::{Short, ShortStyle};
use crate::text::cell::time::TimeStyle;
use crate::text::description::Description;
use crate::text::notes::{self, Kept, Note};
use crate::text::split::grid::{Grid, Line};

/// The cells of one column in some rows.
#[derive(Clone)]
pub(crate) struct Cells<'a> {
    pub(crate) grid: &'a Grid<'a>,
    pub(crate) rows: &'a [Line],
    pub(crate) span: Range<usize>,
}

impl<'a> Cells<'a> {
    /// `None` if the row ends before it.
    #[inline]
    pub(crate) fn get(&self, row: usize) -> Option<&'a [u8]> {
        self.grid.get(self.rows[row], self.span.clone())
    }
}

pub(crate) struct ColumnReader<'a> {
    description: &'a Description,
    form: &'a Form,
    cells: Cells<'a>,
    speller: Speller<'a>,
    missing: Option<BitVec>,
    notes: Notes,
    /// The rows of stray cells.
    strays: Vec<usize>,
}

impl<'a> ColumnReader<'a> {
    /// `bound` is the column's finest.
    pub(crate) fn new(description: &'a Description, column: usize, cells: Cells<'a>, bound: Bound) -> Self {
        let (form, speller) = (&description.forms[column], Speller::new(description, column, bound));
        Self { description, form, cells, speller, missing: None, notes: Notes::default(), strays: Vec::new() }
    }

    /// The column, and the rows of its stray cells.
    pub(crate) fn read(mut self) -> (Column, Vec<usize>) {
        let values = match self.form.kind {
            Kind::Text => self.texts().into(),
            Kind::Time { digits, .. } => self.times(digits).into(),
            Kind::Decimal | Kind::Blank => Values::F64(self.numbers(
                |short, style| Some(short.to_f64()).filter(|&value| style.is_plain(value)),
                ShortStyle::read_long,
                |value| value.to_f64(),
            )),
            Kind::Unsigned => Values::U64(self.numbers(|_, _| None, |_, _| None, |value| value.to_whole() as u64)),
            Kind::Integer | Kind::Epoch { .. } => {
                let places = if let Kind::Epoch { places, .. } = self.form.kind { places } else { 0 };
                let fast = |short: Short, style: ShortStyle| short.to_whole(places).filter(|_| style.is_always_plain());
                Values::I64(self.numbers(fast, |_, _| None, |value| value.to_whole() as i64))
            }
        };
        notes::finish(&mut self.notes, values.len());
        (Column { values, missing: self.missing, notes: self.notes }, self.strays)
    }

    fn numbers<T: Copy + Default>(
        &mut self,
        from_short: impl Fn(Short, ShortStyle) -> Option<T>,
        from_long: impl Fn(ShortStyle, &[u8]) -> Option<T>,
        from_value: impl Fn(Value<'_>) -> T,
    ) -> Vec<T> {
        let (grid, rows, cell) = (self.cells.grid, self.cells.rows, self.cells.span.start);
        let (mut values, is_strict) = (vec![T::default(); rows.len()], self.speller.keeps_spelling());
        let (mut row, mut fast_style, mut fast) = (0, self.speller.expected, self.fast_path());
        while row < rows.len() {
            if fast_style != self.speller.expected {
                (fast_style, fast) = (self.speller.expected, self.fast_path());
            }
            if let Some((frame, style)) = fast {
                let (start, is_framed) = (row, frame != Frame::default());
                for (value, &line) in values[row..].iter_mut().zip(&rows[row..]) {
                    if line.width() <= cell {
                        break;
                    }
                    let mut span = grid.span(line, cell..cell + 1);
                    if is_framed {
                        let Some((before, after)) = frame.margins(&grid.text[span.clone()]) else { break };
                        span = span.start + before..span.end - after;
                    }
                    let short = style.read(&grid.text[span.start..], span.len(), is_strict);
                    let number = short.and_then(|short| from_short(short, style));
                    let Some(number) = number.or_else(|| from_long(style, &grid.text[span])) else { break };
                    (*value, row) = (number, row + 1);
                }
                self.note_expected(start..row);
            }
            if row < rows.len() {
                values[row] = self.read_slowly(row).map(|(value, ..)| from_value(value)).unwrap_or_default();
                row += 1;
            }
        }
        values
    }

    fn fast_path(&self) -> Option<(Frame, ShortStyle)> {
        let (frame, style) = (Frame::unpack(self.speller.expected)?, NumberStyle::unpack(self.speller.expected)?);
        let style =
            if self.speller.keeps_spelling() { ShortStyle::of(style)? } else { ShortStyle::lenient(self.form.comma) };
        // The user's spellings of a missing value may be numbers.
        self.description.missing.is_empty().then_some((frame, style))
    }

    fn times(&mut self, digits: u8) -> Vec<i64> {
        let (rows, mut last) = (self.cells.rows.len(), None::<LastStamp<'_>>);
        let read = |row: usize| {
            let cell = self.cells.get(row).unwrap_or_default();
            if let Some(ticks) = last.as_ref().and_then(|last| last.read(cell)) {
                self.note_expected(row..row + 1);
                return ticks;
            }
            last = None;
            let Some((Value::Whole(ticks), Spelling::Time(stamp), note)) = self.read_slowly(row) else { return 0 };
            if note == self.speller.expected_note() && self.description.missing.is_empty() {
                let style = TimeStyle::unpack(self.speller.expected);
                last = style.and_then(|style| LastStamp::new(cell, &stamp, style, ticks as i64, digits));
            }
            ticks as i64
        };
        (0..rows).map(read).collect()
    }

    /// The dictionary has an entry for each spelling. Joining the blocks makes them distinct.
    fn texts(&mut self) -> Text {
        let (mut text, mut known, mut last) = (Text::default(), HashMap::new(), None);
        for row in 0..self.cells.rows.len() {
            let cell = self.cells.get(row);
            let repeated = last.filter(|&(before, _)| before == cell).map(|(_, entry)| entry);
            let entry = match repeated.or_else(|| known.get(&cell).copied()) {
                Some(entry @ (_, note)) => {
                    notes::add(&mut self.notes, row, note);
                    Some(entry)
                }
                None => self.read_slowly(row).map(|(value, _, note)| {
                    text.dictionary.push(value.into_text());
                    *known.entry(cell).or_insert((text.dictionary.len() as u32 - 1, note))
                }),
            };
            last = entry.map(|entry| (cell, entry));
            text.ids.push(entry.map_or(0, |(id, _)| id));
        }
        text
    }

    #[inline]
    fn note_expected(&mut self, rows: Range<usize>) {
        let note = self.speller.expected_note();
        if note != Note::Style(0) {
            rows.for_each(|row| notes::add(&mut self.notes, row, note));
        }
    }

    /// Reads any cell, and notes its spelling. `None` if the row has no value.
    fn read_slowly(&mut self, row: usize) -> Option<(Value<'a>, Spelling, Note<'a>)> {
        let note = match self.cells.get(row) {
            None => Note::Bytes(Kept::Absent, b""),
            Some(cell) if cell == self.form.missing => Note::Style(0),
            Some(cell) if self.description.missing.iter().any(|word| word == content(cell)) => {
                Note::Bytes(Kept::Spelling, cell)
            }
            Some(cell) => match self.form.read(cell, self.description.encoding) {
                Reading::Missing => Note::Bytes(Kept::Spelling, cell),
                Reading::Stray => {
                    self.strays.push(row);
                    Note::Bytes(Kept::Stray, cell)
                }
                Reading::Value(value, spelling) => {
                    let note = self.speller.spell(row, cell, &value, &spelling);
                    notes::add(&mut self.notes, row, note);
                    return Some((value, spelling, note));
                }
            },
        };
        notes::add(&mut self.notes, row, note);
        self.missing.get_or_insert_with(|| BitVec::repeat(false, self.cells.rows.len())).set(row, true);
        None
    }
}
