//! A run of values cut into equal stretches that are coded side by side.

use std::array::from_fn;

use crate::Result;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::simd::{self, Kernel, Row, Vector, WIDTH};
use crate::support::wire::Cursor;

/// A lane costs about five bytes, so only larger outputs get the more and faster.
pub(crate) fn lanes_for(expected_bits: f64) -> usize {
    match expected_bits as u64 / 8 {
        0..20_000 => 8,
        20_000..60_000 => 16,
        _ => 32,
    }
}

pub(crate) fn read_lanes(cursor: &mut Cursor) -> Result<usize> {
    let lanes = cursor.byte()?;
    ensure(matches!(lanes, 8 | 16 | 32), "the number of lanes is not 8, 16 or 32")?;
    Ok(lanes.into())
}

/// 32-bit values in step order: the first of every lane, then the second of every lane, and so on.
pub(crate) struct Dealt {
    values: Buffer<i32>,
    lanes: usize,
}

impl Dealt {
    /// Room for `count` values, with any content.
    pub(crate) fn new(count: usize, lanes: usize) -> Self {
        Self { values: Buffer::new(count.next_multiple_of(lanes)), lanes }
    }

    /// The low 32 bits of `values`, which is not empty. Its last value fills up the last lanes.
    pub(crate) fn deal(values: &[i64], lanes: usize) -> Self {
        let mut dealt = Self::new(values.len(), lanes);
        let (steps, tiled) = (dealt.step_count(), tiled_steps(values.len(), lanes));
        simd::run(lanes, Deal { values, tiled, dealt: &mut dealt });
        for (index, slot) in dealt.values.iter_mut().enumerate().skip(tiled * lanes) {
            *slot = values[(index % lanes * steps + index / lanes).min(values.len() - 1)] as i32;
        }
        dealt
    }

    /// Undoes `deal` for values from `least` to `least + 2³² - 1`.
    pub(crate) fn collect(&self, least: i64, out: &mut [i64]) {
        let (steps, lanes, tiled) = (self.step_count(), self.lanes, tiled_steps(out.len(), self.lanes));
        simd::run(lanes, Collect { dealt: self, least, tiled, out });
        for (index, &low) in self.values.iter().enumerate().skip(tiled * lanes) {
            if let Some(value) = out.get_mut(index % lanes * steps + index / lanes) {
                *value = least.wrapping_add((low.wrapping_sub(least as i32) as u32).into());
            }
        }
    }

    /// About `count` values, as stretches of whole steps spread over the run.
    pub(crate) fn sample(&self, count: usize) -> Self {
        let stretch = (64 * self.lanes).min(self.values.len());
        let stretches = (count / stretch).clamp(1, self.values.len() / stretch);
        let mut sample = Self::new(stretches * stretch, self.lanes);
        let stride = self.step_count() / stretches * self.lanes;
        for (index, target) in sample.values.chunks_mut(stretch).enumerate() {
            target.copy_from_slice(&self.values[index * stride..][..stretch]);
        }
        sample
    }

    pub(crate) fn lanes(&self) -> usize {
        self.lanes
    }

    pub(crate) fn step_count(&self) -> usize {
        self.values.len() / self.lanes
    }

    pub(crate) fn values(&self) -> &[i32] {
        &self.values
    }

    pub(crate) fn steps<const GROUPS: usize>(&self) -> &[[Row; GROUPS]] {
        self.values.as_chunks().0.as_chunks().0
    }

    pub(crate) fn steps_mut<const GROUPS: usize>(&mut self) -> &mut [[Row; GROUPS]] {
        self.values.as_chunks_mut().0.as_chunks_mut().0
    }
}

/// The steps that make whole tiles in which even the last lane has values of its own.
fn tiled_steps(count: usize, lanes: usize) -> usize {
    count.saturating_sub((lanes - 1) * count.div_ceil(lanes)) / WIDTH * WIDTH
}

/// Lanes often lie a power of two apart and then compete for one cache set, so only eight are in use at a time.
const STEPS_AT_A_TIME: usize = 128;

/// The first `tiled` steps of `Dealt::deal`.
struct Deal<'a> {
    values: &'a [i64],
    tiled: usize,
    dealt: &'a mut Dealt,
}

impl Kernel for Deal<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let steps = self.dealt.step_count();
        for (block, rows) in self.dealt.steps_mut::<GROUPS>()[..self.tiled].chunks_mut(STEPS_AT_A_TIME).enumerate() {
            for group in 0..GROUPS {
                let start = |lane: usize| (group * WIDTH + lane) * steps + block * STEPS_AT_A_TIME;
                let sources: [_; WIDTH] = from_fn(|lane| self.values[start(lane)..][..rows.len()].as_chunks().0);
                for (index, rows) in rows.as_chunks_mut::<WIDTH>().0.iter_mut().enumerate() {
                    let mut tile = [V::splat(0); WIDTH];
                    for lane in 0..WIDTH {
                        tile[lane] = V::narrow(&sources[lane][index]);
                    }
                    let tile = V::transpose(tile);
                    for step in 0..WIDTH {
                        rows[step][group] = tile[step].row();
                    }
                }
            }
        }
    }
}

/// The first `tiled` steps of `Dealt::collect`.
struct Collect<'a> {
    dealt: &'a Dealt,
    least: i64,
    tiled: usize,
    out: &'a mut [i64],
}

impl Kernel for Collect<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let (steps, least) = (self.dealt.step_count(), V::splat(self.least as i32));
        for (block, rows) in self.dealt.steps::<GROUPS>()[..self.tiled].chunks(STEPS_AT_A_TIME).enumerate() {
            for group in 0..GROUPS {
                for (index, rows) in rows.as_chunks::<WIDTH>().0.iter().enumerate() {
                    let mut tile = [least; WIDTH];
                    for step in 0..WIDTH {
                        tile[step] = V::load(&rows[step][group]).sub(least);
                    }
                    for (lane, values) in V::transpose(tile).iter().enumerate() {
                        let start = (group * WIDTH + lane) * steps + block * STEPS_AT_A_TIME + index * WIDTH;
                        self.out[start..start + WIDTH].copy_from_slice(&values.widen(self.least));
                    }
                }
            }
        }
    }
}
