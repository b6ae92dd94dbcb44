//! Hexadecimal numbers of up to 64 bits.

use super::packed::{packed, small};

const PREFIXES: [&[u8]; 3] = [b"", b"0x", b"0X"];
pub(crate) const MAX_DIGITS: usize = 16;

packed! {
    /// All zeros is the fewest digits, in upper case.
    HexStyle {
        /// The fewest digits.
        digits: u8 = (18, 5, 16),
        lower_case: bool = (23, 1, 1),
        prefix: u8 = (24, 2, 2),
    }
}

impl HexStyle {
    /// The value of all of `text`, and the style that pads it to its length.
    #[inline]
    pub(crate) fn read(text: &[u8]) -> Option<(u64, Self)> {
        let (prefix, digits) = match text {
            [b'0', b'x', digits @ ..] => (1, digits),
            [b'0', b'X', digits @ ..] => (2, digits),
            digits => (0, digits),
        };
        if !(1..=MAX_DIGITS).contains(&digits.len()) {
            return None;
        }
        let value =
            digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | u64::from(char::from(digit).to_digit(16)?)))?;
        Some((
            value,
            Self { digits: small(digits.len()), lower_case: digits.iter().any(u8::is_ascii_lowercase), prefix },
        ))
    }

    pub(crate) fn print(self, value: u64, out: &mut Vec<u8>) {
        let alphabet = if self.lower_case { b"0123456789abcdef" } else { b"0123456789ABCDEF" };
        let digits = (value.checked_ilog2().unwrap_or(0) / 4 + 1).max(self.digits.into());
        out.extend_from_slice(PREFIXES[usize::from(self.prefix)]);
        out.extend((0..digits).rev().map(|digit| alphabet[(value >> (4 * digit) & 15) as usize]));
    }
}
