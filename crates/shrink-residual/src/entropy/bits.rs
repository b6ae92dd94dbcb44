//! Bits that no model would shrink, lowest first.

#[derive(Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    pending_count: u32,
}

impl BitWriter {
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), ..Self::default() }
    }

    /// The low `count` bits, 64 at most.
    #[inline(always)]
    pub(crate) fn put(&mut self, bits: u64, count: u32) {
        let bits = low_bits(bits, count);
        self.pending |= bits << self.pending_count;
        self.pending_count += count;
        if self.pending_count >= 64 {
            self.bytes.extend_from_slice(&self.pending.to_le_bytes());
            self.pending_count -= 64;
            self.pending = bits.unbounded_shr(count - self.pending_count);
        }
    }

    /// One of `0..=most`. Some values take a bit less where their number is no power of two.
    #[inline(always)]
    pub(crate) fn put_up_to(&mut self, value: u64, most: u64) {
        let (count, half) = halve(most);
        // Values from `half` up share their low bits with those up to `most - half`, and only these need the top bit.
        let is_ambiguous = most > 0 && value & (half - 1) <= most - half;
        self.put(value, count + u32::from(is_ambiguous));
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bytes.extend_from_slice(&self.pending.to_le_bytes()[..self.pending_count.div_ceil(8) as usize]);
        self.bytes
    }
}

/// Reads zeros past the end.
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    #[inline(always)]
    fn peek(&self) -> u64 {
        let start = self.position / 8;
        let window = match self.bytes.get(start..start + 16).and_then(<[u8]>::first_chunk) {
            Some(window) => *window,
            None => padded_window(self.bytes, start),
        };
        (u128::from_le_bytes(window) >> (self.position % 8)) as u64
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, count: u32) -> u64 {
        let bits = low_bits(self.peek(), count);
        self.position += count as usize;
        bits
    }

    #[inline(always)]
    pub(crate) fn take_up_to(&mut self, most: u64) -> u64 {
        let (bits, (count, half)) = (self.peek(), halve(most));
        let low = bits & (half - 1);
        let is_ambiguous = (most > 0) & (low <= most.wrapping_sub(half));
        self.position += count as usize + usize::from(is_ambiguous);
        low | bits & half & u64::from(is_ambiguous).wrapping_neg()
    }
}

/// Sixteen bytes from `start`, with zeros past the end.
#[cold]
#[inline(never)]
pub(super) fn padded_window(bytes: &[u8], start: usize) -> [u8; 16] {
    std::array::from_fn(|offset| bytes.get(start + offset).copied().unwrap_or(0))
}

/// The place and the value of the top bit.
#[inline(always)]
fn halve(most: u64) -> (u32, u64) {
    let place = (most | 1).ilog2();
    (place, 1 << place)
}

#[inline(always)]
fn low_bits(bits: u64, count: u32) -> u64 {
    bits & !u64::MAX.unbounded_shl(count)
}
