//! The note that gives a cell's bytes from its value.

use shrink_format::{Bound, Field};

use crate::source::text::stored::cell::digits::SAFE_DIGITS;
use crate::source::text::stored::cell::form::{Spelling, Value};
use crate::source::text::stored::cell::frame::Frame;
use crate::source::text::stored::cell::numeral::{FLOAT_DIGITS, WIDE};
use crate::source::text::stored::cell::printer::Printer;
use crate::source::text::stored::description::Description;
use crate::source::text::stored::notes::{Kept, Note};

/// A style that is needed twice within so many rows is taken to go on.
const HABIT_ROWS: usize = 16;
/// A column without an exact layer keeps its spellings while a block has no more exceptions than these few, and one in
/// so many rows. Beyond that they would cost more than the values.
const FEW_EXCEPTIONS: usize = 4;
const ROWS_FOR_AN_EXCEPTION: usize = 32;

/// How closely a column is stored.
#[derive(Clone)]
pub(crate) struct Accuracy {
    /// Its finest.
    bound: Bound,
    coarsest: Bound,
    /// Whether the bounds are fractions of each value.
    is_pointwise: bool,
    /// The values besides zero that no bound changes.
    fills: Vec<f64>,
}

impl Accuracy {
    pub(crate) const EXACT: Self =
        Self { bound: Bound::EXACT, coarsest: Bound::EXACT, is_pointwise: false, fills: Vec::new() };

    pub(super) fn of(field: &Field) -> Self {
        let fills = field.fills.iter().map(|fill| fill.to_f64()).collect();
        let [coarsest, bound] =
            [field.bounds.first(), field.bounds.last()].map(|it| it.copied().unwrap_or(Bound::EXACT));
        Self { bound, coarsest, is_pointwise: field.pointwise, fills }
    }

    /// Whether any layer changes values.
    pub(super) fn has_loss(&self) -> bool {
        !self.coarsest.is_exact()
    }

    pub(super) fn largest_error(&self, value: f64) -> f64 {
        self.coarsest.get() * if self.is_pointwise { value.abs() } else { 1.0 }
    }

    /// Whether this value comes back exactly from a column that is not exact.
    pub(super) fn spares(&self, value: f64) -> bool {
        !self.bound.is_exact() && (value == 0.0 || self.fills.contains(&value))
    }
}

pub(super) struct Speller<'a> {
    printer: Printer<'a>,
    pub(super) accuracy: &'a Accuracy,
    usual: u64,
    /// The style that the next cell probably has. Keeping to one makes long runs of a note, which cost little.
    pub(super) expected: u64,
    /// The last style that was not expected, and its row.
    exception: Option<(u64, usize)>,
    exceptions_left: usize,
    /// The cells whose last digit was not the nearest. A few cost less as bytes, which every version reads.
    odd_digits: usize,
}

impl<'a> Speller<'a> {
    pub(super) fn new(description: &'a Description, column: usize, accuracy: &'a Accuracy, rows: usize) -> Self {
        let usual = description.forms[column].style;
        let exceptions_left =
            if accuracy.bound.is_exact() { usize::MAX } else { FEW_EXCEPTIONS + rows / ROWS_FOR_AN_EXCEPTION };
        let printer = description.printer(column, false);
        Self { printer, accuracy, usual, expected: usual, exception: None, exceptions_left, odd_digits: 0 }
    }

    /// If not, values that a bound may change are printed in the usual style.
    pub(super) fn keeps_spelling(&self) -> bool {
        self.exceptions_left > 0
    }

    pub(super) fn expected_note(&self) -> Note<'static> {
        Note::Style(self.expected ^ self.usual)
    }

    pub(super) fn spell<'c>(&mut self, row: usize, cell: &'c [u8], value: &Value<'_>, spelling: &Spelling) -> Note<'c> {
        let mut kept = Kept::Spelling;
        match (value, spelling) {
            (Value::Decimal(value), Spelling::Number(numeral)) if numeral.digits.digits().len() > SAFE_DIGITS => {
                if value.abs() >= WIDE && numeral.style.notation == 0 {
                    return Note::Bytes(Kept::Exact, cell);
                } else if numeral.digits.digits().len() > FLOAT_DIGITS
                    && self.accuracy.bound.get() < 4.0 * f64::EPSILON * value.abs()
                {
                    kept = Kept::Exact;
                }
            }
            (Value::Decimal(_), Spelling::Other) => return Note::Bytes(kept, cell),
            _ => {}
        }
        let is_spared = self.accuracy.spares(value.to_f64());
        let as_written = if self.accuracy.bound.is_exact() || is_spared || kept == Kept::Exact {
            Note::Bytes(kept, cell)
        } else {
            Note::Style(0)
        };
        if !self.keeps_spelling() && !is_spared || kept == Kept::Exact && !self.accuracy.bound.is_exact() {
            return as_written;
        }
        let mut gives = |style: &u64| self.printer.gives(*style, value, spelling, cell);
        if gives(&self.expected) {
            return self.expected_note();
        } else if self.expected != self.usual && gives(&self.usual) {
            self.expected = self.usual;
            return self.expected_note();
        }
        let last = self.exception.map(|(style, _)| style).filter(&mut gives);
        let mut found = last.or_else(|| spelling.styles(cell).into_iter().find(&mut gives));
        if let (None, Spelling::Number(numeral)) = (found, spelling)
            && let Some(nudged) = numeral.nudged_style()
        {
            self.odd_digits += 1;
            let style = nudged.pack() | self.usual & Frame::MASK;
            found = Some(style).filter(|style| self.odd_digits > FEW_EXCEPTIONS && gives(style));
        }
        if !is_spared {
            self.exceptions_left -= 1;
            let is_habit =
                |&style: &u64| self.exception.is_some_and(|(last, at)| last == style && row - at <= HABIT_ROWS);
            self.expected =
                if self.keeps_spelling() { found.filter(is_habit).unwrap_or(self.expected) } else { self.usual };
        }
        let Some(style) = found else { return as_written };
        self.exception = Some((style, row));
        Note::Style(style ^ self.usual)
    }
}
