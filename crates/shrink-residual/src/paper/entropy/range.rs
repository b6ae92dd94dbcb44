//! A binary range coder without carries. A chance is that of a one, in 65,536ths.

/// The codes that are still possible, both ends included.
struct Interval {
    low: u32,
    high: u32,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, high: u32::MAX };

    /// The last code that means a one.
    fn split(&self, chance: u16) -> u32 {
        self.low + ((u64::from(self.high - self.low) * u64::from(chance)) >> 16) as u32
    }

    /// Keeps the part for `bit`, and hands over each leading byte that can no longer change.
    fn narrow(&mut self, bit: bool, split: u32, mut settle: impl FnMut(u8)) {
        (self.low, self.high) = if bit { (self.low, split) } else { (split + 1, self.high) };
        while (self.low ^ self.high) >> 24 == 0 {
            settle((self.low >> 24) as u8);
            (self.low, self.high) = (self.low << 8, self.high << 8 | 0xff);
        }
    }
}

pub(super) struct Encoder {
    interval: Interval,
    bytes: Vec<u8>,
}

impl Encoder {
    pub(super) fn new() -> Self {
        Self { interval: Interval::WHOLE, bytes: Vec::new() }
    }

    /// Returns `bit`, as [`Decoder::get`] will.
    pub(super) fn put(&mut self, bit: bool, chance: u16) -> bool {
        self.interval.narrow(bit, self.interval.split(chance), |byte| self.bytes.push(byte));
        bit
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        // The ends differ in their first byte, so this one and the decoder's zeros lie between them.
        self.bytes.push((self.interval.high >> 24) as u8);
        self.bytes
    }
}

pub(super) struct Decoder<'a> {
    interval: Interval,
    code: u32,
    bytes: std::slice::Iter<'a, u8>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        let mut bytes = bytes.iter();
        let code = (0..4).fold(0, |code, _| shift_in(code, bytes.next()));
        Self { interval: Interval::WHOLE, code, bytes }
    }

    pub(super) fn get(&mut self, chance: u16) -> bool {
        let split = self.interval.split(chance);
        let bit = self.code <= split;
        self.interval.narrow(bit, split, |_| self.code = shift_in(self.code, self.bytes.next()));
        bit
    }
}

fn shift_in(code: u32, byte: Option<&u8>) -> u32 {
    code << 8 | byte.map_or(0, |&byte| byte.into())
}
