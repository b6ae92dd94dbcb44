//! Bits that no model would shrink, lowest first.

use crate::support::buffer::Buffer;

/// What always fits in eight bytes after the start of any bit's byte.
pub(crate) const WINDOW_BITS: u32 = 56;

pub(crate) struct BitWriter<'a> {
    bytes: &'a mut [u8],
    position: usize,
    /// The bits of the byte that `position` is in.
    pending: u64,
}

impl<'a> BitWriter<'a> {
    /// Memory for a writer of so many bits.
    pub(crate) fn room(bits: usize) -> Buffer<u8> {
        Buffer::new(bits / 8 + 8)
    }

    pub(crate) fn new(room: &'a mut [u8]) -> Self {
        Self { bytes: room, position: 0, pending: 0 }
    }

    /// The low `count` bits, 64 at most.
    #[inline(always)]
    pub(crate) fn put(&mut self, mut bits: u64, mut count: u32) {
        if count > WINDOW_BITS {
            self.put_short(bits, 32);
            bits >>= 32;
            count -= 32;
        }
        self.put_short(bits, count);
    }

    #[inline(always)]
    fn put_short(&mut self, bits: u64, count: u32) {
        let start = self.position / 8;
        let used = self.position as u32 % 8;
        self.pending |= low_bits(bits, count) << used;
        self.bytes[start..start + 8].copy_from_slice(&self.pending.to_le_bytes());
        self.pending >>= (used + count) & !7;
        self.position += count as usize;
    }

    pub(crate) fn finish(self) -> &'a [u8] {
        &self.bytes[..self.position.div_ceil(8)]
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

    /// At least [`WINDOW_BITS`] of the next bits, without taking them.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        let start = self.position / 8;
        let window = match self.bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
            Some(window) => *window,
            None => padded_window(self.bytes, start),
        };
        u64::from_le_bytes(window) >> (self.position % 8)
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    /// 64 bits at most.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: u32) -> u64 {
        if count > WINDOW_BITS {
            self.take_short(32) | self.take_short(count - 32) << 32
        } else {
            self.take_short(count)
        }
    }

    #[inline(always)]
    fn take_short(&mut self, count: u32) -> u64 {
        let bits = low_bits(self.peek(), count);
        self.skip(count);
        bits
    }
}

/// Eight bytes from `start`, with zeros past the end.
#[cold]
#[inline(never)]
fn padded_window(bytes: &[u8], start: usize) -> [u8; 8] {
    if start >= bytes.len() {
        return [0; 8];
    }
    std::array::from_fn(|offset| bytes.get(start + offset).copied().unwrap_or(0))
}

#[inline(always)]
fn low_bits(bits: u64, count: u32) -> u64 {
    bits & ((1 << count) - 1)
}
