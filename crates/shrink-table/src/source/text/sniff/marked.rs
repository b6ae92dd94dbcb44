//! Columns of numbers that have more than decimal digits in their cells: hexadecimal ones, and those with a unit.

use std::collections::BTreeSet;

use super::sample::commonest;
use crate::source::text::stored::cell::form::Kind;
use crate::source::text::stored::cell::hex::{HexStyle, MAX_DIGITS};
use crate::source::text::stored::cell::numeral::Numeral;
use crate::source::text::stored::cell::unit;
use crate::source::text::stored::description::Doubt;

/// A column may have one cell of another sort in so many. It becomes a stray.
const STRAY_SHARE: usize = 20;
/// Fewer cells do not show that all of a column are alike.
const ALIKE_CELLS: usize = 16;
/// Wide hexadecimal cells that each come so often are identifiers.
const REPEATS_OF_AN_ID: usize = 4;

/// Whether a cell is hexadecimal and cannot be meant as a decimal number. `5E6` can, but `000005E6` cannot.
pub(crate) fn is_surely_hex(text: &[u8]) -> bool {
    let is_hex = HexStyle::read(text).is_some() || text.len() > MAX_DIGITS && text.iter().all(u8::is_ascii_hexdigit);
    let is_padded = matches!(text, [b'0', b'0'..=b'9', ..]);
    is_hex && !text.iter().all(u8::is_ascii_digit) && (is_padded || Numeral::read(text, false).is_none())
}

/// The kind of a column of hexadecimal cells: numbers for bytes and registers, and text for identifiers.
pub(crate) fn hex_kind(texts: &[&[u8]]) -> Option<Kind> {
    let cells: Vec<_> =
        texts.iter().copied().filter(|text| is_surely_hex(text) || HexStyle::read(text).is_some()).collect();
    let lettered: BTreeSet<_> = cells.iter().filter(|text| is_surely_hex(text)).collect();
    if lettered.is_empty() || STRAY_SHARE * (texts.len() - cells.len()) > texts.len() {
        return None;
    }
    let has_prefix = |text: &&&[u8]| HexStyle::read(text).is_some_and(|(_, style)| style.prefix > 0);
    if 2 * cells.iter().filter(has_prefix).count() > cells.len() {
        return Some(Kind::Hex);
    }
    let width = cells[0].len();
    let has_digits_alone = cells.iter().any(|text| text.iter().all(u8::is_ascii_digit));
    let last_bytes: BTreeSet<_> = cells.iter().map(|text| text.last()).collect();
    // `12A` and `13A` are more likely amperes.
    if last_bytes.len() == 1 && !has_digits_alone {
        return None;
    }
    if cells.iter().any(|text| text.len() != width) || width < 2 {
        let mixed = lettered.iter().filter(|text| text.iter().any(u8::is_ascii_digit)).count();
        return (mixed > 2 || mixed > 0 && STRAY_SHARE * lettered.len() > cells.iter().collect::<BTreeSet<_>>().len())
            .then_some(Kind::Text);
    }
    let is_id = width > 2 && REPEATS_OF_AN_ID * cells.iter().collect::<BTreeSet<_>>().len() <= cells.len();
    // Labels such as `A1` and `B2` never come as digits alone.
    let is_label =
        width > MAX_DIGITS || is_id || !has_digits_alone && lettered.iter().all(|text| !text[0].is_ascii_digit());
    Some(if is_label { Kind::Text } else { Kind::Hex })
}

/// Whether the cells are a few short codes, as `2W` and `4W` are for the wires of a sensor.
pub(crate) fn are_codes(texts: &[&[u8]]) -> bool {
    let is_code = |text: &&[u8]| matches!(text, [b'1'..=b'9', letter] if letter.is_ascii_alphabetic());
    texts.len() >= ALIKE_CELLS && texts.iter().all(is_code) && texts.iter().collect::<BTreeSet<_>>().len() <= 2
}

/// Whether there are many cells, and each is like `(1.5)`.
pub(crate) fn are_in_parentheses(texts: &[&[u8]]) -> bool {
    let is_enclosed = |text: &&[u8]| matches!(text, [b'(', inner @ .., b')'] if Numeral::read(inner, false).is_some());
    texts.len() >= ALIKE_CELLS && texts.iter().all(is_enclosed)
}

/// Whether a cell is like `(1.5,2.5)` or `[1 2 3]`.
pub(crate) fn is_vector(text: &[u8]) -> bool {
    let [b'(' | b'[' | b'{', inner @ .., b')' | b']' | b'}'] = text else { return false };
    let mut parts = inner.split(|byte| b",; ".contains(byte)).filter(|part| !part.is_empty());
    parts.clone().count() > 1 && parts.all(|part| Numeral::read(part, false).is_some() || unit::split(part).is_some())
}

/// What stands before and after the numbers.
type Around<'a> = (&'a [u8], &'a [u8]);

/// The unit of a column in which most cells have one. It is doubtful if they do not agree, as with `950` and `1.2k`.
pub(crate) fn shared_unit<'a>(texts: &[&'a [u8]]) -> Option<Result<Around<'a>, Doubt>> {
    // Accountants put a negative number in parentheses, but never with its sign.
    if are_in_parentheses(texts) && texts.iter().any(|text| text.starts_with(b"(-")) {
        return Some(Ok((b"(", b")")));
    }
    let units: Vec<_> = texts.iter().filter_map(|text| unit::split(text)).collect();
    if 2 * units.len() <= texts.len() {
        return None;
    }
    let usual = commonest(units.iter().map(|&unit| (unit, 1)))?;
    let trimmed = |(before, after): Around<'a>| (before.trim_ascii(), after.trim_ascii());
    let others = units.iter().filter(|&&unit| trimmed(unit) != trimmed(usual)).count();
    let is_bare = |text: &&&[u8]| Numeral::read(text, false).is_some_and(|numeral| !numeral.digits.digits().is_empty());
    let misfits = others + texts.iter().filter(is_bare).count();
    Some(if STRAY_SHARE * misfits > texts.len() { Err(Doubt::MixedUnits) } else { Ok(usual) })
}
