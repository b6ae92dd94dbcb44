//! The fastest path, for numbers whose digits and mark fit one 64-bit word. Most readings do.
//!
//! A word holds eight characters, the first in its lowest byte. Both directions work on all of them at once and have
//! no branch that depends on the digits, so the compiler can put the words of several cells side by side in a vector.

use std::ops::Range;

use multiversion::multiversion;

use super::digits::POWERS;

/// The most cells that are read or printed at once.
pub(crate) const BATCH: usize = 64;

const ONES: u64 = u64::MAX / 255;
const ZEROS: u64 = ONES * b'0' as u64;
const SIGN: u64 = 1 << 63;
const FAULTY: u64 = u64::MAX;
/// A word has room for seven digits and a mark.
const PRINT_LIMIT: f64 = 1e7;
const MAX_PLACES: usize = 6;
/// Adding this to a small positive float rounds it, and leaves the integer in the low bits.
const ROUNDER: f64 = (1_u64 << 52) as f64;

/// The value of four digits.
#[inline(always)]
fn from_digits(digits: u32) -> u32 {
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff;
    pairs.wrapping_mul(100 << 16 | 1) >> 16
}

/// The value of eight digits.
#[inline(always)]
pub(super) fn eight_digits(digits: u64) -> u32 {
    from_digits(digits as u32).wrapping_mul(10_000).wrapping_add(from_digits((digits >> 32) as u32))
}

/// The digits of a number below 10⁴. Each step halves all groups of digits, dividing by a multiplication.
#[inline(always)]
fn to_digits(number: u32) -> u32 {
    let hundreds = (number * 10_486) >> 20;
    let pairs = hundreds | (number - hundreds * 100) << 16;
    let tens = (pairs * 103) >> 10 & 0x000f_000f;
    tens | (pairs - tens * 10) << 8
}

/// The magnitudes, apart from zero, that a style writes without an exponent.
#[derive(Clone, Copy)]
pub(super) struct PlainSizes {
    pub(super) least: f64,
    pub(super) limit: f64,
}

impl PlainSizes {
    #[inline(always)]
    pub(super) fn contain(self, value: f64) -> bool {
        (value == 0.0) | (value.abs() >= self.least) & (value.abs() < self.limit)
    }
}

/// What a style expects of a number.
#[derive(Clone, Copy)]
struct Habits {
    /// In every byte, what is left of the mark when the bits of a zero are taken out.
    marks: u64,
    /// The lowest bit of the mark's byte, in a number with the fewest places.
    usual_mark: u64,
    /// The bytes in which a mark leaves more places.
    earlier_marks: u64,
    plain: PlainSizes,
}

/// Reads numbers that have no needless leading zero, and have the fewest places or else end in a digit other than zero.
pub(crate) struct WordReader {
    habits: Habits,
    /// The last eight bytes of each cell of a batch.
    words: [u64; BATCH],
    /// Each cell's first byte, and above that its length.
    heads: [u64; BATCH],
    mark_bits: [u64; BATCH],
    values: [f64; BATCH],
}

impl WordReader {
    pub(super) fn new(mark: u8, fewest_places: usize, plain: PlainSizes) -> Option<Self> {
        let usual_mark = (fewest_places <= MAX_PLACES).then(|| 1_u64 << (8 * (7 - fewest_places)))?;
        let habits = Habits {
            marks: ONES * u64::from(mark ^ b'0'),
            usual_mark: if fewest_places == 0 { 0 } else { usual_mark },
            earlier_marks: usual_mark - 1,
            plain,
        };
        Some(Self { habits, words: [0; BATCH], heads: [0; BATCH], mark_bits: [0; BATCH], values: [0.0; BATCH] })
    }

    /// The values of up to [`BATCH`] `cells`, whose places in `text` are given by `place_of`. A cell that is not for this
    /// path gives NaN, or ends the list.
    #[inline(always)]
    pub(crate) fn read<Cell: Copy>(
        &mut self,
        text: &[u8],
        cells: &[Cell],
        place_of: impl Fn(Cell) -> Option<Range<usize>>,
    ) -> &[f64] {
        // Nothing here waits for the text, which is seldom in the nearest cache.
        let word_of = |cell: Cell| {
            let place = place_of(cell).filter(|place| (1..=9).contains(&place.len()))?;
            let word = u64::from_le_bytes(*text.get(place.end.wrapping_sub(8)..place.end)?.first_chunk()?);
            Some((word, (place.len() as u64) << 8 | u64::from(*text.get(place.start)?)))
        };
        // A column of words such as `NA` would otherwise be tried a batch at a time from every row.
        if !cells
            .first()
            .and_then(|&first| word_of(first))
            .is_some_and(|(word, _)| word.to_le_bytes()[7].is_ascii_digit())
        {
            return &[];
        }
        let mut count = 0;
        while count < cells.len().min(BATCH)
            && let Some(cell) = word_of(cells[count])
        {
            (self.words[count], self.heads[count]) = cell;
            count += 1;
        }
        read_all(self, count);
        &self.values[..count]
    }
}

#[inline(always)]
fn mask(is_set: bool) -> u64 {
    u64::from(is_set).wrapping_neg()
}

#[inline(always)]
fn sign_mask(head: u64) -> u64 {
    mask(head & 0xff == u64::from(b'-'))
}

impl Habits {
    /// The digits of a word without its mark, and the bit of the mark. That is [`FAULTY`] for any other spelling.
    #[inline(always)]
    fn unmark(self, word: u64, head: u64) -> (u64, u64) {
        let whole_byte = |lowest_bit: u64| (lowest_bit << 8).wrapping_sub(lowest_bit);
        let unused = 8_u64.wrapping_sub(head >> 8).wrapping_sub(sign_mask(head));
        let first = 1_u64 << (8 * (unused & 7));
        let bytes = (word ^ ZEROS) & first.wrapping_neg();
        // The lowest bit of each byte that is no digit. Without any, all the masks below are empty.
        let other = (bytes.wrapping_add(ONES * 0x76) | bytes) >> 7 & ONES;
        let before = other.wrapping_add(mask(other != 0));
        let cleared = bytes ^ (whole_byte(other) & self.marks);
        let misplaced = cleared & whole_byte(other) | other & (before | first | 1 << 56) | unused >> 3;
        let leading_zero = mask(bytes & whole_byte(first) == 0) & (first << 8 ^ other);
        let lacks_places = mask(other & self.earlier_marks == 0) | mask(bytes >> 56 == 0);
        let faults = misplaced | leading_zero | lacks_places & (other ^ self.usual_mark);
        (cleared & !before | (cleared & before) << 8, other | mask(faults != 0))
    }
}

/// One long loop would wait on its own results, so there are three short ones.
#[multiversion(targets("x86_64+avx2"))]
fn read_all(reader: &mut WordReader, count: usize) {
    let count = count.min(BATCH);
    // A copy cannot be changed by the stores, so it stays in registers.
    let habits = reader.habits;
    for cell in 0..count {
        (reader.words[cell], reader.mark_bits[cell]) = habits.unmark(reader.words[cell], reader.heads[cell]);
    }
    for cell in 0..count {
        reader.values[cell] = f64::from(eight_digits(reader.words[cell]) as i32);
    }
    for cell in 0..count {
        let mark = reader.mark_bits[cell];
        // Each mask has the bytes in which a mark sets one bit of the number of places.
        let factor = |mask: u64, power: f64| if mark & mask == 0 { 1.0 } else { power };
        let scale = factor(0x0001_0001_0001_0001, 1e1) * factor(0x0101_0000_0101, 1e2) * factor(0x0101_0101, 1e4);
        let size = reader.values[cell] / scale;
        let value = f64::from_bits(size.to_bits() | sign_mask(reader.heads[cell]) & SIGN);
        reader.values[cell] = if (mark != FAULTY) & habits.plain.contain(size) { value } else { f64::NAN };
    }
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
    pub(super) fn new(mark: u8, fewest_places: usize, most_places: usize, plain: PlainSizes) -> Option<Self> {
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

#[cfg(test)]
mod tests {
    use super::*;

    const ANY_SIZE: PlainSizes = PlainSizes { least: 0.0, limit: f64::INFINITY };

    /// The cell stands many times over, so that both the vectors and the loop after them meet it.
    fn read(cell: &str, fewest_places: usize) -> Option<f64> {
        let text = format!("9999999,{cell}");
        let mut reader = WordReader::new(b'.', fewest_places, ANY_SIZE)?;
        let values = reader.read(text.as_bytes(), &[(); 19], |()| Some(8..text.len()));
        assert!(values.iter().all(|value| value.to_bits() == values[0].to_bits()));
        values.first().copied().filter(|value| !value.is_nan())
    }

    #[test]
    fn words_agree_with_the_standard_library() {
        let numbers: Vec<u32> = (0..10_000_000).step_by(997).chain(0..1200).chain([9_999_999, 1_000_000]).collect();
        let mut printed = Printed::EMPTY;
        for (fewest, most) in [(0, 0), (0, 3), (2, 2), (1, 6)] {
            for numbers in numbers.chunks(BATCH - 1) {
                let values: Vec<f64> = numbers.iter().map(|&number| f64::from(number) / POWERS[most]).collect();
                WordPrinter::new(b'.', fewest, most, ANY_SIZE).unwrap().print(&values, &mut printed);
                for ((&value, word), length) in values.iter().zip(printed.words).zip(printed.lengths) {
                    let shortest = value.to_string().split_once('.').map_or(0, |(_, places)| places.len());
                    let expected = format!("{value:.*}", shortest.max(fewest));
                    assert_eq!(&word.to_le_bytes()[..length as usize], expected.as_bytes());
                    assert_eq!(read(&expected, fewest), Some(value));
                    assert_eq!(read(&format!("-{expected}"), fewest).map(f64::to_bits), Some((-value).to_bits()));
                }
            }
        }
    }

    #[test]
    fn other_spellings_and_values_are_left_to_slower_paths() {
        let spellings =
            ["", "-", "01", "1.", ".5", "1.2.3", "1,5", "1.50", "00.5", "1e5", "--1", "+1", "1 ", "1\u{b0}5"];
        for cell in spellings.into_iter().chain(["1:5", "1/5", "1-5", "123456789"]) {
            assert_eq!(read(cell, 0), None, "{cell}");
        }
        assert_eq!([read("1", 2), read("1.5", 2), read("1.500", 2), read("1.505", 2)], [None, None, None, Some(1.505)]);

        let mut printed = Printed::EMPTY;
        let values = [0.125, 1e5, 16_777_215.0, f64::NAN, f64::INFINITY, 1e300, 0.01, 0.5];
        WordPrinter::new(b'.', 0, 2, PlainSizes { least: 0.1, ..ANY_SIZE }).unwrap().print(&values, &mut printed);
        assert_eq!(printed.lengths[..values.len()], [0, 0, 0, 0, 0, 0, 0, 3]);
    }
}
