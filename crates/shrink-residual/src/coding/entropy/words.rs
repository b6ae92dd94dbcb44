//! The one stream of 16-bit words from which the rANS states of all lanes are refilled.
//!
//! Lanes take words in lane order, as they need them, so the stream carries no lengths or offsets for them (Giesen,
//! "Interleaved entropy coders", 2014). Between symbols, a state lies from 2¹⁶ to 2³² − 1.

use crate::Result;
use crate::coding::lanes::Transposed;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::simd::{Vector, WIDTH};

/// The least state, in which every lane's encoder starts and its decoder ends.
const LEAST_STATE: i32 = 1 << 16;

/// A step refills at most 32 lanes three times, so it takes under 256 bytes. A vector reads 16 from where it is.
const WINDOW_BYTES: usize = 256 + 2 * WIDTH;

/// Reads zeros past the end, which a decoder notices when it is done.
pub(in crate::coding) struct Words<'a> {
    bytes: &'a [u8],
    /// The bytes from `tail_start` on, and a window of zeros.
    tail: [u8; 2 * WINDOW_BYTES],
    tail_start: usize,
}

impl<'a> Words<'a> {
    pub(in crate::coding) fn new(bytes: &'a [u8]) -> Self {
        let tail_start = bytes.len().saturating_sub(WINDOW_BYTES);
        let mut tail = [0; 2 * WINDOW_BYTES];
        tail[..bytes.len() - tail_start].copy_from_slice(&bytes[tail_start..]);
        Self { bytes, tail, tail_start }
    }

    /// Reads the high half of every state and then the low half, and returns the position after them.
    #[inline(always)]
    pub(in crate::coding) fn start<V: Vector>(&self, states: &mut [V]) -> usize {
        let mut window = self.window(0);
        for _ in 0..2 {
            for state in &mut *states {
                *state = window.pull(*state, V::splat(-1));
            }
        }
        window.used()
    }

    /// Checks that all words were taken, and that the states are those which the encoder began with.
    #[inline(always)]
    pub(in crate::coding) fn finish<V: Vector>(&self, position: usize, states: &[V]) -> Result<()> {
        let is_home = states.iter().all(|state| state.row() == [LEAST_STATE; WIDTH]);
        ensure(is_home && position == self.bytes.len(), "the rANS stream does not end where it began")
    }

    /// The words for one step. Checking the bounds once here takes the checks out of the refills.
    #[inline(always)]
    pub(in crate::coding) fn window(&self, position: usize) -> Window<'_> {
        let bytes = match position.checked_sub(self.tail_start) {
            None => &self.bytes[position..],
            Some(offset) => &self.tail[offset.min(WINDOW_BYTES)..],
        };
        Window { bytes: bytes.first_chunk().expect("the tail is at least a window long"), used: 0 }
    }
}

pub(in crate::coding) struct Window<'a> {
    bytes: &'a [u8; WINDOW_BYTES],
    used: usize,
}

impl Window<'_> {
    #[inline(always)]
    fn pull<V: Vector>(&mut self, states: V, mask: V) -> V {
        debug_assert!(self.used < 256);
        let words = self.bytes[self.used % 256..].first_chunk().expect("a window has 16 bytes after any offset");
        let (states, taken) = states.pull_words(mask, words);
        self.used += 2 * taken;
        states
    }

    /// Shifts a word into each state that has fallen under [`LEAST_STATE`].
    #[inline(always)]
    pub(in crate::coding) fn refill<V: Vector>(&mut self, states: V) -> V {
        self.pull(states, states.shr_by(16).equals(V::splat(0)))
    }

    /// Takes up to 16 bits off the low end of each state, and refills it.
    #[inline(always)]
    pub(in crate::coding) fn take_bits<V: Vector>(&mut self, states: &mut V, counts: V) -> V {
        let bits = states.low_bits(counts);
        *states = self.refill(states.shr(counts));
        bits
    }

    /// The bytes taken.
    #[inline(always)]
    pub(in crate::coding) fn used(&self) -> usize {
        self.used
    }
}

/// The encoder's end. It goes through the steps backwards, and writes words from `start` down.
pub(in crate::coding) struct Sink<'a> {
    bytes: &'a mut [u8],
    start: usize,
}

impl<'a> Sink<'a> {
    /// Three words for each value, two for each lane, and the 16 bytes that a vector writes.
    pub(in crate::coding) fn room(values: &Transposed) -> Buffer<u8> {
        Buffer::new(6 * values.values().len() + 4 * values.lanes() + 2 * WIDTH)
    }

    /// Also gives the first states.
    #[inline(always)]
    pub(in crate::coding) fn start<V: Vector, const GROUPS: usize>(room: &'a mut [u8]) -> (Self, [V; GROUPS]) {
        (Self { start: room.len(), bytes: room }, [V::splat(LEAST_STATE); GROUPS])
    }

    /// Moves the low word out of each state in `mask`.
    #[inline(always)]
    pub(in crate::coding) fn spill<V: Vector>(&mut self, states: V, mask: V) -> V {
        let room = self.bytes[..self.start].last_chunk_mut().expect("the room is sized for the worst case");
        self.start -= 2 * states.push_words(mask, room);
        states.shr(mask.and(V::splat(16)))
    }

    /// Shifts the low `counts` of `bits`, 16 at most, into each state.
    #[inline(always)]
    pub(in crate::coding) fn put_bits<V: Vector>(&mut self, states: V, bits: V, counts: V) -> V {
        let is_full = states.shr(V::splat(32).sub(counts)).exceeds(V::splat(0));
        self.spill(states, is_full).shl(counts).or(bits.low_bits(counts))
    }

    /// Writes the states, and returns where in the room the words start.
    #[inline(always)]
    pub(in crate::coding) fn finish<V: Vector, const GROUPS: usize>(mut self, mut states: [V; GROUPS]) -> usize {
        for _ in 0..2 {
            for state in states.iter_mut().rev() {
                *state = self.spill(*state, V::splat(-1));
            }
        }
        self.start
    }
}
