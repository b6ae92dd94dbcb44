//! Values to characters, a batch at a time.

use multiversion::multiversion;

use super::{BATCH, MAX_PLACES, PlainSizes, ZEROS};
use crate::source::text::stored::cell::digits::POWERS;

/// A word has room for seven digits and a mark.
const PRINT_LIMIT: f64 = 1e7;
/// Adding this to a small positive float rounds it, and leaves the integer in the low bits.
const ROUNDER: f64 = (1_u64 << 52) as f64;

/// The digits of a number below 10⁴. Each step halves all groups of digits, dividing by a multiplication.
#[inline(always)]
fn to_digits(number: u32) -> u32 {
    let hundreds = (number * 10_486) >> 20;
    let pairs = hundreds | (number - hundreds * 100) << 16;
    let tens = (pairs * 103) >> 10 & 0x000f_000f;
    tens | (pairs - tens * 10) << 8
}

/// Prints numbers that have at most so many places.
#[derive(Clone, Copy)]
pub(crate) struct WordPrinter {
    places: u32,
    scale: f64,
    plain: PlainSizes,
    /// The bytes of the places, among a number's eight digits.
    fraction: u64,
    /// What turns the digits into characters, with the mark between them.
    characters: u64,
    /// A bit in the digit of the units, and one in the last digit that is printed even if it is zero.
    units: u64,
    last_kept: u64,
}

/// The characters of some floats' magnitudes.
pub(crate) struct Printed {
    pub(crate) words: [u64; BATCH],
    /// Zero for a float with too many digits.
    pub(crate) lengths: [u32; BATCH],
    /// Memory to work in. Clearing it anew for each batch would take a good part of the time.
    work: [[u32; BATCH]; 4],
}

impl Printed {
    pub(crate) const EMPTY: Self = Self { words: [0; BATCH], lengths: [0; BATCH], work: [[0; BATCH]; 4] };
}

impl WordPrinter {
    pub(crate) fn new(mark: u8, fewest_places: usize, most_places: usize, plain: PlainSizes) -> Option<Self> {
        let places = Some(most_places.max(fewest_places)).filter(|&places| places <= MAX_PLACES)?;
        let units = 1_u64 << (8 * (7 - places));
        Some(Self {
            places: places as u32,
            scale: POWERS[places],
            plain,
            fraction: (units << 8).wrapping_neg(),
            characters: ZEROS ^ (units * u64::from(mark ^ b'0')),
            units,
            last_kept: units << (8 * fewest_places),
        })
    }

    /// Prints up to [`BATCH`] values.
    pub(crate) fn print(self, values: &[f64], out: &mut Printed) {
        print_all(self, values, out);
    }

    #[inline(always)]
    pub(crate) fn can_print(self, value: f64) -> bool {
        let scaled = value.abs() * self.scale + ROUNDER - ROUNDER;
        (scaled < PRINT_LIMIT) & (scaled / self.scale == value.abs()) & self.plain.contain(value)
    }

    /// How many of eight digits, given in halves, are left out before the number, and the number's length.
    #[inline(always)]
    fn extent(self, upper: u32, lower: u32) -> (u32, u32) {
        let zero_bytes = |word: u32, masks: [u32; 3]| masks.map(|mask| u32::from(word & mask == 0)).iter().sum::<u32>();
        let (front, back) = (upper | self.units as u32, lower | (self.units >> 32) as u32);
        let leading =
            4 * u32::from(front == 0) + zero_bytes(if front == 0 { back } else { front }, [0xff, 0xffff, 0xff_ffff]);
        let (front, back) = (upper | self.last_kept as u32, lower | (self.last_kept >> 32) as u32);
        let trailing =
            4 * u32::from(back == 0) + zero_bytes(if back == 0 { front } else { back }, [!0xff, !0xffff, !0xff_ffff]);
        (leading, 9 - leading - trailing - u32::from(trailing == self.places))
    }
}

/// Like reading, it goes in short loops. The one in the middle has twice the lanes.
#[multiversion(targets("x86_64+avx2"))]
fn print_all(printer: WordPrinter, values: &[f64], out: &mut Printed) {
    let count = values.len().min(BATCH);
    let [numbers, uppers, lowers, leading] = &mut out.work;
    for (number, &value) in numbers.iter_mut().zip(values) {
        let scaled = if printer.can_print(value) { value.abs() * printer.scale } else { PRINT_LIMIT };
        *number = (scaled + ROUNDER).to_bits() as u32;
    }
    for cell in 0..count {
        let number = numbers[cell] & 0xff_ffff;
        let (upper, lower) = (to_digits(number / 10_000), to_digits(number % 10_000));
        let (skipped, length) = printer.extent(upper, lower);
        (uppers[cell], lowers[cell], leading[cell]) = (upper, lower, skipped);
        out.lengths[cell] = if number < PRINT_LIMIT as u32 { length } else { 0 };
    }
    for cell in 0..count {
        let digits = u64::from(uppers[cell]) | u64::from(lowers[cell]) << 32;
        // The first digit is zero, so the whole part can move into its byte to make room for the mark.
        let text = (digits & printer.fraction | (digits & !printer.fraction) >> 8) | printer.characters;
        out.words[cell] = text.wrapping_shr(leading[cell].wrapping_sub(1).wrapping_mul(8));
    }
}
