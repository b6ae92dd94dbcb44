//! One column of a block's rows to values and notes.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use shrink_format::{BitVec, Column, Notes, Text, Values};

use super::clock::LastStamp;
use super::speller::{Accuracy, Speller};
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::form::{Form, Kind, Reading, Spelling, Value};
use crate::source::text::stored::cell::frame::{Frame, content};
use crate::source::text::stored::cell::hex::HexStyle;
use crate::source::text::stored::cell::number::NumberStyle;
use crate::source::text::stored::cell::short::{Short, ShortStyle};
use crate::source::text::stored::cell::time::TimeStyle;
use crate::source::text::stored::cell::word::{BATCH, WordReader};
use crate::source::text::stored::description::Description;
use crate::source::text::stored::notes::{self, Kept, Note};
use crate::support::calendar::DAY;

const LONGER_ROWS: usize = 16;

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

/// Reads from `first` on while the numbers fit a word, and returns how many did. It is apart, so that its loop has all
/// registers to itself.
#[inline(never)]
fn read_words<T: Default>(
    cells: &Cells<'_>,
    first: usize,
    reader: &mut WordReader,
    from_word: impl Fn(f64) -> Option<T>,
    values: &mut [T],
) -> usize {
    let (grid, cell) = (cells.grid, cells.span.start);
    let mut count = 0;
    for (values, lines) in values[first..].chunks_mut(BATCH).zip(cells.rows[first..].chunks(BATCH)) {
        let words = reader.read(grid.text, lines, |line| grid.place(line, cell));
        // Without a branch, it vectorises. What follows a refused word is read again by the caller.
        let mut are_all_read = true;
        for (value, &word) in values.iter_mut().zip(words) {
            let number = from_word(word);
            are_all_read &= number.is_some();
            *value = number.unwrap_or_default();
        }
        let read = if are_all_read {
            words.len()
        } else {
            words.iter().take_while(|&&word| from_word(word).is_some()).count()
        };
        count += read;
        if read < BATCH {
            break;
        }
    }
    count
}

pub(crate) struct ColumnReader<'a> {
    description: &'a Description,
    form: &'a Form,
    cells: Cells<'a>,
    speller: Speller<'a>,
    missing: Option<BitVec>,
    notes: Notes,
    findings: Findings,
    /// The rows whose cells are text, though they are spelled as a missing value is.
    strings: &'a [usize],
    /// Whether the time of day `24:00` is a stray, as it was in the first versions.
    is_lenient: bool,
}

/// What a column's cells showed besides their values.
#[derive(Default)]
pub(crate) struct Findings {
    /// The rows of stray cells.
    pub(crate) strays: Vec<usize>,
    /// The numbers of the user's spellings of a missing value that a cell had.
    pub(crate) missing_words: BTreeSet<usize>,
}

impl<'a> ColumnReader<'a> {
    pub(crate) fn new(description: &'a Description, column: usize, cells: Cells<'a>, accuracy: &'a Accuracy) -> Self {
        Self {
            description,
            form: &description.forms[column],
            speller: Speller::new(description, column, accuracy, cells.rows.len()),
            cells,
            missing: None,
            notes: Notes::default(),
            findings: Findings::default(),
            strings: &[],
            is_lenient: false,
        }
    }

    pub(super) fn leniently(self) -> Self {
        Self { is_lenient: true, ..self }
    }

    pub(super) fn with_strings(self, strings: &'a [usize]) -> Self {
        Self { strings, ..self }
    }

    pub(crate) fn read(mut self) -> (Column, Findings) {
        let values = match self.form.kind {
            Kind::Text => self.texts().into(),
            Kind::Time { digits, .. } => self.times(digits).into(),
            Kind::Decimal | Kind::Blank => Values::F64(self.numbers(
                |word| Some(word).filter(|word| !word.is_nan()),
                |short, style| Some(short.to_f64()).filter(|&value| style.is_plain(value)),
                ShortStyle::read_long,
                |value| value.to_f64(),
            )),
            Kind::Hex => Values::U64(self.hexadecimals()),
            Kind::Unsigned => {
                Values::U64(self.numbers(|_| None, |_, _| None, |_, _| None, |value| value.to_whole() as u64))
            }
            Kind::Integer | Kind::Epoch { .. } => {
                let places = if let Kind::Epoch { places, .. } = self.form.kind { places } else { 0 };
                let fast = |short: Short, style: ShortStyle| short.to_whole(places).filter(|_| style.is_always_plain());
                let is_whole = |word: f64| places == 0 && (word as i64 as f64).to_bits() == word.to_bits();
                let fastest = |word: f64| is_whole(word).then_some(word as i64);
                Values::I64(self.numbers(fastest, fast, |_, _| None, |value| value.to_whole() as i64))
            }
        };
        notes::finish(&mut self.notes, values.len());
        (Column { values, missing: self.missing, notes: self.notes }, self.findings)
    }

    fn numbers<T: Copy + Default>(
        &mut self,
        from_word: impl Fn(f64) -> Option<T>,
        from_short: impl Fn(Short, ShortStyle) -> Option<T>,
        from_long: impl Fn(ShortStyle, &[u8]) -> Option<T>,
        from_value: impl Fn(Value<'_>) -> T,
    ) -> Vec<T> {
        let Cells { grid, rows, .. } = self.cells;
        let cell = self.cells.span.start;
        let Form { unit, missing, .. } = self.form;
        let accuracy = self.speller.accuracy;
        let missing_numbers: Vec<_> = self.description.missing_numbers().flatten().collect();
        let mut values = vec![T::default(); rows.len()];
        let mut fast = (self.speller_state(), self.fast_path());
        let mut words = fast.1.and_then(|(_, style)| style.word_reader());
        let mut row = 0;
        while row < rows.len() {
            if fast.0 != self.speller_state() {
                fast = (self.speller_state(), self.fast_path());
                words = fast.1.and_then(|(_, style)| style.word_reader());
            }
            if let ((_, is_strict), Some((frame, style))) = fast {
                let start = row;
                let has_margins = frame != Frame::default() || !unit.is_empty();
                let has_special_values = !is_strict || !missing_numbers.is_empty();
                let is_special =
                    |number: f64| missing_numbers.contains(&number) || !is_strict && accuracy.spares(number);
                let suits_words = is_strict && !has_margins && !has_special_values;
                if suits_words && let Some(words) = &mut words {
                    row += read_words(&self.cells, row, words, &from_word, &mut values);
                }
                // After a few longer numbers the fastest path gets another try.
                let end = if suits_words { rows.len().min(row + LONGER_ROWS) } else { rows.len() };
                for (value, &line) in values[row..end].iter_mut().zip(&rows[row..]) {
                    if line.width() <= cell {
                        break;
                    }
                    let mut span = grid.span(line, cell..cell + 1);
                    if has_margins {
                        let Some((before, after)) = frame.margins(&grid.text[span.clone()]) else { break };
                        span = span.start + before..span.end - after;
                        if !unit.surrounds(&grid.text[span.clone()]) {
                            break;
                        }
                        span = span.start + unit.before.len()..span.end - unit.after.len();
                    }
                    let short = style.read(&grid.text[span.start..], span.len(), is_strict);
                    if has_special_values && short.is_none_or(|short| is_special(short.to_f64())) {
                        break;
                    }
                    let number = short.and_then(|short| from_short(short, style));
                    let Some(number) = number.or_else(|| from_long(style, &grid.text[span])) else { break };
                    (*value, row) = (number, row + 1);
                }
                self.note_expected(start..row);
                if row == end {
                    continue;
                }
            }
            if row < rows.len() {
                if self.description.missing.is_empty() && self.cells.get(row) == Some(missing) {
                    self.set_missing(row);
                    values[row] = T::default();
                } else {
                    values[row] = self.read_slowly(row).map(|(value, ..)| from_value(value)).unwrap_or_default();
                }
                row += 1;
            }
        }
        values
    }

    /// All that the fast path depends on.
    fn speller_state(&self) -> (u64, bool) {
        (self.speller.expected, self.speller.keeps_spelling())
    }

    fn fast_path(&self) -> Option<(Frame, ShortStyle)> {
        let frame = Frame::unpack(self.speller.expected)?;
        let style = NumberStyle::unpack(self.speller.expected)?;
        let style =
            if self.speller.keeps_spelling() { ShortStyle::of(style)? } else { ShortStyle::lenient(self.form.comma) };
        (self.description.is_missing_by_value || self.description.missing.is_empty()).then_some((frame, style))
    }

    fn hexadecimals(&mut self) -> Vec<u64> {
        let usual = HexStyle::unpack(self.form.style).filter(|style| style.pack() == self.form.style);
        let usual = usual.filter(|_| self.description.missing.is_empty());
        let rows = self.cells.rows.len();
        let read = |row: usize| match self.cells.get(row).and_then(HexStyle::read) {
            Some((value, style)) if Some(style) == usual && !style.lower_case => value,
            _ => self.read_slowly(row).map_or(0, |(value, ..)| value.to_whole() as u64),
        };
        (0..rows).map(read).collect()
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
            if matches!(content(cell), b"24:00" | b"24:00:00") && self.form.is_clock() && !self.is_lenient {
                // No style prints it, and as `00:00` it would be a day early.
                notes::add(&mut self.notes, row, Note::Bytes(Kept::Exact, cell));
                return DAY * 10_i64.pow(digits.into());
            }
            let Some((Value::Whole(ticks), Spelling::Time(stamp), note)) = self.read_slowly(row) else { return 0 };
            if note == self.speller.expected_note() && !self.description.missing.iter().any(|word| word.contains(&b':'))
            {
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
        let mut strings = self.strings.iter().peekable();
        for row in 0..self.cells.rows.len() {
            let cell = self.cells.get(row);
            if strings.next_if_eq(&&row).is_some() {
                text.ids.push(text.dictionary.len() as u32);
                text.dictionary.push(self.description.encoding.decode(cell.unwrap_or_default()).into_owned());
                continue;
            }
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
            Some(cell) => {
                let reading = self.form.read(cell, self.description.encoding);
                let number = || match &reading {
                    Reading::Value(value, Spelling::Number(_)) => Some(value.to_f64()),
                    _ => None,
                };
                let word = self.description.missing_word(content(cell), number);
                self.findings.missing_words.extend(word);
                match reading {
                    _ if cell == self.form.missing => Note::Style(0),
                    Reading::Value(value, spelling) if word.is_none() => {
                        let note = self.speller.spell(row, cell, &value, &spelling);
                        notes::add(&mut self.notes, row, note);
                        return Some((value, spelling, note));
                    }
                    Reading::Stray if word.is_none() => {
                        self.findings.strays.push(row);
                        Note::Bytes(Kept::Stray, cell)
                    }
                    _ => Note::Bytes(Kept::Spelling, cell),
                }
            }
        };
        notes::add(&mut self.notes, row, note);
        self.set_missing(row);
        None
    }

    fn set_missing(&mut self, row: usize) {
        self.missing.get_or_insert_with(|| BitVec::repeat(false, self.cells.rows.len())).set(row, true);
    }
}
