//! How a number is spelled, and printing it so. A style pads, but never rounds a digit away.

use std::iter::repeat_n;
use std::ops::Range;

use super::digits::{Digits, SAFE_DIGITS};
use super::packed::{bits, packed};

pub(super) const GROUP_MARKS: [&str; 8] = ["", ",", ".", " ", "\u{a0}", "\u{202f}", "'", "\u{2019}"];
/// What stands before and after a negative number.
pub(super) const NEGATIVES: [(&str, &str); 4] = [("-", ""), ("\u{2212}", ""), ("", "-"), ("(", ")")];
pub(super) const EXPONENT_LETTERS: [u8; 4] = *b"eEDd";

/// The notation with an exponent and one digit before the mark.
pub(super) const SCIENTIFIC: u8 = 1;
/// The notation with an exponent and a zero before the mark.
pub(super) const FORTRAN: u8 = 2;
/// The notation of Python, which takes an exponent only where the number would be long without.
pub(crate) const PYTHON: u8 = 3;
const JAVA: u8 = 4;
/// The notation of instruments, whose exponent is a multiple of three.
pub(super) const ENGINEERING: u8 = 7;
/// For each notation, the powers of ten that it writes without an exponent. 5 and 6 are `%g` and JavaScript.
pub(super) const PLAIN_POWERS: [Range<i32>; 8] = [i32::MIN..i32::MAX, 0..0, 0..0, -4..16, -3..7, -4..6, -6..21, 0..0];
/// The `precision` that goes as far as `places`.
pub(super) const TO_PLACES: u8 = 63;

packed! {
    /// All zeros is the shortest spelling without an exponent.
    NumberStyle {
        /// The fewest places after the mark.
        places: u8 = (18, 5, 31),
        /// The fewest significant digits.
        digits: u8 = (23, 5, 31),
        /// If not 0, the digits are those of the float's exact value, to this many.
        precision: u8 = (28, 6, 63),
        notation: u8 = (34, 3, 7),
        exponent_letter: u8 = (37, 2, 3),
        exponent_plus: bool = (39, 1, 1),
        /// The fewest digits of an exponent, less one.
        exponent_zeros: u8 = (40, 2, 3),
        /// The fewest digits before the mark.
        whole_digits: u8 = (42, 5, 31),
        /// Whether a sign counts as one of `whole_digits`.
        counts_sign: bool = (47, 1, 1),
        /// As in `.5`.
        omits_zero: bool = (48, 1, 1),
        /// As in `5.`.
        keeps_mark: bool = (49, 1, 1),
        plus: bool = (50, 1, 1),
        negative: u8 = (51, 2, 3),
        group_mark: u8 = (53, 3, 7),
        comma: bool = (56, 1, 1),
        /// How far the last of `precision` digits is from the nearest: 1, 2, 3 and so on for +1, −1, +2.
        nudge: u8 = (57, 5, 31),
    }
}

impl NumberStyle {
    /// Fields that only make sense together.
    pub(crate) const TRAITS: [u64; 8] = [
        bits(18, 34),
        bits(34, 42),
        bits(42, 48),
        bits(48, 49),
        bits(49, 50),
        bits(50, 51),
        bits(51, 53),
        bits(53, 56),
    ];

    pub(crate) fn mark(self) -> u8 {
        if self.comma { b',' } else { b'.' }
    }

    /// For an approximate value, whose binary expansion means nothing.
    pub(crate) fn brief(self) -> Self {
        if self.precision == 0 { self } else { Self { places: 0, digits: 0, precision: 0, nudge: 0, ..self } }
    }

    /// Prints a finite float, of which `shortest` are the digits.
    pub(crate) fn print_float(self, value: f64, shortest: &Digits, out: &mut Vec<u8>) {
        let wanted = match self.precision {
            TO_PLACES => usize::try_from(shortest.point + i32::from(self.places)).unwrap_or(0),
            digits => digits.into(),
        };
        if wanted > SAFE_DIGITS && wanted >= shortest.digits().len() {
            let longer = Digits::rounded(value, shortest.point, wanted);
            let longer = if self.nudge == 0 { longer } else { self.nudged(longer, wanted) };
            // Of the nearest digits, only 16 can fail to read as the same float.
            if wanted > 16 && self.nudge == 0 || longer.to_f64() == Some(value) {
                return self.print(&longer, out);
            }
        }
        self.print(shortest, out);
    }

    fn nudged(self, nearest: Digits, length: usize) -> Digits {
        let step = i64::from(self.nudge.div_ceil(2)) * if self.nudge % 2 == 1 { 1 } else { -1 };
        let moved = |whole: i64| {
            let mut buffer = itoa::Buffer::new();
            Digits::from_parts(
                nearest.is_negative,
                buffer.format(whole + step).as_bytes(),
                b"",
                nearest.point - length as i32,
            )
        };
        nearest.first_digits(length).filter(|&whole| whole > step.abs()).and_then(moved).unwrap_or(nearest)
    }

    pub(crate) fn print(self, number: &Digits, out: &mut Vec<u8>) {
        let digits = number.digits();
        let point = if digits.is_empty() { 1 } else { number.point };
        let (before, after) = match number.is_negative {
            true => NEGATIVES[usize::from(self.negative)],
            false => (if self.plus { "+" } else { "" }, ""),
        };
        out.extend_from_slice(before.as_bytes());
        let width = usize::from(self.whole_digits).saturating_sub(usize::from(self.counts_sign && !before.is_empty()));
        if PLAIN_POWERS[usize::from(self.notation)].contains(&(point - 1)) {
            self.print_mantissa(digits, point, width, out);
        } else {
            let shown = self.digits_before_mark(number);
            let keeps_places = matches!(self.notation, SCIENTIFIC | FORTRAN | JAVA | ENGINEERING);
            let places = if keeps_places { self.places } else { 0 };
            Self { places, ..self }.print_mantissa(digits, shown, width, out);
            self.print_exponent(point - shown, out);
        }
        out.extend_from_slice(after.as_bytes());
    }

    /// Where `number` is written with an exponent.
    pub(super) fn digits_before_mark(self, number: &Digits) -> i32 {
        match self.notation {
            _ if number.digits().is_empty() => 1,
            FORTRAN => 0,
            ENGINEERING => (number.point - 1).rem_euclid(3) + 1,
            _ => 1,
        }
    }

    fn print_mantissa(self, digits: &[u8], point: i32, width: usize, out: &mut Vec<u8>) {
        let whole_length = if digits.is_empty() { 0 } else { point.max(0) as usize };
        let (whole, fraction) = digits.split_at(whole_length.min(digits.len()));
        let padded = if self.digits > 0 { i32::from(self.digits) - point } else { 0 };
        let places = (digits.len() as i32 - point).max(padded).max(self.places.into()) as usize;
        let start = out.len();
        let width = width.max(usize::from(!self.omits_zero || places == 0));
        out.extend(repeat_n(b'0', width.saturating_sub(whole_length)));
        out.extend_from_slice(whole);
        out.extend(repeat_n(b'0', whole_length - whole.len()));
        if self.group_mark > 0 {
            for at in (start + 1..out.len().saturating_sub(2)).rev().step_by(3) {
                out.splice(at..at, GROUP_MARKS[usize::from(self.group_mark)].bytes());
            }
        }
        if places > 0 || self.keeps_mark {
            out.push(self.mark());
            let end = out.len() + places;
            out.extend(repeat_n(b'0', (-point).max(0) as usize));
            out.extend_from_slice(fraction);
            out.resize(end, b'0');
        }
    }

    fn print_exponent(self, exponent: i32, out: &mut Vec<u8>) {
        out.push(EXPONENT_LETTERS[usize::from(self.exponent_letter)]);
        out.extend(if exponent < 0 { Some(b'-') } else { self.exponent_plus.then_some(b'+') });
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(exponent.unsigned_abs());
        out.extend(repeat_n(b'0', (usize::from(self.exponent_zeros) + 1).saturating_sub(digits.len())));
        out.extend_from_slice(digits.as_bytes());
    }
}
