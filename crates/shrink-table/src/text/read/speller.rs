//! The note that gives a cell's bytes from its value.

use shrink_format::Bound;

use crate::text::cell::digits::SAFE_DIGITS;
use crate::text::cell::form::{Spelling, Value};
use crate::text::cell::printer::Printer;
use crate::text::description::Description;
use crate::text::notes::{Kept, Note};

/// A style that is needed twice within so many rows is taken to go on.
const HABIT_ROWS: usize = 16;
/// From here on, `f64` does not hold every integer.
const WIDE: f64 = (1_u64 << 53) as f64;
/// No float needs more.
const FLOAT_DIGITS: usize = 17;

pub(super) struct Speller<'a> {
    printer: Printer<'a>,
    /// The column's finest.
    bound: Bound,
    usual: u64,
    /// The style that the next cell probably has. Keeping to one makes long runs of a note, which cost little.
    pub(super) expected: u64,
    /// The last style that was not expected, and its row.
    exception: Option<(u64, usize)>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(description: &'a Description, column: usize, bound: Bound) -> Self {
        let usual = description.forms[column].style;
        Self { printer: description.printer(column, false), bound, usual, expected: usual, exception: None }
    }

    /// A column without an exact layer is printed in its usual style.
    pub(super) fn keeps_spelling(&self) -> bool {
        self.bound.is_exact()
    }

    pub(super) fn expected_note(&self) -> Note<'static> {
        Note::Style(self.expected ^ self.usual)
    }

    pub(super) fn spell<'c>(&mut self, row: usize, cell: &'c [u8], value: &Value<'_>, spelling: &Spelling) -> Note<'c> {
        let mut kept = Kept::Spelling;
        match (value, spelling) {
            (Value::Decimal(value), Spelling::Number(numeral)) if numeral.digits.digits().len() > SAFE_DIGITS => {
                if value.abs() >= WIDE && numeral.style.notation == 0 {
                    return Note::Bytes(Kept::Wide, cell);
                } else if numeral.digits.digits().len() > FLOAT_DIGITS
                    && self.bound.get() < 4.0 * f64::EPSILON * value.abs()
                {
                    kept = Kept::Wide;
                }
            }
            (Value::Decimal(_), Spelling::Other) => return Note::Bytes(kept, cell),
            _ => {}
        }
        if !self.keeps_spelling() {
            return if kept == Kept::Wide { Note::Bytes(kept, cell) } else { Note::Style(0) };
        }
        let mut gives = |style: &u64| self.printer.gives(*style, value, spelling, cell);
        if gives(&self.expected) {
            return self.expected_note();
        } else if self.expected != self.usual && gives(&self.usual) {
            self.expected = self.usual;
            return self.expected_note();
        }
        let last = self.exception.map(|(style, _)| style).filter(&mut gives);
        let Some(style) = last.or_else(|| spelling.styles(cell).into_iter().find(gives)) else {
            return Note::Bytes(kept, cell);
        };
        if self.exception.is_some_and(|(last, at)| last == style && row - at <= HABIT_ROWS) {
            self.expected = style;
        }
        self.exception = Some((style, row));
        Note::Style(style ^ self.usual)
    }
}
