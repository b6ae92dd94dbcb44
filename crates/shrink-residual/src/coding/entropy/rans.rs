//! rANS with a 32-bit state for each lane and one shared stream of 16-bit words.
//!
//! Each step has three phases, and each ends by refilling the states: tokens, the low 16 raw bits, the other raw bits.

use super::bits::padded_window;
use super::contexts::Contexts;
use super::lanes::Dealt;
use super::token::{self, TOKENS};
use crate::Result;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::simd::{Kernel, Vector, WIDTH};

const LEAST_STATE: i32 = 1 << 16;

pub(super) struct Encoder<'a> {
    pub(super) residuals: &'a Dealt,
    /// For each residual, its index in `codes`.
    pub(super) symbols: &'a Dealt,
    pub(super) codes: &'a [i32],
    pub(super) mantissa_bits: i32,
    pub(super) precision: i32,
}

/// Words are written backwards, from `start` down.
struct Sink<'a> {
    bytes: &'a mut [u8],
    start: usize,
}

impl Sink<'_> {
    /// Moves the low word out of each state in `mask`.
    #[inline(always)]
    fn spill<V: Vector>(&mut self, states: V, mask: V) -> V {
        let room = self.bytes[..self.start].last_chunk_mut().expect("the buffer is sized for the worst case");
        self.start -= 2 * states.push_words(mask, room);
        states.shr(mask.and(V::splat(16)))
    }

    #[inline(always)]
    fn put_raw<V: Vector>(&mut self, states: V, bits: V, counts: V) -> V {
        let is_full = states.shr(V::splat(32).sub(counts)).exceeds(V::splat(0));
        self.spill(states, is_full).shl(counts).or(bits.low_bits(counts))
    }
}

impl Kernel for Encoder<'_> {
    /// The bytes, and where in them the stream starts.
    type Output = (Buffer<u8>, usize);

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Self::Output {
        let mut bytes = Buffer::new(6 * self.residuals.values().len() + 4 * WIDTH * GROUPS + 16);
        let mut sink = Sink { start: bytes.len(), bytes: &mut bytes };
        let (sixteen, mut states) = (V::splat(16), [V::splat(LEAST_STATE); GROUPS]);
        for (residuals, symbols) in self.residuals.steps::<GROUPS>().iter().zip(self.symbols.steps::<GROUPS>()).rev() {
            let (mut raw, mut counts, mut longest) = ([sixteen; GROUPS], [sixteen; GROUPS], V::splat(0));
            for group in 0..GROUPS {
                let residuals = V::load(&residuals[group]);
                (raw[group], counts[group]) = (residuals.shr_by(1), token::split(residuals, self.mantissa_bits).1);
                longest = longest.max(counts[group]);
            }
            if longest.exceeds(sixteen).any() {
                for group in (0..GROUPS).rev() {
                    let low_counts = counts[group].min(sixteen);
                    states[group] = sink.put_raw(states[group], raw[group].shr(sixteen), counts[group].sub(low_counts));
                    counts[group] = low_counts;
                }
            }
            for group in (0..GROUPS).rev() {
                states[group] = sink.put_raw(states[group], raw[group], counts[group]);
            }
            for group in (0..GROUPS).rev() {
                let codes = V::load(&symbols[group]).look_up(self.codes);
                let (frequencies, first_slots) = (codes.shr(sixteen), codes.and(V::splat(0xffff)));
                let is_full = states[group].shr_by(32 - self.precision).exceeds(frequencies.sub(V::splat(1)));
                let state = sink.spill(states[group], is_full);
                let other_slots = V::splat(1 << self.precision).sub(frequencies);
                states[group] = state.add(first_slots).add(state.quotient(frequencies).mul(other_slots));
            }
        }
        for _ in 0..2 {
            for state in states.iter_mut().rev() {
                *state = sink.spill(*state, V::splat(-1));
            }
        }
        let start = sink.start;
        (bytes, start)
    }
}

pub(super) struct Decoder<'a> {
    pub(super) contexts: Contexts,
    pub(super) classes: Option<&'a Dealt>,
    pub(super) slots: &'a [i32],
    pub(super) precision: i32,
    pub(super) words: &'a [u8],
    pub(super) residuals: &'a mut Dealt,
}

/// Reads zeros past the end, which the decoder notices when it is done.
struct Source<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Source<'_> {
    #[inline(always)]
    fn refill<V: Vector>(&mut self, states: V, mask: V) -> V {
        let padded;
        let words = match self.bytes.get(self.position..self.position + 16).and_then(<[u8]>::first_chunk) {
            Some(words) => words,
            None => {
                padded = padded_window(self.bytes, self.position);
                &padded
            }
        };
        let (states, taken) = states.pull_words(mask, words);
        self.position += 2 * taken;
        states
    }

    #[inline(always)]
    fn renormalize<V: Vector>(&mut self, states: V) -> V {
        self.refill(states, states.shr_by(16).equals(V::splat(0)))
    }

    #[inline(always)]
    fn take_raw<V: Vector>(&mut self, states: &mut V, counts: V) -> V {
        let bits = states.low_bits(counts);
        *states = self.renormalize(states.shr(counts));
        bits
    }
}

impl Kernel for Decoder<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Result<()> {
        let Self { contexts, slots, precision, .. } = self;
        let mut source = Source { bytes: self.words, position: 0 };
        let (zero, sixteen) = (V::splat(0), V::splat(16));
        let (mut states, mut memories) = ([zero; GROUPS], [contexts.start::<V>(); GROUPS]);
        for _ in 0..2 {
            for state in &mut states {
                *state = source.refill(*state, V::splat(-1));
            }
        }
        let classes = self.classes.map(Dealt::steps::<GROUPS>);
        for (step, out) in self.residuals.steps_mut::<GROUPS>().iter_mut().enumerate() {
            let mut entries = [zero; GROUPS];
            for group in 0..GROUPS {
                let context = contexts.select(memories[group], classes.map(|classes| &classes[step][group]));
                let slot = states[group].and(V::splat((1 << precision) - 1));
                entries[group] = context.shl_by(precision).or(slot).look_up(slots);
            }
            for group in 0..GROUPS {
                let (rest, place) = (states[group].shr_by(precision), entries[group].shr_by(8).and(V::splat(0xfff)));
                states[group] = source.renormalize(rest.mul(entries[group].shr_by(20)).add(rest.add(place)));
            }
            let (mut residuals, mut high_counts, mut has_high) = ([zero; GROUPS], [zero; GROUPS], zero);
            for group in 0..GROUPS {
                let tokens = entries[group].and(V::splat(TOKENS as i32 - 1));
                let (least, counts) = token::expand(tokens, contexts.mantissa_bits);
                let bits = source.take_raw(&mut states[group], counts.min(sixteen));
                residuals[group] = least.or(bits.add(bits));
                high_counts[group] = counts.sub(counts.min(sixteen));
                has_high = has_high.or(high_counts[group]);
            }
            if has_high.any() {
                for group in 0..GROUPS {
                    let bits = source.take_raw(&mut states[group], high_counts[group]);
                    residuals[group] = residuals[group].or(bits.shl_by(17));
                }
            }
            for group in 0..GROUPS {
                contexts.learn(&mut memories[group], residuals[group]);
                out[group] = residuals[group].row();
            }
        }
        let is_home = states.iter().all(|state| state.row() == [LEAST_STATE; WIDTH]);
        ensure(is_home && source.position == self.words.len(), "the rANS stream does not end where it began")
    }
}
