//! A unit or a currency sign in a number's cell, as in `11.64 W`, `45%` or `$3.50`. The bracket before or
//! after a part of a vector is treated as one.

use serde::{Deserialize, Serialize};

use super::frame::trim;
use super::numeral::Numeral;

const CURRENCIES: [&str; 5] = ["$", "€", "£", "¥", "₹"];
const OPENING_BRACKETS: [&str; 3] = ["(", "[", "{"];
const MAX_UNIT_BYTES: usize = 12;

/// What stands around each number of a column, with its spaces.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Unit {
    pub(crate) before: Vec<u8>,
    pub(crate) after: Vec<u8>,
}

impl Unit {
    pub(crate) fn len(&self) -> usize {
        self.before.len() + self.after.len()
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    /// The number of a cell that has this unit, however it is spaced.
    pub(crate) fn strip<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        Some(trim(text.strip_prefix(trim(&self.before))?.strip_suffix(trim(&self.after))?))
    }

    /// Puts it around what `out` holds from `start` on.
    pub(crate) fn wrap(&self, out: &mut Vec<u8>, start: usize) {
        if !self.before.is_empty() {
            out.splice(start..start, self.before.iter().copied());
        }
        out.extend_from_slice(&self.after);
    }

    /// Whether a cell has this unit, spaced as it is here.
    #[inline]
    pub(crate) fn surrounds(&self, text: &[u8]) -> bool {
        text.len() > self.len() && text.starts_with(&self.before) && text.ends_with(&self.after)
    }
}

/// What stands before and after the number, if UTF-8 `text` is a number with a unit.
pub(crate) fn split(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let sign = CURRENCIES
        .iter()
        .chain(&OPENING_BRACKETS)
        .find(|sign| text.starts_with(sign.as_bytes()))
        .map_or(0, |sign| sign.len());
    let (before, rest) = text.split_at(sign + usize::from(sign > 0 && text.get(sign) == Some(&b' ')));
    let run = rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',' | b'+' | b'-' | b'e' | b'E'));
    let last_digit = rest[..run.count()].iter().rposition(u8::is_ascii_digit)?;
    let (number, after) = rest.split_at(last_digit + 1);
    let is_number = Numeral::read(number, false).is_some() || Numeral::read(number, true).is_some();
    let is_marked = match (before, after) {
        // Accountants write a negative number so.
        (b"(", b")") => false,
        (_, b"") => sign > 0,
        (_, [unit @ .., b')' | b']' | b'}']) if unit.is_empty() || is_unit(unit) => true,
        _ => is_unit(after),
    };
    (is_number && is_marked).then_some((before, after))
}

fn is_unit(text: &[u8]) -> bool {
    let text = text.strip_prefix(b" ").unwrap_or(text);
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii() || b"%$".contains(byte);
    // A digit in a unit is a power, as in `m3` and `m/s^2`.
    let is_inside = |pair: &[u8]| match pair[1] {
        b'1'..=b'3' => b"ms^-".contains(&pair[0]),
        byte => is_letter(&byte) || b"/^-.*()".contains(&byte) || byte == b' ' && text.starts_with(b"deg"),
    };
    text.len() <= MAX_UNIT_BYTES && text.first().is_some_and(is_letter) && text.windows(2).all(is_inside)
}
