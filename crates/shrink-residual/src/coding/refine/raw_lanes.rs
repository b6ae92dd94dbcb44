//! [`raw`](super::raw) places in lanes, for long stages whose indices fit 32 bits.
//!
//! The bits go through states and a stream of words as the raw bits of rANS do, which gives each lane a bit reader of
//! its own. A state has 16 bits to give between refills: up to 15 of a place, and its top bit. Where any place of a
//! step has more, those come first, with a refill of their own.

use super::lanes::CellLanes;
use crate::Result;
use crate::coding::entropy::words::{Sink, Words};
use crate::coding::lanes::Transposed;
use crate::support::simd::{self, Kernel, Vector};
use crate::support::wire::{Cursor, Put};

const LOW_BITS: i32 = 15;

/// Each of `indices` lies in its row's cell.
pub(crate) fn write(indices: &[i64], cells: &CellLanes, out: &mut Vec<u8>) {
    let indices = &Transposed::of(indices, cells.lanes());
    let mut room = Sink::room(indices);
    let start = simd::run(cells.lanes(), Encoder { cells, indices, room: &mut room });
    out.put_section(&room[start..]);
}

pub(super) fn read(cursor: &mut Cursor, cells: &CellLanes) -> Result<Transposed> {
    let mut indices = cells.coarse.like();
    simd::run(cells.lanes(), Decoder { cells, bytes: cursor.section()?, indices: &mut indices })?;
    Ok(indices)
}

/// The bits of a place that are always stored.
#[inline(always)]
fn bit_counts<V: Vector>(spans: V) -> V {
    spans.or(V::splat(1)).floor_log2()
}

/// One where a place with these low bits needs its top bit stored, and else zero.
#[inline(always)]
fn top_counts<V: Vector>(low_bits: V, counts: V, spans: V) -> V {
    V::splat(1).and_not(low_bits.or(V::splat(1).shl(counts)).exceeds(spans))
}

struct Decoder<'a> {
    cells: &'a CellLanes,
    bytes: &'a [u8],
    indices: &'a mut Transposed,
}

impl Kernel for Decoder<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Result<()> {
        let zero = V::splat(0);
        let low_limit = V::splat(LOW_BITS);
        let finder = self.cells.finder::<V, GROUPS>();
        let words = Words::new(self.bytes);
        let mut states = [zero; GROUPS];
        let mut position = words.start(&mut states);
        for (step, out) in self.indices.steps_mut::<GROUPS>().iter_mut().enumerate() {
            let mut cells = [[zero; 2]; GROUPS];
            let mut counts = [zero; GROUPS];
            let mut most = zero;
            for group in 0..GROUPS {
                cells[group] = finder.cells(step, group);
                counts[group] = bit_counts(cells[group][1]);
                most = most.max(counts[group]);
            }
            let mut window = words.window(position);
            let mut places = [zero; GROUPS];
            if most.exceeds(low_limit).any() {
                for group in 0..GROUPS {
                    let high_counts = counts[group].sub(low_limit).max(zero);
                    places[group] = window.take_bits(&mut states[group], high_counts).shl_by(LOW_BITS);
                }
            }
            for group in 0..GROUPS {
                let [firsts, spans] = cells[group];
                let low_counts = counts[group].min(low_limit);
                let places = places[group].or(states[group].low_bits(low_counts));
                let rest = states[group].shr(low_counts);
                let top_counts = top_counts(places, counts[group], spans);
                states[group] = window.refill(rest.shr(top_counts));
                out[group] = firsts.add(places.or(rest.and(top_counts).shl(counts[group]))).row();
            }
            position += window.used();
        }
        words.finish(position, &states)
    }
}

struct Encoder<'a> {
    cells: &'a CellLanes,
    indices: &'a Transposed,
    room: &'a mut [u8],
}

impl Kernel for Encoder<'_> {
    /// Where in the room the words start.
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> usize {
        let zero = V::splat(0);
        let low_limit = V::splat(LOW_BITS);
        let finder = self.cells.finder::<V, GROUPS>();
        let (mut sink, mut states) = Sink::start::<V, GROUPS>(self.room);
        for (step, indices) in self.indices.steps::<GROUPS>().iter().enumerate().rev() {
            let mut places = [zero; GROUPS];
            let mut high_counts = [zero; GROUPS];
            let mut has_high = zero;
            for group in (0..GROUPS).rev() {
                let [firsts, spans] = finder.cells(step, group);
                let counts = bit_counts(spans);
                let low_counts = counts.min(low_limit);
                places[group] = V::load(&indices[group]).sub(firsts);
                let top_counts = top_counts(places[group].low_bits(counts), counts, spans);
                let bits = places[group].low_bits(low_counts).or(places[group].shr(counts).shl(low_counts));
                states[group] = sink.put_bits(states[group], bits, low_counts.add(top_counts));
                high_counts[group] = counts.sub(low_counts);
                has_high = has_high.or(high_counts[group]);
            }
            if has_high.any() {
                for group in (0..GROUPS).rev() {
                    states[group] = sink.put_bits(states[group], places[group].shr_by(LOW_BITS), high_counts[group]);
                }
            }
        }
        sink.finish(states)
    }
}
