//! A run of values cut into equal stretches that are coded side by side.

use crate::Result;
use crate::buffer::Buffer;
use crate::error::ensure;
use crate::simd::{self, Row, WIDTH};
use crate::wire::Cursor;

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
        let (steps, groups) = (dealt.step_count(), lanes / WIDTH);
        let (out, tiled) = (&mut *dealt.values, tiled_steps(values.len(), lanes));
        let rows: &mut [Row] = out.as_chunks_mut().0;
        simd::widest(
            #[inline(always)]
            move || {
                for step in (0..tiled).step_by(WIDTH) {
                    for group in 0..groups {
                        let mut tile = [[0; WIDTH]; WIDTH];
                        for (lane, row) in tile.iter_mut().enumerate() {
                            let source = &values[(group * WIDTH + lane) * steps + step..][..WIDTH];
                            row.iter_mut().zip(source).for_each(|(low, &value)| *low = value as i32);
                        }
                        for (offset, row) in transpose(tile).into_iter().enumerate() {
                            rows[(step + offset) * groups + group] = row;
                        }
                    }
                }
            },
        );
        for (index, slot) in out.iter_mut().enumerate().skip(tiled * lanes) {
            *slot = values[(index % lanes * steps + index / lanes).min(values.len() - 1)] as i32;
        }
        dealt
    }

    /// Undoes `deal` for values from `least` to `least + 2³² - 1`.
    pub(crate) fn collect(&self, least: i64, out: &mut [i64]) {
        let widen = move |low: i32| least.wrapping_add(i64::from(low.wrapping_sub(least as i32) as u32));
        let (steps, lanes, groups) = (self.step_count(), self.lanes, self.lanes / WIDTH);
        let (rows, tiled): (&[Row], _) = (self.values.as_chunks().0, tiled_steps(out.len(), lanes));
        let whole = &mut *out;
        simd::widest(
            #[inline(always)]
            move || {
                for step in (0..tiled).step_by(WIDTH) {
                    for group in 0..groups {
                        let mut tile = [[0; WIDTH]; WIDTH];
                        for (offset, row) in tile.iter_mut().enumerate() {
                            *row = rows[(step + offset) * groups + group];
                        }
                        for (lane, row) in transpose(tile).into_iter().enumerate() {
                            let target = &mut whole[(group * WIDTH + lane) * steps + step..][..WIDTH];
                            target.iter_mut().zip(row).for_each(|(value, low)| *value = widen(low));
                        }
                    }
                }
            },
        );
        for (index, &low) in self.values.iter().enumerate().skip(tiled * lanes) {
            if let Some(value) = out.get_mut(index % lanes * steps + index / lanes) {
                *value = widen(low);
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

/// Three rounds of interleaving, a form that compilers turn into shuffles.
#[inline(always)]
fn transpose(mut tile: [Row; WIDTH]) -> [Row; WIDTH] {
    for _ in 0..3 {
        let before = tile;
        for pair in 0..WIDTH / 2 {
            let (a, b) = (before[pair], before[pair + WIDTH / 2]);
            tile[2 * pair] = [a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3]];
            tile[2 * pair + 1] = [a[4], b[4], a[5], b[5], a[6], b[6], a[7], b[7]];
        }
    }
    tile
}
