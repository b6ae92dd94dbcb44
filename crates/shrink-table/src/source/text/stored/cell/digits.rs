//! A number as decimal digits, between its value and its spelling.

use std::io::Write;

/// More than any style can ask for.
const CAPACITY: usize = 80;
/// Every decimal of this many digits has an `f64` of its own, of which it is the shortest spelling.
pub(crate) const SAFE_DIGITS: usize = 15;

/// The powers of ten that an `f64` holds exactly.
pub(crate) const POWERS: [f64; 23] = {
    let (mut powers, mut at) = ([1.0; 23], 1);
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10.0;
        at += 1;
    }
    powers
};

/// The number 0.`digits` × 10^`point`. The digits neither start nor end with a zero, so zero has none.
#[derive(Clone)]
pub(crate) struct Digits {
    pub(crate) is_negative: bool,
    pub(crate) point: i32,
    length: usize,
    buffer: [u8; CAPACITY],
}

impl Digits {
    pub(crate) fn zero(is_negative: bool) -> Self {
        Self { is_negative, point: 0, length: 0, buffer: [b'0'; CAPACITY] }
    }

    /// `whole`.`fraction` × 10^`exponent`, from ASCII digits. `None` if there are too many.
    pub(crate) fn from_parts(is_negative: bool, whole: &[u8], fraction: &[u8], exponent: i32) -> Option<Self> {
        fn skip_zeros(digits: &[u8]) -> &[u8] {
            &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
        }
        let (mut number, whole) = (Self::zero(is_negative), skip_zeros(whole));
        let rest = if whole.is_empty() { skip_zeros(fraction) } else { fraction };
        number.length = whole.len() + rest.len();
        let (first, second) = number.buffer.get_mut(..number.length)?.split_at_mut(whole.len());
        first.copy_from_slice(whole);
        second.copy_from_slice(rest);
        while number.digits().last() == Some(&b'0') {
            number.length -= 1;
        }
        if number.length > 0 {
            number.point = whole.len() as i32 - (fraction.len() - rest.len()) as i32 + exponent;
        }
        Some(number)
    }

    /// `whole` / 10^`places`.
    pub(crate) fn of_whole(whole: i128, places: u8) -> Self {
        let mut buffer = itoa::Buffer::new();
        // Every column's values fit, and printing 128 bits is slower.
        let text = buffer.format(whole.unsigned_abs() as u64);
        Self::from_parts(whole < 0, text.as_bytes(), b"", -i32::from(places)).unwrap_or(Self::zero(false))
    }

    /// The fewest digits that read as this finite float.
    pub(crate) fn shortest(value: impl zmij::Float) -> Self {
        Self::from_printed(zmij::Buffer::new().format_finite(value).as_bytes())
    }

    /// The exact value of a float near 10^`point`, rounded to between 1 and 64 digits.
    pub(crate) fn rounded(value: f64, point: i32, digits: usize) -> Self {
        Self::rounded_quickly(value, point, digits).unwrap_or_else(|| Self::rounded_slowly(value, digits))
    }

    /// For the everyday magnitudes, at which the scaled float fits 128 bits.
    fn rounded_quickly(value: f64, point: i32, digits: usize) -> Option<Self> {
        let (bits, places) = (value.abs().to_bits(), u32::try_from(digits as i32 - point).ok()?);
        let shift = 1075_u32.checked_sub((bits >> 52) as u32 + places).filter(|shift| (1..128).contains(shift))?;
        let scaled = u128::from(bits & ((1 << 52) - 1) | 1 << 52).checked_mul(5_u128.checked_pow(places)?)?;
        let (floor, rest, half) = (u64::try_from(scaled >> shift).ok()?, scaled & ((1 << shift) - 1), 1 << (shift - 1));
        if floor.checked_ilog10()? as usize + 1 != digits {
            return None;
        }
        let whole = floor.checked_add((rest > half || rest == half && floor % 2 == 1).into())?;
        Self::from_parts(value < 0.0, itoa::Buffer::new().format(whole).as_bytes(), b"", -(places as i32))
    }

    fn rounded_slowly(value: f64, digits: usize) -> Self {
        let mut text = [0; CAPACITY];
        let mut rest = &mut text[..];
        // It cannot fail, since the longest result fits.
        let _ = write!(rest, "{value:.*e}", digits.clamp(1, 64) - 1);
        let length = CAPACITY - rest.len();
        Self::from_printed(&text[..length])
    }

    fn from_printed(text: &[u8]) -> Self {
        let (is_negative, text) = text.strip_prefix(b"-").map_or((false, text), |rest| (true, rest));
        let (mantissa, exponent) = cut(text, b'e');
        let (whole, fraction) = cut(mantissa, b'.');
        let exponent = str::from_utf8(exponent).ok().and_then(|text| text.parse().ok()).unwrap_or(0);
        Self::from_parts(is_negative, whole, fraction, exponent).unwrap_or(Self::zero(false))
    }

    /// So many digits, filled up with zeros, as an integer. `None` for more than a float has.
    pub(crate) fn first_digits(&self, length: usize) -> Option<i64> {
        let digits = self.digits().iter().chain(std::iter::repeat(&b'0')).take(length);
        (length <= 17).then(|| digits.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')))
    }

    pub(crate) fn digits(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// The places after the decimal mark that it needs.
    pub(crate) fn places(&self) -> i32 {
        (self.length as i32 - self.point).max(0)
    }

    /// The number times 10^`places`, if that is whole and has at most 20 digits.
    pub(crate) fn to_whole(&self, places: u8) -> Option<i128> {
        let width = self.point + i32::from(places);
        let zeros = u32::try_from(width - self.length as i32).ok().filter(|_| width <= 20)?;
        let digits = self.digits().iter().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        Some(digits * 10_i128.pow(zeros) * if self.is_negative { -1 } else { 1 })
    }

    /// The nearest float. `None` if that is infinite, or zero for a number that is not.
    pub(crate) fn to_f64(&self) -> Option<f64> {
        let exponent = self.point - self.length as i32;
        let magnitude = match POWERS.get(exponent.unsigned_abs() as usize).filter(|_| self.length <= SAFE_DIGITS) {
            // Both operands are exact, so the one rounding is that of parsing.
            Some(power) => {
                let whole = self.digits().iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')) as f64;
                if exponent < 0 { whole / power } else { whole * power }
            }
            None => {
                let (mut text, mut buffer) = ([b'e'; CAPACITY + 16], itoa::Buffer::new());
                let exponent = buffer.format(exponent).as_bytes();
                text[..self.length].copy_from_slice(self.digits());
                text[self.length + 1..][..exponent.len()].copy_from_slice(exponent);
                let value: f64 = str::from_utf8(&text[..self.length + 1 + exponent.len()]).ok()?.parse().ok()?;
                Some(value).filter(|value| value.is_finite() && *value != 0.0)?
            }
        };
        Some(if self.is_negative { -magnitude } else { magnitude })
    }
}

/// What stands before and after the first `mark`.
fn cut(text: &[u8], mark: u8) -> (&[u8], &[u8]) {
    text.iter().position(|&byte| byte == mark).map_or((text, &[]), |at| (&text[..at], &text[at + 1..]))
}

#[test]
fn both_ways_of_rounding_agree() {
    let (mut quick, mut value) = (0, 1e-9_f64);
    for step in 0..20_000 {
        value *= 1.003;
        // Short binary fractions make ties, and powers of ten lie just under their shortest digits.
        for value in [value, -f64::from(value as f32), 10_f64.powi(step % 30 - 15)] {
            let digits = 16 + step as usize % 4;
            let Some(ours) = Digits::rounded_quickly(value, Digits::shortest(value).point, digits) else { continue };
            let theirs = Digits::rounded_slowly(value, digits);
            assert_eq!(
                (ours.digits(), ours.point, ours.is_negative),
                (theirs.digits(), theirs.point, theirs.is_negative)
            );
            quick += 1;
        }
    }
    assert!(quick > 30_000, "{quick}");
}
