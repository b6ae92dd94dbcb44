//! Adaptive integers, for format 1's streams and `paper`'s dictionaries: a bit length in unary, outward from an
//! expected one, then a sign and the other bits.

use super::adaptive::{Coder, Decoder, EVEN, Encoder};
use crate::support::number::bit_length;

/// Each unary decision up to this far from the expected length has a chance of its own.
const STEPS: usize = 8;
// Where each kind of decision starts among a context's chances.
const LONGER: usize = 0;
const STILL_SHORTER: usize = STEPS;
const SHORTER: usize = 2 * STEPS;
const SIGN: usize = SHORTER + 1;
const SECOND_BIT: usize = SIGN + 1;
const CHANCES: usize = SECOND_BIT + STEPS;

/// The chance of a one in 65536ths, which moves less the more it has seen.
#[derive(Clone, Copy)]
struct Chance {
    of_one: u16,
    seen: u8,
}

impl Chance {
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        let bit = coder.code(self.of_one, bit);
        let shift = (self.seen + 2).ilog2();
        let target = if bit { 0xffc0 } else { 0x40 };
        self.of_one = (i32::from(self.of_one) + ((target - i32::from(self.of_one)) >> shift)) as u16;
        self.seen += u8::from(self.seen < 62);
        bit
    }
}

/// A set of chances for each context.
pub(crate) struct IntegerModel(Vec<[Chance; CHANCES]>);

impl IntegerModel {
    pub(crate) fn new(contexts: usize) -> Self {
        Self(vec![[Chance { of_one: EVEN, seen: 0 }; CHANCES]; contexts])
    }

    /// For a value that is expected to be zero.
    pub(crate) fn decode(&mut self, decoder: &mut Decoder, context: usize) -> i64 {
        self.code(decoder, context, 0, 0)
    }

    /// For a value whose bit length is near `length`, which is also the context.
    pub(crate) fn encode_near(&mut self, encoder: &mut Encoder, length: usize, value: i64) {
        self.code(encoder, length, length, value);
    }

    pub(crate) fn decode_near(&mut self, decoder: &mut Decoder, length: usize) -> i64 {
        self.code(decoder, length, length, 0)
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, context: usize, expected: usize, value: i64) -> i64 {
        let chances = &mut self.0[context];
        let size = value.unsigned_abs();
        let actual = bit_length(size) as usize;
        let step = |length: usize| length.abs_diff(expected).min(STEPS - 1);
        let mut length = expected;
        if expected > 0 && chances[SHORTER].code(coder, actual < expected) {
            length -= 1;
            while length > 0 && chances[STILL_SHORTER + step(length)].code(coder, actual < length) {
                length -= 1;
            }
        } else {
            while length < 64 && chances[LONGER + step(length)].code(coder, actual > length) {
                length += 1;
            }
        }
        if length == 0 {
            return 0;
        }
        let is_negative = chances[SIGN].code(coder, value < 0);
        let second_bit = &mut chances[SECOND_BIT + (length + 3).saturating_sub(expected).min(STEPS - 1)];
        let mut coded = 1i64;
        for place in (0..length - 1).rev() {
            let bit = size >> place & 1 == 1;
            let bit = if coded == 1 { second_bit.code(coder, bit) } else { coder.code(EVEN, bit) };
            coded = coded << 1 | i64::from(bit);
        }
        if is_negative { coded.wrapping_neg() } else { coded }
    }
}
