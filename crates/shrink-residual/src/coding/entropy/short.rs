//! An adaptive model of 64-bit residuals, for runs that are too short to pay for tables.
//!
//! A residual is coded as whether it is zero; its bit length, in unary outward from that of the recent ones; its sign;
//! its second bit; and raw bits. Each decision has a chance that learns. The chances are few and start where a Laplace
//! distribution has them, since two dozen values could teach them little.

use super::range::{Decoder, Encoder, MAX_RAW_BITS, RangeCoder};
use crate::Result;
use crate::support::number::bit_length;
use crate::support::wire::Cursor;

/// The recent bit length is kept in this many parts of a bit.
const LENGTH_UNIT: u32 = 64;
/// It moves by one part in this many towards each new length.
const LENGTH_INERTIA: u32 = 8;
/// Expected lengths of 1, 2 and 3 have chances of their own. Longer ones share two sets: one where the recent length
/// was rounded up to them, and one where it was rounded down.
const SCALES: usize = 5;
/// Unary decisions further than this from the expected length share a chance.
const STEPS: usize = 4;

/// A first chance counts as this many decisions seen.
const FIRST_WEIGHT: usize = 12;
/// A chance forgets at this rate once it has seen so many.
const LAST_WEIGHT: usize = 160;

/// The first chances in 256ths, by scale.
const ZERO: [u8; SCALES] = [112, 56, 32, 12, 12];
/// After a zero, and after two.
const ZERO_AGAIN: [u8; 2] = [96, 176];
const SHORTER: [u8; SCALES] = [128, 72, 80, 96, 72];
const STILL_SHORTER: [u8; STEPS] = [120, 128, 128, 144];
const LONGER: [[u8; STEPS]; SCALES] =
    [[72, 72, 96, 144], [120, 88, 88, 144], [136, 96, 88, 144], [136, 96, 88, 144], [160, 112, 88, 144]];
/// By how much the length exceeds the expected one, from −1 or less to 2 or more.
const SECOND_BIT: [u8; STEPS] = [120, 112, 100, 84];

/// The chance of a one, in 65536ths: the mean of what it has seen, until that is `LAST_WEIGHT` decisions.
#[derive(Clone, Copy)]
struct Chance {
    of_one: u16,
    weight: u8,
}

impl Chance {
    fn new(in_256ths: u8) -> Self {
        Self { of_one: u16::from(in_256ths) << 8, weight: FIRST_WEIGHT as u8 }
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl RangeCoder, bit: bool) -> bool {
        /// 32768 / (weight + 1), since a division would take longer than all the rest.
        static RATES: [u16; 256] = {
            let mut rates = [0; 256];
            let mut weight = 0;
            while weight < 256 {
                rates[weight] = (32768 / (weight + 1)) as u16;
                weight += 1;
            }
            rates
        };
        let bit = coder.bit(self.of_one, bit);
        // The targets keep every chance away from 0 and 65536.
        let target = if bit { 0xffe0 } else { 0x20 };
        let pull = ((target - i32::from(self.of_one)) * i32::from(RATES[usize::from(self.weight)])) >> 15;
        self.of_one = (i32::from(self.of_one) + pull) as u16;
        self.weight += u8::from(usize::from(self.weight) < LAST_WEIGHT);
        bit
    }
}

struct Model {
    /// The bit length of recent residuals that were not zero, in `LENGTH_UNIT`s.
    recent_length: u32,
    /// How many of the last residuals were zero, up to 2.
    zeros: usize,
    zero: [[Chance; SCALES]; 3],
    shorter: [Chance; SCALES],
    still_shorter: [Chance; STEPS],
    longer: [[Chance; STEPS]; SCALES],
    /// After a residual that was not zero, and after a zero.
    sign: [Chance; 2],
    second_bit: [Chance; STEPS],
}

impl Model {
    fn new(first_length: u32) -> Self {
        debug_assert!((1..=64).contains(&first_length));
        let again = |zeros: usize| ZERO.map(|first| Chance::new(first.max(ZERO_AGAIN[zeros - 1])));
        Self {
            recent_length: LENGTH_UNIT * first_length,
            zeros: 0,
            zero: [ZERO.map(Chance::new), again(1), again(2)],
            shorter: SHORTER.map(Chance::new),
            still_shorter: STILL_SHORTER.map(Chance::new),
            longer: LONGER.map(|steps| steps.map(Chance::new)),
            sign: [Chance::new(128); 2],
            second_bit: SECOND_BIT.map(Chance::new),
        }
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl RangeCoder, residual: i64) -> i64 {
        let expected = (self.recent_length + LENGTH_UNIT / 2) / LENGTH_UNIT;
        let is_rounded_down = self.recent_length >= expected * LENGTH_UNIT;
        let scale = if expected < 4 { expected as usize - 1 } else { 3 + usize::from(is_rounded_down) };
        if self.zero[self.zeros][scale].code(coder, residual == 0) {
            self.zeros = (self.zeros + 1).min(2);
            return 0;
        }

        let size = residual.unsigned_abs();
        let step = |distance: u32| (distance as usize).min(STEPS - 1);
        let mut length = expected;
        if expected > 1 && self.shorter[scale].code(coder, bit_length(size) < expected) {
            length -= 1;
            while length > 1 && self.still_shorter[step(expected - 1 - length)].code(coder, bit_length(size) < length) {
                length -= 1;
            }
        } else {
            while length < 64 && self.longer[scale][step(length - expected)].code(coder, bit_length(size) > length) {
                length += 1;
            }
        }
        let is_negative = self.sign[self.zeros.min(1)].code(coder, residual < 0);

        let mut coded = 1u64;
        if length > 1 {
            let mut bits_left = length - 2;
            let second_bit = &mut self.second_bit[step((length + 1).saturating_sub(expected))];
            coded = 2 | u64::from(second_bit.code(coder, size >> bits_left & 1 == 1));
            while bits_left > 0 {
                let count = bits_left.min(MAX_RAW_BITS);
                bits_left -= count;
                coded = coded << count | coder.raw(count, size >> bits_left);
            }
        }
        self.zeros = 0;
        self.recent_length = ((LENGTH_INERTIA - 1) * self.recent_length + LENGTH_UNIT * length) / LENGTH_INERTIA;
        if is_negative { (coded as i64).wrapping_neg() } else { coded as i64 }
    }
}

/// `first_length`, from 1 to 64, is the bit length that the first residuals are expected to have.
pub(in crate::coding) fn write(residuals: &[i64], first_length: u32, out: &mut Vec<u8>) {
    let mut model = Model::new(first_length);
    let mut encoder = Encoder::new(out);
    for &residual in residuals {
        model.code(&mut encoder, residual);
    }
    encoder.finish();
}

pub(in crate::coding) fn read(cursor: &mut Cursor, first_length: u32, residuals: &mut [i64]) -> Result<()> {
    let mut model = Model::new(first_length);
    let mut decoder = Decoder::new(cursor.rest());
    for residual in residuals {
        *residual = model.code(&mut decoder, 0);
    }
    cursor.take(decoder.length()).map(drop)
}
