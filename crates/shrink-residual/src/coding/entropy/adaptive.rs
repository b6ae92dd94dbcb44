//! A binary arithmetic coder that learns as it goes, and a model of signed integers on top of it.

use crate::support::number::bit_length;

pub(crate) const EVEN: u16 = 1 << 15;

/// The chance of a one in 65536ths, which moves less the more it has seen.
#[derive(Clone, Copy)]
pub(crate) struct Chance {
    of_one: u16,
    seen: u8,
}

impl Chance {
    #[inline(always)]
    fn learn(&mut self, bit: bool) {
        let shift = (self.seen + 2).ilog2();
        let target = if bit { 0xffc0 } else { 0x40 };
        self.of_one = (i32::from(self.of_one) + ((target - i32::from(self.of_one)) >> shift)) as u16;
        self.seen += u8::from(self.seen < 62);
    }
}

#[derive(Clone, Copy)]
struct Interval {
    low: u32,
    high: u32,
}

impl Default for Interval {
    fn default() -> Self {
        Self { low: 0, high: u32::MAX }
    }
}

impl Interval {
    /// The last point that means a one.
    #[inline(always)]
    fn middle(self, of_one: u16) -> u32 {
        self.low + ((u64::from(self.high - self.low) * u64::from(of_one)) >> 16) as u32
    }

    #[inline(always)]
    fn narrow(&mut self, middle: u32, bit: bool) {
        *self = if bit { Self { high: middle, ..*self } } else { Self { low: middle + 1, ..*self } };
    }

    /// The top byte, once it can no longer change.
    #[inline(always)]
    fn shift_out(&mut self) -> Option<u8> {
        let top = (self.low >> 24) as u8;
        ((self.low ^ self.high) >> 24 == 0).then(|| {
            *self = Self { low: self.low << 8, high: self.high << 8 | 0xff };
            top
        })
    }
}

/// Either direction, so that a model is written once. The decoder ignores `bit` and returns the one it reads.
pub(crate) trait Coder {
    fn code(&mut self, of_one: u16, bit: bool) -> bool;

    #[inline(always)]
    fn code_learning(&mut self, chance: &mut Chance, bit: bool) -> bool {
        let bit = self.code(chance.of_one, bit);
        chance.learn(bit);
        bit
    }
}

#[derive(Default)]
pub(crate) struct Encoder {
    interval: Interval,
    bytes: Vec<u8>,
}

impl Encoder {
    pub(crate) fn finish(mut self) -> Vec<u8> {
        // The top bytes differ, so this byte followed by zeros lies inside the interval.
        self.bytes.push((self.interval.high >> 24) as u8);
        self.bytes
    }
}

impl Coder for Encoder {
    #[inline(always)]
    fn code(&mut self, of_one: u16, bit: bool) -> bool {
        self.interval.narrow(self.interval.middle(of_one), bit);
        while let Some(byte) = self.interval.shift_out() {
            self.bytes.push(byte);
        }
        bit
    }
}

/// Reads zeros past the end.
pub(crate) struct Decoder<'a> {
    interval: Interval,
    point: u32,
    bytes: &'a [u8],
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let mut decoder = Self { interval: Interval::default(), point: 0, bytes };
        (0..4).for_each(|_| decoder.shift_in());
        decoder
    }

    #[inline(always)]
    fn shift_in(&mut self) {
        self.point = self.point << 8 | self.bytes.split_off_first().map_or(0, |&byte| u32::from(byte));
    }
}

impl Coder for Decoder<'_> {
    #[inline(always)]
    fn code(&mut self, of_one: u16, _: bool) -> bool {
        let middle = self.interval.middle(of_one);
        let bit = self.point <= middle;
        self.interval.narrow(middle, bit);
        while self.interval.shift_out().is_some() {
            self.shift_in();
        }
        bit
    }
}

/// Codes the bit length of an integer's size in unary, outward from an expected length; then its sign and its bits.
pub(crate) struct IntegerModel(Vec<[Chance; Self::CHANCES]>);

impl IntegerModel {
    const STEPS: usize = 8;
    const SIGN: usize = 2 * Self::STEPS + 1;
    const CHANCES: usize = Self::SIGN + 1 + Self::STEPS;

    pub(crate) fn new(contexts: usize) -> Self {
        Self(vec![[Chance { of_one: EVEN, seen: 0 }; Self::CHANCES]; contexts])
    }

    pub(crate) fn encode(&mut self, encoder: &mut Encoder, context: usize, value: i64) {
        self.code(encoder, context, 0, value);
    }

    pub(crate) fn decode(&mut self, decoder: &mut Decoder, context: usize) -> i64 {
        self.code(decoder, context, 0, 0)
    }

    /// For values whose bit length is near `length`, which is also the context.
    pub(crate) fn encode_near(&mut self, encoder: &mut Encoder, length: usize, value: i64) {
        self.code(encoder, length, length, value);
    }

    pub(crate) fn decode_near(&mut self, decoder: &mut Decoder, length: usize) -> i64 {
        self.code(decoder, length, length, 0)
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, context: usize, expected: usize, value: i64) -> i64 {
        let (chances, size) = (&mut self.0[context], value.unsigned_abs());
        let (actual, mut length) = (bit_length(size) as usize, expected);
        let step = |length: usize| length.abs_diff(expected).min(Self::STEPS - 1);
        if expected > 0 && coder.code_learning(&mut chances[2 * Self::STEPS], actual < expected) {
            length -= 1;
            while length > 0 && coder.code_learning(&mut chances[Self::STEPS + step(length)], actual < length) {
                length -= 1;
            }
        } else {
            while length < 64 && coder.code_learning(&mut chances[step(length)], actual > length) {
                length += 1;
            }
        }
        if length == 0 {
            return 0;
        }
        let is_negative = coder.code_learning(&mut chances[Self::SIGN], value < 0);
        let second_bit = &mut chances[Self::SIGN + 1 + (length + 3).saturating_sub(expected).min(Self::STEPS - 1)];
        let mut coded = 1i64;
        for place in (0..length - 1).rev() {
            let bit = size >> place & 1 == 1;
            let bit = if coded == 1 { coder.code_learning(second_bit, bit) } else { coder.code(EVEN, bit) };
            coded = coded << 1 | i64::from(bit);
        }
        if is_negative { coded.wrapping_neg() } else { coded }
    }
}
