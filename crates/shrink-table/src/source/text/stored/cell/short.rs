//! The fast path for numbers such as `-12.5`: up to 16 bytes are read at once, and checked without printing them.

use super::digits::POWERS;
use super::number::{NumberStyle, PLAIN_POWERS};
use super::word::{PlainSizes, WordPrinter, WordReader, eight_digits};

/// The number ±`digits` / 10^`places`.
#[derive(Clone, Copy)]
pub(crate) struct Short {
    pub(crate) is_negative: bool,
    pub(crate) digits: u64,
    pub(crate) places: usize,
}

/// Below this, a decimal is the shortest spelling of its float.
const LIMIT: u64 = 1_000_000_000_000_000;

/// Defines a function from the first `length` bytes of a word to its digits without the mark, and its places.
macro_rules! define_unmark {
    ($name:ident, $word:ty) => {
        #[inline(always)]
        fn $name(word: $word, length: usize, mark: u8) -> Option<($word, usize)> {
            const BYTES: usize = size_of::<$word>();
            const ONES: $word = <$word>::MAX / 255;
            let digits = (word ^ (ONES * 0x30)) << (8 * (BYTES - length));
            let others = (digits.wrapping_add(ONES * 0x76) | digits) >> 7 & ONES;
            // Without a mark every mask below is empty or full, so no branch depends on the data.
            let has_mark = <$word>::from(others != 0);
            let (before, place) = (others.wrapping_sub(has_mark), others.wrapping_mul(255));
            let is_mark = digits & place == others.wrapping_mul((mark ^ 0x30).into());
            let is_inside = others & (1 << (8 * (BYTES - length)) | 1 << (8 * (BYTES - 1))) == 0;
            let places = (BYTES - 1).saturating_sub(others.trailing_zeros() as usize / 8);
            (is_mark & is_inside & (others & before == 0))
                .then_some((digits & !(before | place) | (digits & before) << 8, places))
        }
    };
}
define_unmark!(unmark_8, u64);
define_unmark!(unmark_16, u128);

/// A style that is simple enough for the fast path.
#[derive(Clone, Copy)]
pub(crate) struct ShortStyle {
    mark: u8,
    places: usize,
    plain: PlainSizes,
}

impl ShortStyle {
    pub(crate) fn of(style: NumberStyle) -> Option<Self> {
        let NumberStyle { places, notation, exponent_letter, exponent_plus, exponent_zeros, comma, .. } = style;
        let simple = NumberStyle {
            places,
            notation,
            exponent_letter,
            exponent_plus,
            exponent_zeros,
            comma,
            ..Default::default()
        };
        let powers = &PLAIN_POWERS[usize::from(notation)];
        let power = |exponent: i32| POWERS[exponent.unsigned_abs().min(22) as usize];
        let plain = PlainSizes { least: 1.0 / power(powers.start), limit: power(powers.end) };
        (style == simple && !powers.is_empty()).then_some(Self { mark: style.mark(), places: places.into(), plain })
    }

    /// Any number with this mark.
    pub(crate) fn lenient(comma: bool) -> Self {
        Self {
            mark: if comma { b',' } else { b'.' },
            places: 0,
            plain: PlainSizes { least: 0.0, limit: f64::INFINITY },
        }
    }

    /// Reads the first `length` bytes of `text`, which goes on after them. With `is_strict`, only if this style
    /// prints the number so.
    #[inline(always)]
    pub(crate) fn read(self, text: &[u8], length: usize, is_strict: bool) -> Option<Short> {
        let window: &[u8; 17] = text.first_chunk()?;
        let is_negative = window[0] == b'-';
        let (bytes, length) = (&window[usize::from(is_negative)..], length.wrapping_sub(is_negative.into()));
        let (digits, places) = match length {
            1..=8 => {
                let (digits, places) = unmark_8(u64::from_le_bytes(*bytes.first_chunk()?), length, self.mark)?;
                (eight_digits(digits).into(), places)
            }
            9..=16 => {
                let (digits, places) = unmark_16(u128::from_le_bytes(*bytes.first_chunk()?), length, self.mark)?;
                let digits = u64::from(eight_digits(digits as u64)) * 100_000_000
                    + u64::from(eight_digits((digits >> 64) as u64));
                (Some(digits).filter(|&digits| digits < LIMIT)?, places)
            }
            _ => return None,
        };
        let has_leading_zero = (bytes[0] == b'0') & (length > 1) & (bytes[1] != self.mark);
        let has_its_places = (places == self.places) | (places > self.places) & (bytes[length - 1] != b'0');
        (!is_strict | has_its_places & !has_leading_zero).then_some(Short { is_negative, digits, places })
    }

    pub(crate) fn word_reader(self) -> Option<WordReader> {
        WordReader::new(self.mark, self.places, self.plain)
    }

    pub(super) fn word_printer(self, most_places: usize) -> Option<WordPrinter> {
        WordPrinter::new(self.mark, self.places, most_places, self.plain)
    }

    /// Reads a float of up to 17 digits, as most languages print one, if this style prints it so.
    pub(crate) fn read_long(self, text: &[u8]) -> Option<f64> {
        let places = text.iter().position(|&byte| byte == b'.').map(|mark| text.len() - mark - 1)?;
        if self.mark != b'.' || places < self.places || text.ends_with(b"0") {
            return None;
        }
        let value: f64 = str::from_utf8(text).ok()?.parse().ok()?;
        // In this range zmij writes no exponent.
        let is_plain = (1e-4..1e15).contains(&value.abs()) && self.is_plain(value);
        (is_plain && zmij::Buffer::new().format_finite(value).as_bytes() == text).then_some(value)
    }

    /// Whether the style writes this value without an exponent.
    #[inline(always)]
    pub(crate) fn is_plain(self, value: f64) -> bool {
        self.plain.contain(value)
    }

    pub(crate) fn is_always_plain(self) -> bool {
        self.plain.limit > 1e21
    }

    #[inline]
    pub(crate) fn print(self, number: Short, out: &mut Vec<u8>) {
        let Short { is_negative, mut digits, mut places } = number;
        while places > self.places && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        // Filled from the middle towards the front, which leaves the padding zeros behind it.
        let mut text = [b'0'; 96];
        let (mut start, end) = (32, 32 + self.places.saturating_sub(places));
        let mut put = |byte: u8| {
            start -= 1;
            text[start] = byte;
        };
        for _ in 0..places {
            put(b'0' + (digits % 10) as u8);
            digits /= 10;
        }
        if places.max(self.places) > 0 {
            put(self.mark);
        }
        loop {
            put(b'0' + (digits % 10) as u8);
            digits /= 10;
            if digits == 0 {
                break;
            }
        }
        if is_negative {
            put(b'-');
        }
        // A copy of a fixed size is much faster than one of the right size.
        let length = out.len() + end - start;
        out.extend_from_slice(&text[start..start + 64]);
        out.truncate(length);
    }
}

impl Short {
    /// The decimal with `places` places that reads as `value`, if there is a short one.
    #[inline]
    pub(crate) fn of(value: f64, places: usize) -> Option<Self> {
        let digits = (value.abs() * POWERS.get(places)? + 0.5) as i64 as u64;
        let short = Self { is_negative: value.is_sign_negative(), digits, places };
        (digits < LIMIT && short.to_f64() == value).then_some(short)
    }

    #[inline(always)]
    pub(crate) fn to_f64(self) -> f64 {
        let magnitude = self.digits as i64 as f64 / POWERS[self.places];
        f64::from_bits(magnitude.to_bits() | u64::from(self.is_negative) << 63)
    }

    /// The number times 10^`places`, if that is whole, in range and not a negative zero.
    #[inline(always)]
    pub(crate) fn to_whole(self, places: u8) -> Option<i64> {
        let factor = *POWERS[..19].get(usize::from(places).checked_sub(self.places)?)? as i64;
        let magnitude = (self.digits as i64).checked_mul(factor)?;
        (!self.is_negative | (magnitude != 0)).then_some(if self.is_negative { -magnitude } else { magnitude })
    }
}
