//! A range coder in the form of asymmetric numeral systems (rANS; Duda, 2013), for probabilities that keep changing.
//!
//! An event is a stretch of 2¹⁶ slots. The decoder reads events in the reverse of the order in which they were
//! written, so the encoder first collects them all.

use super::model::{DigitCoder, Starts};
use crate::support::error::ensure;
use crate::{Error, Result};

const SLOT_BITS: u32 = u16::BITS;
/// Between events the state is from this up to 2³² times this. The encoder starts here, and the decoder ends here.
const LEAST_STATE: u64 = 1 << 31;

#[derive(Clone, Copy)]
struct Event {
    start: u16,
    /// Never zero.
    slots: u16,
}

impl Event {
    #[inline(always)]
    fn of_digit(starts: &Starts, digit: usize) -> Self {
        // The last digit ends at 2¹⁶, which wraps to the first one's start.
        Self { start: starts[digit], slots: starts[(digit + 1) % starts.len()].wrapping_sub(starts[digit]) }
    }

    /// The value `piece` of 1 to 16 bits, all of which are equally likely.
    #[inline(always)]
    fn of_bits(piece: u16, bits: u32) -> Self {
        Self { start: piece << (SLOT_BITS - bits), slots: 1 << (SLOT_BITS - bits) }
    }
}

/// Cuts `count` bits into pieces that fit an event, as the lowest bit and the length of each.
#[inline(always)]
fn pieces(count: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count.div_ceil(SLOT_BITS)).map(move |piece| (piece * SLOT_BITS, SLOT_BITS.min(count - piece * SLOT_BITS)))
}

#[derive(Default)]
pub(crate) struct Encoder {
    events: Vec<Event>,
}

impl Encoder {
    /// Stores the low `count` bits of `value` as they are.
    #[inline(always)]
    pub(crate) fn bits(&mut self, value: u64, count: u32) {
        for (lowest, bits) in pieces(count) {
            self.events.push(Event::of_bits((value >> lowest) as u16, bits));
        }
    }

    pub(crate) fn finish(self, out: &mut Vec<u8>) {
        let mut state = LEAST_STATE;
        let mut words = Vec::new();
        for event in self.events.iter().rev() {
            let slots = u64::from(event.slots);
            if state >= (LEAST_STATE >> SLOT_BITS << u32::BITS) * slots {
                words.push(state as u32);
                state >>= u32::BITS;
            }
            state = ((state / slots) << SLOT_BITS) + state % slots + u64::from(event.start);
        }
        out.extend(state.to_le_bytes());
        out.extend(words.iter().rev().flat_map(|word| word.to_le_bytes()));
    }
}

impl DigitCoder for Encoder {
    #[inline(always)]
    fn code(&mut self, starts: &Starts, digit: usize) -> usize {
        self.events.push(Event::of_digit(starts, digit));
        digit
    }
}

/// Damage shows at the end, in [`Decoder::finish`].
pub(crate) struct Decoder<'a> {
    state: u64,
    words: &'a [[u8; 4]],
    words_read: usize,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Result<Self> {
        let (state, rest) = bytes.split_first_chunk().ok_or(Error::Damaged("a sorted block has no state"))?;
        let (words, odd_bytes) = rest.as_chunks();
        ensure(odd_bytes.is_empty(), "a sorted block ends inside a word")?;
        Ok(Self { state: u64::from_le_bytes(*state), words, words_read: 0 })
    }

    #[inline(always)]
    fn slot(&self) -> u16 {
        self.state as u16
    }

    /// `event` holds the present slot.
    #[inline(always)]
    fn pass(&mut self, event: Event) {
        self.state = (self.state >> SLOT_BITS) * u64::from(event.slots) + u64::from(self.slot() - event.start);
        if self.state < LEAST_STATE {
            let word = self.words.get(self.words_read).map_or(0, |&word| u32::from_le_bytes(word));
            self.state = self.state << u32::BITS | u64::from(word);
            self.words_read += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn bits(&mut self, count: u32) -> u64 {
        let mut value = 0;
        for (lowest, bits) in pieces(count) {
            let piece = self.slot() >> (SLOT_BITS - bits);
            self.pass(Event::of_bits(piece, bits));
            value |= u64::from(piece) << lowest;
        }
        value
    }

    pub(crate) fn finish(self) -> Result<()> {
        ensure(self.state == LEAST_STATE && self.words_read == self.words.len(), "a sorted block does not end rightly")
    }
}

impl DigitCoder for Decoder<'_> {
    #[inline(always)]
    fn code(&mut self, starts: &Starts, _: usize) -> usize {
        let slot = self.slot();
        let started = starts.iter().fold(0u16, |count, &start| count.wrapping_add(u16::from(start <= slot)));
        let digit = usize::from(started - 1);
        self.pass(Event::of_digit(starts, digit));
        digit
    }
}
