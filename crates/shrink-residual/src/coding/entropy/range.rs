//! A range coder (Martin, 1979) for short streams, where every byte around the coded bits counts.
//!
//! The interval has 64 bits and moves on by 32 at a time, so a branch for that is seldom taken, and many raw bits can
//! be coded at once. The encoder ends on bytes that decode rightly whatever follows them, and the decoder can tell how
//! many those are. So the bytes need no stored length.

use std::hint::select_unpredictable;

/// The most raw bits in one call. The range keeps eight bits even then.
pub(super) const MAX_RAW_BITS: u32 = 24;
const LEAST_RANGE: u64 = 1 << 32;

/// Either direction, so that a model is written once. The decoder ignores what it is given and returns what it reads.
pub(super) trait RangeCoder {
    /// `of_one` is the chance of a one in 65536ths, and not zero.
    fn bit(&mut self, of_one: u16, bit: bool) -> bool;
    /// The low `count` of `bits`, all equally likely.
    fn raw(&mut self, count: u32, bits: u64) -> u64;
}

/// How many bytes end a stream: enough that all numbers which start with them fit in any interval of this size.
fn closing_bytes(range: u64) -> usize {
    (65 - range.ilog2() as usize).div_ceil(8)
}

pub(super) struct Encoder<'a> {
    out: &'a mut Vec<u8>,
    low: u64,
    range: u64,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(out: &'a mut Vec<u8>) -> Self {
        Self { out, low: 0, range: u64::MAX }
    }

    /// Keeps `range` numbers of the interval, from `offset` on.
    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64) {
        self.raise(offset);
        self.range = range;
        if range < LEAST_RANGE {
            self.out.extend_from_slice(&self.low.to_be_bytes()[..4]);
            self.low <<= 32;
            self.range <<= 32;
        }
    }

    #[inline(always)]
    fn raise(&mut self, offset: u64) {
        let carries;
        (self.low, carries) = self.low.overflowing_add(offset);
        if carries {
            // The interval never leaves the one that it started as, so a carry stops inside this stream's bytes.
            for byte in self.out.iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
    }

    pub(super) fn finish(mut self) {
        let count = closing_bytes(self.range);
        self.raise(u64::MAX >> (8 * count));
        self.out.extend_from_slice(&self.low.to_be_bytes()[..count]);
    }
}

impl RangeCoder for Encoder<'_> {
    #[inline(always)]
    fn bit(&mut self, of_one: u16, bit: bool) -> bool {
        let ones = (self.range >> 16) * u64::from(of_one);
        self.narrow(select_unpredictable(bit, 0, ones), select_unpredictable(bit, ones, self.range - ones));
        bit
    }

    #[inline(always)]
    fn raw(&mut self, count: u32, bits: u64) -> u64 {
        debug_assert!(count <= MAX_RAW_BITS);
        let bits = bits & ((1 << count) - 1);
        let share = self.range >> count;
        self.narrow(bits * share, share);
        bits
    }
}

/// Reads zeros past the end.
pub(super) struct Decoder<'a> {
    bytes: &'a [u8],
    /// How far the interval has moved on, in bytes.
    position: usize,
    /// The coded number less the interval's low end.
    point: u64,
    range: u64,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, point: word_at(bytes, 0) << 32 | word_at(bytes, 4), range: u64::MAX }
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64) {
        self.point -= offset;
        self.range = range;
        if range < LEAST_RANGE {
            self.point = self.point << 32 | word_at(self.bytes, self.position + 8);
            self.range <<= 32;
            self.position += 4;
        }
    }

    /// The length of the stream, if it ends here.
    pub(super) fn length(&self) -> usize {
        self.position + closing_bytes(self.range)
    }
}

#[inline(always)]
fn word_at(bytes: &[u8], start: usize) -> u64 {
    let word = match bytes.get(start..).and_then(<[u8]>::first_chunk) {
        Some(word) => *word,
        None => std::array::from_fn(|offset| bytes.get(start + offset).copied().unwrap_or(0)),
    };
    u32::from_be_bytes(word).into()
}

impl RangeCoder for Decoder<'_> {
    #[inline(always)]
    fn bit(&mut self, of_one: u16, _: bool) -> bool {
        let ones = (self.range >> 16) * u64::from(of_one);
        let bit = self.point < ones;
        self.narrow(select_unpredictable(bit, 0, ones), select_unpredictable(bit, ones, self.range - ones));
        bit
    }

    #[inline(always)]
    fn raw(&mut self, count: u32, _: u64) -> u64 {
        debug_assert!(count <= MAX_RAW_BITS);
        let share = self.range >> count;
        let bits = (self.point / share).min((1 << count) - 1);
        self.narrow(bits * share, share);
        bits
    }
}
