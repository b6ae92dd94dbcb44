//! A run of values cut into equal stretches, the lanes, which vector code works on side by side.
//!
//! Prediction and entropy decoding both wait for the value before. Lanes have no such tie to each other, so one
//! *step* takes the next value of every lane at once.

use std::array::from_fn;
use std::ops::Range;

use crate::Result;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::extent::Extent;
use crate::support::simd::{self, Kernel, Row, Vector, WIDTH};
use crate::support::wire::{Cursor, Put};

/// The steps that are transposed at a time. Eight lanes of them, as 64-bit values, fill half of a first-level cache.
const TILE_STEPS: usize = 256;

/// Reads the number of lanes.
pub(crate) fn read_count(cursor: &mut Cursor) -> Result<usize> {
    let lanes = cursor.byte()?;
    ensure(matches!(lanes, 8 | 16 | 32), "the number of lanes is not 8, 16 or 32")?;
    Ok(lanes.into())
}

/// What is stored of a run in lanes besides its values' low 32 bits.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) lanes: usize,
    /// The values lie from `least` to `least + span`. Knowing that saves the reader a pass over them.
    pub(super) least: i64,
    pub(super) span: u32,
}

impl Layout {
    /// Values that span more than 32 bits decode with only their low bits right.
    pub(crate) fn new(lanes: usize, extent: Extent<i64>) -> Self {
        Self { lanes, least: extent.least, span: u32::try_from(extent.span()).unwrap_or(u32::MAX) }
    }

    pub(crate) fn write(self, out: &mut Vec<u8>) {
        out.push(self.lanes as u8);
        out.put_signed(self.least);
        out.put_unsigned(self.span.into());
    }

    pub(super) fn read(cursor: &mut Cursor) -> Result<Self> {
        let lanes = read_count(cursor)?;
        let least = cursor.signed()?;
        let span = cursor.count(u32::MAX as usize)? as u32;
        ensure(least.checked_add(span.into()).is_some(), "values in lanes are out of range")?;
        Ok(Self { lanes, least, span })
    }
}

/// The low 32 bits of a run's values in step order: the first of every lane, then the second of every lane, and so on.
///
/// The last lanes are padded to the length of the others.
pub(crate) struct Transposed {
    values: Buffer<i32>,
    lanes: usize,
    /// The rows of the run, without the padding.
    rows: usize,
}

impl Transposed {
    /// Room for `rows` values, which must all be written before they are read.
    pub(crate) fn new(rows: usize, lanes: usize) -> Self {
        debug_assert!(rows > 0 && matches!(lanes, 8 | 16 | 32));
        Self { values: Buffer::new(rows.next_multiple_of(lanes)), lanes, rows }
    }

    /// Room of the same shape as this.
    pub(crate) fn like(&self) -> Self {
        Self::new(self.rows, self.lanes)
    }

    /// `values` is not empty. Its last value is the padding.
    pub(crate) fn of(values: &[i64], lanes: usize) -> Self {
        let mut transposed = Self::new(values.len(), lanes);
        let steps = transposed.step_count();
        // Vectors take the steps in which even the last lane has values of its own.
        let vector_steps = values.len().saturating_sub((lanes - 1) * steps) / WIDTH * WIDTH;
        simd::run(lanes, FromRows { values, vector_steps, transposed: &mut transposed });
        for (step, slots) in transposed.values.chunks_exact_mut(lanes).enumerate().skip(vector_steps) {
            for (lane, slot) in slots.iter_mut().enumerate() {
                *slot = values[(lane * steps + step).min(values.len() - 1)] as i32;
            }
        }
        transposed
    }

    /// Calls `sink` with each stretch of rows and the number of its first row. The stretches come in no useful order.
    ///
    /// A value is taken to be the one from `least` to `least + 2³² − 1` that has the stored bits.
    pub(crate) fn for_each_tile(&self, least: i64, sink: &mut dyn FnMut(usize, &mut [i64])) {
        self.for_each_tile_of(Widened { least }, sink);
    }

    /// Gives each row the entry of `table` at its value less `least`. A damaged value gets the last entry.
    pub(super) fn look_up_into<T: Copy>(&self, least: i32, table: &[T], out: &mut [T]) {
        let last = table.len() - 1;
        self.for_each_tile_of(Offsets { least }, &mut |first_row, offsets| {
            for (value, &offset) in out[first_row..].iter_mut().zip(&*offsets) {
                *value = *table.get(offset as u32 as usize).unwrap_or_else(|| damaged(&table[last]));
            }
        });
    }

    fn for_each_tile_of<F: Form>(&self, form: F, sink: &mut dyn FnMut(usize, &mut [F::Value])) {
        let steps = self.step_count();
        let mut tile = Tile([[F::Value::default(); TILE_STEPS]; WIDTH]);
        for start in (0..steps).step_by(TILE_STEPS) {
            let end = steps.min(start + TILE_STEPS);
            for group in 0..self.lanes / WIDTH {
                simd::run(self.lanes, ToRows { transposed: self, group, steps: start..end, form, tile: &mut tile });
                for (lane, values) in (group * WIDTH..).zip(&mut tile.0) {
                    let first_row = lane * steps + start;
                    if first_row < self.rows {
                        sink(first_row, &mut values[..(end - start).min(self.rows - first_row)]);
                    }
                }
            }
        }
    }

    /// Undoes [`Transposed::of`], for values from `least` to `least + 2³² − 1`.
    pub(crate) fn copy_to(&self, least: i64, out: &mut [i64]) {
        debug_assert_eq!(out.len(), self.rows);
        self.for_each_tile(least, &mut |first_row, tile| out[first_row..][..tile.len()].copy_from_slice(tile));
    }

    pub(crate) fn lanes(&self) -> usize {
        self.lanes
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn step_count(&self) -> usize {
        self.values.len() / self.lanes
    }

    pub(crate) fn values(&self) -> &[i32] {
        &self.values
    }

    /// `GROUPS` vectors make one step.
    #[inline(always)]
    pub(crate) fn steps<const GROUPS: usize>(&self) -> &[[Row; GROUPS]] {
        debug_assert_eq!(GROUPS * WIDTH, self.lanes);
        self.values.as_chunks().0.as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn steps_mut<const GROUPS: usize>(&mut self) -> &mut [[Row; GROUPS]] {
        debug_assert_eq!(GROUPS * WIDTH, self.lanes);
        self.values.as_chunks_mut().0.as_chunks_mut().0
    }
}

/// The first `vector_steps` steps of [`Transposed::of`].
struct FromRows<'a> {
    values: &'a [i64],
    vector_steps: usize,
    transposed: &'a mut Transposed,
}

impl Kernel for FromRows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let lane_length = self.transposed.step_count();
        let blocks = self.transposed.steps_mut::<GROUPS>()[..self.vector_steps].chunks_mut(TILE_STEPS / 2);
        for (block, steps) in blocks.enumerate() {
            // Lanes often lie a power of two apart and then compete for one cache set, so eight are read at a time.
            for group in 0..GROUPS {
                let start = |lane: usize| (group * WIDTH + lane) * lane_length + block * (TILE_STEPS / 2);
                let sources: [_; WIDTH] = from_fn(|lane| self.values[start(lane)..][..steps.len()].as_chunks().0);
                for (index, steps) in steps.as_chunks_mut::<WIDTH>().0.iter_mut().enumerate() {
                    let mut square = [V::splat(0); WIDTH];
                    for lane in 0..WIDTH {
                        square[lane] = V::narrow(&sources[lane][index]);
                    }
                    let square = V::transpose(square);
                    for step in 0..WIDTH {
                        steps[step][group] = square[step].row();
                    }
                }
            }
        }
    }
}

/// Some steps of eight lanes, in row order. It starts on a cache line, so that no store straddles two.
#[repr(align(64))]
struct Tile<T>([[T; TILE_STEPS]; WIDTH]);

/// Marks a branch as rare, so that it stays a branch and costs less than a clamp would.
#[cold]
#[inline(never)]
fn damaged<T>(stand_in: &T) -> &T {
    std::hint::black_box(stand_in)
}

/// What a tile holds of each value.
trait Form: Copy {
    type Value: Copy + Default;
    fn values<V: Vector>(self, low_bits: V) -> [Self::Value; WIDTH];
}

/// All 64 bits.
#[derive(Clone, Copy)]
struct Widened {
    least: i64,
}

impl Form for Widened {
    type Value = i64;

    #[inline(always)]
    fn values<V: Vector>(self, low_bits: V) -> [i64; WIDTH] {
        low_bits.sub(V::splat(self.least as i32)).widen(self.least)
    }
}

/// The distance from the least value.
#[derive(Clone, Copy)]
struct Offsets {
    least: i32,
}

impl Form for Offsets {
    type Value = i32;

    #[inline(always)]
    fn values<V: Vector>(self, low_bits: V) -> Row {
        low_bits.sub(V::splat(self.least)).row()
    }
}

/// Fills `tile` with `steps` of the eight lanes of `group`.
struct ToRows<'a, F: Form> {
    transposed: &'a Transposed,
    group: usize,
    steps: Range<usize>,
    form: F,
    tile: &'a mut Tile<F::Value>,
}

impl<F: Form> Kernel for ToRows<'_, F> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let Self { transposed, group, steps, form, tile } = self;
        let (squares, rest) = transposed.steps::<GROUPS>()[steps].as_chunks::<WIDTH>();
        let mut last_square = [[[0; WIDTH]; GROUPS]; WIDTH];
        last_square[..rest.len()].copy_from_slice(rest);
        for index in 0..(squares.len() + 1).min(TILE_STEPS / WIDTH) {
            let steps = squares.get(index).unwrap_or(&last_square);
            let mut square = [V::splat(0); WIDTH];
            for step in 0..WIDTH {
                square[step] = V::load(&steps[step][group % GROUPS]);
            }
            for (lane, low_bits) in tile.0.iter_mut().zip(&V::transpose(square)) {
                lane.as_chunks_mut().0[index] = form.values(*low_bits);
            }
        }
    }
}
