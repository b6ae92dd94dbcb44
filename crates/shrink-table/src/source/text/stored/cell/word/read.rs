//! Cells to values, a batch at a time.

use std::ops::Range;

use multiversion::multiversion;

use super::{BATCH, MAX_PLACES, ONES, PlainSizes, ZEROS};

const SIGN: u64 = 1 << 63;
const FAULTY: u64 = u64::MAX;

/// The value of four digits.
#[inline(always)]
fn from_digits(digits: u32) -> u32 {
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff;
    pairs.wrapping_mul(100 << 16 | 1) >> 16
}

/// The value of eight digits.
#[inline(always)]
pub(crate) fn eight_digits(digits: u64) -> u32 {
    from_digits(digits as u32).wrapping_mul(10_000).wrapping_add(from_digits((digits >> 32) as u32))
}

/// What a style expects of a number.
#[derive(Clone, Copy)]
struct Expected {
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
    expected: Expected,
    /// The last eight bytes of each cell of a batch.
    words: [u64; BATCH],
    /// Each cell's first byte, and above that its length.
    heads: [u64; BATCH],
    mark_bits: [u64; BATCH],
    values: [f64; BATCH],
}

impl WordReader {
    pub(crate) fn new(mark: u8, fewest_places: usize, plain: PlainSizes) -> Option<Self> {
        let usual_mark = (fewest_places <= MAX_PLACES).then(|| 1_u64 << (8 * (7 - fewest_places)))?;
        let expected = Expected {
            marks: ONES * u64::from(mark ^ b'0'),
            usual_mark: if fewest_places == 0 { 0 } else { usual_mark },
            earlier_marks: usual_mark - 1,
            plain,
        };
        Some(Self { expected, words: [0; BATCH], heads: [0; BATCH], mark_bits: [0; BATCH], values: [0.0; BATCH] })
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

impl Expected {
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
    let expected = reader.expected;
    for cell in 0..count {
        (reader.words[cell], reader.mark_bits[cell]) = expected.unmark(reader.words[cell], reader.heads[cell]);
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
        reader.values[cell] = if (mark != FAULTY) & expected.plain.contain(size) { value } else { f64::NAN };
    }
}
