//! The small fields of format 2's headers, directories and side blocks.

use crate::Scalar;

const ZERO: u8 = 0;
const INFINITY: u8 = 1;
const FULL_F32: u8 = 2;
const FULL_F64: u8 = 3;
/// Plus twice the number of decimal places, plus one if a correction follows.
const DECIMAL: u8 = 4;
const POWERS_OF_TEN: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
/// Ends a string. UTF-8 has no such byte.
const END_OF_TEXT: u8 = 0xff;

/// Appends fields to a body.
pub(super) trait Put {
    /// Seven bits to a byte, lowest first. The top bit says that more follow.
    fn put_unsigned(&mut self, value: impl Into<u128>);
    fn put_signed(&mut self, value: impl Into<i128>);
    fn put_count(&mut self, count: usize);
    /// Any bits, in few bytes if they are near a short decimal, as readings and their sums and errors mostly are.
    fn put_float(&mut self, value: f64);
    /// Without its variant, which the reader has to know.
    fn put_scalar(&mut self, value: Scalar);
    fn put_text(&mut self, text: &str);
    /// A length, then the bytes.
    fn put_section(&mut self, bytes: &[u8]);
}

impl Put for Vec<u8> {
    fn put_unsigned(&mut self, value: impl Into<u128>) {
        let mut value = value.into();
        while value >= 0x80 {
            self.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.push(value as u8);
    }

    fn put_signed(&mut self, value: impl Into<i128>) {
        self.put_unsigned(zigzag(value.into()));
    }

    fn put_count(&mut self, count: usize) {
        self.put_unsigned(count as u64);
    }

    fn put_float(&mut self, value: f64) {
        if value.to_bits() == 0 {
            return self.push(ZERO);
        }
        if value == f64::INFINITY {
            return self.push(INFINITY);
        }
        // Converting a NaN may change its bits, in a way that depends on the CPU.
        let is_f32 = f64::from(value as f32) == value;
        let full_bytes = if is_f32 { size_of::<f32>() } else { size_of::<f64>() };
        let decimals = (0..POWERS_OF_TEN.len()).map(|places| Decimal::near(value, places));
        match decimals.min_by_key(Decimal::bytes).filter(|decimal| decimal.bytes() < full_bytes) {
            Some(Decimal { places, digits, correction }) => {
                self.push(DECIMAL + 2 * places as u8 + u8::from(correction != 0));
                self.put_signed(digits);
                if correction != 0 {
                    self.put_signed(correction);
                }
            }
            None if is_f32 => self.extend([FULL_F32].into_iter().chain((value as f32).to_le_bytes())),
            None => self.extend([FULL_F64].into_iter().chain(value.to_le_bytes())),
        }
    }

    fn put_scalar(&mut self, value: Scalar) {
        match value {
            Scalar::Float(number) => self.put_float(number),
            Scalar::Integer(number) => self.put_signed(number),
        }
    }

    fn put_text(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
        self.push(END_OF_TEXT);
    }

    fn put_section(&mut self, bytes: &[u8]) {
        self.put_count(bytes.len());
        self.extend_from_slice(bytes);
    }
}

/// The float whose bits are those of `digits / 10^places`, plus `correction`.
struct Decimal {
    places: usize,
    digits: i64,
    correction: i64,
}

impl Decimal {
    fn near(value: f64, places: usize) -> Self {
        let digits = (value * POWERS_OF_TEN[places]).round() as i64;
        let rounded = Self { places, digits, correction: 0 };
        Self { correction: value.to_bits().wrapping_sub(rounded.value().to_bits()) as i64, ..rounded }
    }

    fn value(&self) -> f64 {
        f64::from_bits((self.digits as f64 / POWERS_OF_TEN[self.places]).to_bits().wrapping_add_signed(self.correction))
    }

    fn bytes(&self) -> usize {
        let bytes = |number: i64| (u128::BITS - zigzag(number.into()).leading_zeros()).div_ceil(7) as usize;
        bytes(self.digits).max(1) + bytes(self.correction)
    }
}

/// 0, -1, 1, -2 … become 0, 1, 2, 3 …
fn zigzag(value: i128) -> u128 {
    ((value << 1) ^ (value >> (i128::BITS - 1))) as u128
}

/// Reads what [`Put`] wrote. Every method gives `None` for bytes that no writer makes.
pub(super) struct Cursor<'a>(pub(super) &'a [u8]);

impl<'a> Cursor<'a> {
    pub(super) fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    pub(super) fn array<const LENGTH: usize>(&mut self) -> Option<[u8; LENGTH]> {
        self.take(LENGTH)?.try_into().ok()
    }

    pub(super) fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub(super) fn unsigned<T: TryFrom<u128>>(&mut self) -> Option<T> {
        let mut value = 0;
        for shift in (0..u128::BITS).step_by(7) {
            let byte = self.byte()?;
            value |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return value.try_into().ok();
            }
        }
        None
    }

    pub(super) fn signed<T: TryFrom<i128>>(&mut self) -> Option<T> {
        let value: u128 = self.unsigned()?;
        ((value >> 1) as i128 ^ -((value & 1) as i128)).try_into().ok()
    }

    pub(super) fn float(&mut self) -> Option<f64> {
        Some(match self.byte()? {
            ZERO => 0.0,
            INFINITY => f64::INFINITY,
            FULL_F32 => f32::from_le_bytes(self.array()?).into(),
            FULL_F64 => f64::from_le_bytes(self.array()?),
            tag => {
                let places = Some(usize::from(tag - DECIMAL) / 2).filter(|&places| places < POWERS_OF_TEN.len())?;
                let digits = self.signed()?;
                let correction = if tag % 2 == 1 { self.signed()? } else { 0 };
                Decimal { places, digits, correction }.value()
            }
        })
    }

    pub(super) fn scalar(&mut self, is_float: bool) -> Option<Scalar> {
        if is_float { self.float().map(Scalar::Float) } else { self.signed().map(Scalar::Integer) }
    }

    pub(super) fn text(&mut self) -> Option<String> {
        let length = self.0.iter().position(|&byte| byte == END_OF_TEXT)?;
        str::from_utf8(&self.take(length + 1)?[..length]).ok().map(str::to_owned)
    }

    pub(super) fn section(&mut self) -> Option<&'a [u8]> {
        let length = self.unsigned()?;
        self.take(length)
    }

    /// A count of at most `most`, then that many items.
    pub(super) fn list<T>(&mut self, most: usize, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = self.unsigned().filter(|&count: &usize| count <= most)?;
        (0..count).map(|_| item(self)).collect()
    }

    /// Reads an item only if a flag has announced it.
    pub(super) fn when<T>(&mut self, is_there: bool, item: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if is_there { item(self).map(Some) } else { Some(None) }
    }
}

/// The bits of those `flags` that are set.
pub(super) fn flag_bits<const COUNT: usize>(flags: [(u32, bool); COUNT]) -> u32 {
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(bit, _)| bit).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_float_keeps_its_bits_and_short_decimals_are_short() {
        let cases = [
            (0.0, 1),
            (f64::INFINITY, 1),
            (8.37, 3),
            (-0.001, 2),
            (0.1 + 0.2, 3),
            (-0.0, 5),
            (f64::from(20.2_f32), 5),
            (f64::NEG_INFINITY, 5),
            (std::f64::consts::PI, 9),
            (f64::MAX, 9),
            (f64::from_bits(0xfff0_0000_dead_beef), 9),
        ];
        for (value, length) in cases {
            let mut bytes = Vec::new();
            bytes.put_float(value);
            assert_eq!((Cursor(&bytes).float().map(f64::to_bits), bytes.len()), (Some(value.to_bits()), length));
        }
    }
}
