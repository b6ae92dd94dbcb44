//! The fastest path, for numbers whose digits and mark fit one 64-bit word. Most readings do.
//!
//! A word holds eight characters, the first in its lowest byte. Both directions work on all of them at once and have
//! no branch that depends on the digits, since the lengths of readings cannot be predicted.

use super::digits::POWERS;

const ONES: u64 = u64::MAX / 255;
const ZEROS: u64 = ONES * b'0' as u64;
/// A word has room for seven digits and a mark.
const PRINT_LIMIT: f64 = 1e7;
const MAX_PRINTED_PLACES: usize = 6;
/// Adding this to a small positive float rounds it, and leaves the integer in the low bits.
const ROUNDER: f64 = (1_u64 << 52) as f64;

/// The value of eight digits.
#[inline(always)]
pub(super) fn eight_digits(digits: u64) -> u64 {
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The eight digits of a number below 10⁸. Each step halves all groups of digits, dividing by a multiplication.
#[inline(always)]
fn to_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - hundreds * 100) << 16;
    let tens = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
    tens | (pairs - tens * 10) << 8
}

/// The digits without the mark, and the places, of a number that takes the last `length` bytes of `word`, from 1 to 8.
/// `None` unless it has no needless leading zero, and has `fewest_places` or else ends in a digit other than zero.
#[inline(always)]
pub(crate) fn read(word: u64, length: usize, mark: u8, fewest_places: usize) -> Option<(u64, usize)> {
    let first = 1_u64 << (64 - 8 * length);
    let bytes = (word ^ ZEROS) & first.wrapping_neg();
    // The lowest bit of each byte that is no digit. Without any, all the masks below are empty.
    let other = (bytes.wrapping_add(ONES * 0x76) | bytes) >> 7 & ONES;
    let has_mark = u64::from(other != 0);
    let before = other - has_mark;
    let cleared = bytes ^ other.wrapping_mul((mark ^ b'0').into());
    // Multiplying by the mark's bit brings the count of the bytes after it to the top.
    let places = (other.wrapping_mul(0x0706_0504_0302_0100) >> 56) as usize & 7;
    let faults = cleared & other.wrapping_mul(255) | other & (before | first | 1 << 56);
    let has_leading_zero = (bytes & first.wrapping_mul(255) == 0) & (first << 8 != other);
    let has_its_places = (places == fewest_places) | (places > fewest_places) & (bytes >> 56 != 0);
    let digits = cleared & !before | (cleared & before) << 8;
    ((faults == 0) & !has_leading_zero & has_its_places).then(|| (eight_digits(digits), places))
}

/// Prints numbers that have at most so many places.
#[derive(Clone, Copy)]
pub(crate) struct WordPrinter {
    places: usize,
    scale: f64,
    /// The bytes of the places, among a number's eight digits.
    fraction: u64,
    /// What turns the digits into characters, with the mark between them.
    characters: u64,
    /// A bit in the digit of the units, and one in the last digit that is printed even if it is zero.
    units: u64,
    last_kept: u64,
}

impl WordPrinter {
    pub(super) fn new(mark: u8, fewest_places: usize, most_places: usize) -> Option<Self> {
        let places = Some(most_places.max(fewest_places)).filter(|&places| places <= MAX_PRINTED_PLACES)?;
        let units = 1_u64 << (8 * (7 - places));
        Some(Self {
            places,
            scale: POWERS[places],
            fraction: (units << 8).wrapping_neg(),
            characters: ZEROS ^ (units * u64::from(mark ^ b'0')),
            units,
            last_kept: units << (8 * fewest_places),
        })
    }

    /// The characters of a float's magnitude and their number, if it has few enough digits.
    #[inline(always)]
    pub(crate) fn decimal(self, value: f64) -> Option<(u64, usize)> {
        let shifted = value.abs() * self.scale + ROUNDER;
        let scaled = shifted - ROUNDER;
        ((scaled < PRINT_LIMIT) & (scaled / self.scale == value.abs())).then(|| self.print(shifted.to_bits() as u32))
    }

    #[inline(always)]
    fn print(self, scaled: u32) -> (u64, usize) {
        let digits = to_digits(scaled);
        // The first digit is zero, so the whole part can move into its byte to make room for the mark.
        let text = (digits & self.fraction | (digits & !self.fraction) >> 8) | self.characters;
        let leading = (digits | self.units).trailing_zeros() as usize / 8 - 1;
        let trailing = (digits | self.last_kept).leading_zeros() as usize / 8;
        (text >> (8 * leading), 8 - leading - trailing - usize::from(trailing == self.places))
    }
}

#[test]
fn words_agree_with_the_standard_library() {
    for number in (0..10_000_000_u32).step_by(997).chain(0..1200).chain([9_999_999, 1_000_000]) {
        for (fewest, most) in [(0, 0), (0, 3), (2, 2), (1, 6)] {
            let value = f64::from(number) / POWERS[most];
            let shortest = value.to_string().split_once('.').map_or(0, |(_, places)| places.len());
            let expected = format!("{value:.*}", shortest.max(fewest));
            let (word, length) = WordPrinter::new(b'.', fewest, most).unwrap().decimal(value).unwrap();
            assert_eq!(&word.to_le_bytes()[..length], expected.as_bytes());
            let (digits, places) = read(word << (64 - 8 * length), length, b'.', fewest).unwrap();
            assert_eq!(digits as f64 / POWERS[places], value);
        }
    }
    for text in ["01", "1.", ".5", "1.2.3", "1,5", "1.50", "00.5", "1e5", "-1", "1 ", "1\u{b0}", "1:5", "1/5"] {
        let word = u64::from_le_bytes(*format!("99999999{text}").as_bytes().last_chunk().unwrap());
        assert_eq!(read(word, text.len(), b'.', 0), None, "{text}");
    }
}
