//! A binary arithmetic coder for models that bring their own chances, as in `best` and `paper`.
//!
//! It keeps both ends of a 32-bit interval and never carries, in the manner of the PAQ compressors. A chance is that
//! of a one, in 65536ths.

pub(crate) const EVEN: u16 = 1 << 15;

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
