//! rANS (Duda, "Asymmetric numeral systems", 2013) with a 32-bit state for each lane.
//!
//! The low bits of a state name a slot of the context's table, and that one lookup gives all that the step needs: see
//! [`tables`](super::tables). Raw bits come off the same state. A step has up to three phases, and each ends by
//! refilling the states from the shared [`words`](super::words):
//!
//! 1. the tokens;
//! 2. the raw bits above the low 16, if any lane has such;
//! 3. the low raw bits.
//!
//! A state has 16 bits to give. So where no token of a step has many raw bits, phase 1 needs no refill of its own.
//! The encoder does all of this backwards, from the last step to the first.

use super::contexts::Tracker;
use super::tables::{FIELD_BITS, FIELD_MASK};
use super::words::{Sink, Words};
use super::{Model, Predicted};
use crate::Result;
use crate::coding::lanes::Transposed;
use crate::coding::predict::Predictor;
use crate::coding::predict::lanes::{Mirrors, Walker};
use crate::support::simd::{self, Kernel, Vector, WIDTH};

pub(super) struct Decoder<'a> {
    pub(super) model: &'a Model,
    pub(super) classes: Option<&'a Transposed>,
    pub(super) slots: &'a [i32],
    pub(super) bytes: &'a [u8],
    pub(super) predicted: Option<Predicted<'a>>,
    pub(super) out: &'a mut Transposed,
}

impl Kernel for Decoder<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Result<()> {
        let Model { precision, few_raw_bits, .. } = *self.model;
        let zero = V::splat(0);
        let sixteen = V::splat(16);
        let words = Words::new(self.bytes);
        let mut states = [zero; GROUPS];
        let mut position = words.start(&mut states);
        let mut tracker = Tracker::<V, GROUPS>::new(&self.model.contexts);
        let classes = self.classes.map(Transposed::steps::<GROUPS>);
        let Predicted { predictor, seeds } = self
            .predicted
            .unwrap_or(Predicted { predictor: const { &Predictor::PREVIOUS }, seeds: &[0; 32][..GROUPS * WIDTH] });
        let mut walker = Walker::<V, GROUPS>::new(predictor, simd::narrow_all(seeds), self.out.step_count());
        let mut mirrors = Mirrors::<V, GROUPS, false>::new();
        for (step, out) in self.out.steps_mut::<GROUPS>().iter_mut().enumerate() {
            let contexts = tracker.contexts(classes.map(|classes| &classes[step]));
            let mut slots = [zero; GROUPS];
            for group in 0..GROUPS {
                slots[group] = contexts[group].shl_by(precision).or(states[group].and(V::splat((1 << precision) - 1)));
            }
            let entries = V::look_up_all(slots, self.slots);

            let mut residuals = [zero; GROUPS];
            let mut raw_counts = [zero; GROUPS];
            let mut most_raw = zero;
            for group in 0..GROUPS {
                let entry = entries[group];
                let rest = states[group].shr_by(precision);
                let place = entry.shr_by(FIELD_BITS).and(V::splat(FIELD_MASK));
                states[group] = rest.mul(entry.and(V::splat(FIELD_MASK))).add(rest.add(place));
                raw_counts[group] = entry.shr_by(2 * FIELD_BITS).and(V::splat(31));
                residuals[group] = entry.shr_signed(V::splat(27)).shl(raw_counts[group]);
                most_raw = most_raw.max(raw_counts[group]);
            }

            let mut window = words.window(position);
            if most_raw.exceeds(V::splat(few_raw_bits)).any() {
                for state in &mut states {
                    *state = window.refill(*state);
                }
                if most_raw.exceeds(sixteen).any() {
                    for group in 0..GROUPS {
                        let low_counts = raw_counts[group].min(sixteen);
                        let bits = window.take_bits(&mut states[group], raw_counts[group].sub(low_counts));
                        residuals[group] = residuals[group].or(bits.shl_by(16));
                        raw_counts[group] = low_counts;
                    }
                }
            }
            for group in 0..GROUPS {
                residuals[group] = residuals[group].or(window.take_bits(&mut states[group], raw_counts[group]));
                out[group] = residuals[group].row();
            }
            position += window.used();
            tracker.learn(&residuals);
            // The next step does not wait for this, so it fills the time in which that step waits for its lookups.
            if self.predicted.is_some() {
                walker.step(step, out, &mut mirrors);
            }
        }
        words.finish(position, &states)
    }
}

pub(super) struct Encoder<'a> {
    pub(super) model: &'a Model,
    pub(super) residuals: &'a Transposed,
    /// For each residual, its index in `codes`.
    pub(super) symbols: &'a Transposed,
    pub(super) codes: &'a [i32],
    pub(super) room: &'a mut [u8],
}

impl Kernel for Encoder<'_> {
    /// Where in the room the words start.
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> usize {
        let Model { precision, few_raw_bits, .. } = *self.model;
        let zero = V::splat(0);
        let sixteen = V::splat(16);
        let (mut sink, mut states) = Sink::start::<V, GROUPS>(self.room);
        for (residuals, symbols) in self.residuals.steps::<GROUPS>().iter().zip(self.symbols.steps::<GROUPS>()).rev() {
            let residuals = simd::load_all::<V, GROUPS>(residuals);
            let codes = V::look_up_all(simd::load_all::<V, GROUPS>(symbols), self.codes);
            let mut raw_counts = [zero; GROUPS];
            let mut most_raw = zero;
            for group in 0..GROUPS {
                raw_counts[group] = codes[group].shr_by(2 * FIELD_BITS);
                most_raw = most_raw.max(raw_counts[group]);
            }

            if most_raw.exceeds(V::splat(few_raw_bits)).any() {
                for group in (0..GROUPS).rev() {
                    states[group] = sink.put_bits(states[group], residuals[group], raw_counts[group].min(sixteen));
                }
                if most_raw.exceeds(sixteen).any() {
                    for group in (0..GROUPS).rev() {
                        let counts = raw_counts[group].sub(sixteen).max(zero);
                        states[group] = sink.put_bits(states[group], residuals[group].shr_by(16), counts);
                    }
                }
                for group in (0..GROUPS).rev() {
                    let last_place = codes[group].and(V::splat(FIELD_MASK));
                    let is_full = states[group].shr_by(32 - precision).exceeds(last_place);
                    states[group] = sink.spill(states[group], is_full);
                }
            } else {
                for group in (0..GROUPS).rev() {
                    let counts = raw_counts[group];
                    let last_place = codes[group].and(V::splat(FIELD_MASK));
                    let is_full = states[group].shr(V::splat(32 - precision).sub(counts)).exceeds(last_place);
                    states[group] =
                        sink.spill(states[group], is_full).shl(counts).or(residuals[group].low_bits(counts));
                }
            }
            for group in 0..GROUPS {
                let frequencies = codes[group].and(V::splat(FIELD_MASK)).add(V::splat(1));
                let first_slots = codes[group].shr_by(FIELD_BITS).and(V::splat(FIELD_MASK));
                // (state / f << precision) + state % f + first slot, without the remainder.
                let other_slots = V::splat(1 << precision).sub(frequencies);
                let skipped = states[group].quotient(frequencies).mul(other_slots);
                states[group] = states[group].add(first_slots).add(skipped);
            }
        }
        sink.finish(states)
    }
}
