//! Reading a number in any spelling.

use super::digits::{Digits, SAFE_DIGITS};
use super::number::{
    ENGINEERING, EXPONENT_LETTERS, FORTRAN, GROUP_MARKS, NEGATIVES, NumberStyle, PLAIN_POWERS, PYTHON, SCIENTIFIC,
    TO_PLACES,
};
use super::packed::small;

/// From here on, `f64` does not hold every integer.
pub(crate) const WIDE: f64 = (1_u64 << 53) as f64;
/// No float needs more.
pub(crate) const FLOAT_DIGITS: usize = 17;

/// A finite number as it was written.
pub(crate) struct Numeral {
    pub(crate) digits: Digits,
    /// With as few demands as give this spelling.
    pub(crate) style: NumberStyle,
    /// The places that were written after the mark.
    pub(crate) places: usize,
    pub(crate) has_mark: bool,
}

fn take_digits<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let digits;
    (digits, *text) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    digits
}

/// The value of `inf`, `-Infinity` and the like.
pub(crate) fn infinity(text: &[u8]) -> Option<f64> {
    let word = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    let is_infinite = word.eq_ignore_ascii_case(b"inf") || word.eq_ignore_ascii_case(b"infinity");
    is_infinite.then(|| if text[0] == b'-' { f64::NEG_INFINITY } else { f64::INFINITY })
}

impl Numeral {
    /// Reads all of `text`, with a decimal comma or a decimal point.
    pub(crate) fn read(text: &[u8], comma: bool) -> Option<Self> {
        let mut style = NumberStyle { comma, ..NumberStyle::default() };
        let (is_negative, mut rest) = match text {
            [b'-', rest @ ..] => (true, rest),
            [b'0'..=b'9', .., b'0'..=b'9'] => (false, text),
            _ => unusual_sign(text, &mut style),
        };
        let ungrouped;
        let mut whole = take_digits(&mut rest);
        if rest.len() > 3 && rest[0] != style.mark() && matches!(whole, [b'1'..=b'9', ..]) && whole.len() <= 3 {
            ungrouped = take_groups(whole, &mut rest, &mut style);
            whole = &ungrouped;
        }
        let has_mark = rest.first() == Some(&style.mark());
        rest = &rest[usize::from(has_mark)..];
        let fraction = take_digits(&mut rest);
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let exponent = if rest.is_empty() { 0 } else { read_exponent(rest, &mut style)? };
        let digits = Digits::from_parts(is_negative, whole, fraction, exponent)?;
        if style.notation == SCIENTIFIC && matches!(whole, b"" | b"0") && !digits.digits().is_empty() {
            style.notation = FORTRAN;
        } else if style.notation == SCIENTIFIC
            && matches!(whole, [b'1'..=b'9', _] | [b'1'..=b'9', _, _])
            && exponent % 3 == 0
        {
            style.notation = ENGINEERING;
        }
        style.places = if fraction.ends_with(b"0") { small(fraction.len()) } else { 0 };
        style.whole_digits = if matches!(whole, [b'0', _, ..]) { small(whole.len()) } else { 0 };
        (style.omits_zero, style.keeps_mark) = (whole.is_empty(), has_mark && fraction.is_empty());
        Some(Self { digits, style, places: fraction.len(), has_mark })
    }

    /// Whether it is written as an integer. A negative zero is not, since no integer keeps its sign.
    pub(crate) fn is_integer(&self) -> bool {
        !self.has_mark && self.style.notation == 0 && !(self.digits.is_negative && self.digits.digits().is_empty())
    }

    /// Whether it says more than the nearest float does.
    pub(crate) fn is_beyond_f64(&self) -> bool {
        let digits = self.digits.digits().len();
        let is_wide = self.style.notation == 0 && self.digits.to_f64().is_none_or(|value| value.abs() >= WIDE);
        digits > FLOAT_DIGITS || digits > SAFE_DIGITS && is_wide
    }

    /// Whether it is like `1,234`, which with the other decimal mark is another number.
    pub(crate) fn has_doubtful_group(&self) -> bool {
        matches!(self.style.group_mark, 1 | 2) && !self.has_mark && self.digits.point <= 6
    }

    /// The style for digits that read as a float, but whose last is not the nearest, as some libraries print them.
    pub(crate) fn nudged_style(&self) -> Option<NumberStyle> {
        let length = Some(self.digits.digits().len()).filter(|&length| length > SAFE_DIGITS)?;
        let nearest = Digits::rounded(self.digits.to_f64()?, self.digits.point, length);
        let step = self.digits.first_digits(length)? - nearest.first_digits(length)?;
        let nudge = u8::try_from(2 * step.abs() - i64::from(step > 0)).ok()?;
        Some(NumberStyle { precision: small(length), nudge, ..self.style })
    }

    /// The styles that may have given this spelling, the simplest first.
    pub(crate) fn styles(&self) -> Vec<NumberStyle> {
        let (style, places) = (self.style, small(self.places));
        let written = match style.notation {
            0 => (self.digits.point + i32::from(places)).clamp(0, 255) as u8,
            _ => places.saturating_add(style.digits_before_mark(&self.digits) as u8),
        };
        let mut styles =
            vec![style, NumberStyle { places, ..style }, NumberStyle { places: 0, digits: written, ..style }];
        if self.digits.digits().len() > SAFE_DIGITS {
            styles.push(NumberStyle { precision: 17, ..style });
            styles.push(NumberStyle { precision: written, ..style });
            styles.push(NumberStyle {
                places,
                precision: if style.notation == 0 { TO_PLACES } else { written },
                ..style
            });
        }
        if style.notation == SCIENTIFIC {
            styles.extend((PYTHON..PLAIN_POWERS.len() as u8).map(|notation| NumberStyle { notation, ..style }));
        }
        if style.whole_digits > 0 {
            let whole_digits = style.whole_digits.saturating_add((self.digits.is_negative || style.plus).into());
            styles.push(NumberStyle { whole_digits, counts_sign: true, ..style });
        }
        styles
    }
}

fn unusual_sign<'a>(text: &'a [u8], style: &mut NumberStyle) -> (bool, &'a [u8]) {
    for (at, (before, after)) in NEGATIVES.iter().enumerate() {
        if let Some(rest) = text.strip_prefix(before.as_bytes()).and_then(|rest| rest.strip_suffix(after.as_bytes())) {
            style.negative = at as u8;
            return (true, rest);
        }
    }
    style.plus = text.starts_with(b"+");
    (false, &text[usize::from(style.plus)..])
}

/// Takes the groups of three digits that follow `first`, and gives all the digits.
fn take_groups(first: &[u8], rest: &mut &[u8], style: &mut NumberStyle) -> Vec<u8> {
    let mut whole = first.to_vec();
    if let Some(at) = GROUP_MARKS.iter().rposition(|mark| rest.starts_with(mark.as_bytes())).filter(|&at| at > 0) {
        while let Some(mut after) = rest.strip_prefix(GROUP_MARKS[at].as_bytes())
            && let group @ [_, _, _] = take_digits(&mut after)
        {
            whole.extend_from_slice(group);
            (*rest, style.group_mark) = (after, at as u8);
        }
    }
    whole
}

fn read_exponent(text: &[u8], style: &mut NumberStyle) -> Option<i32> {
    let (letter, signed) = text.split_first()?;
    style.exponent_letter = EXPONENT_LETTERS.iter().position(|known| known == letter)? as u8;
    let mut rest = signed.strip_prefix(b"-").or(signed.strip_prefix(b"+")).unwrap_or(signed);
    // `12D3` is more likely a label than Fortran's output, which has a sign.
    let is_label = style.exponent_letter >= 2 && rest.len() == signed.len();
    let digits = take_digits(&mut rest);
    if is_label || !rest.is_empty() || !(1..=4).contains(&digits.len()) {
        return None;
    }
    style.notation = SCIENTIFIC;
    style.exponent_zeros = if digits[0] == b'0' { digits.len() as u8 - 1 } else { 0 };
    style.exponent_plus = signed[0] == b'+' || signed[0] == b'-' && style.exponent_zeros > 0;
    let magnitude = digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
    Some(if signed[0] == b'-' { -magnitude } else { magnitude })
}
