//! Linear prediction of integers.
//!
//! A value's *change* is what it adds to its anchor, an earlier value, and to a constant drift. The taps predict the
//! change from earlier changes, in f32 and in a fixed order.

pub(super) mod lanes;
pub(super) mod returns;

use crate::Result;
use crate::support::error::ensure;
use crate::support::wire::{Cursor, Put};

const MAX_TAPS: usize = 32;
const MAX_LAG: usize = 1 << 14;
const WEIGHT_UNIT: f32 = 1.0 / 65536.0;
const MAX_WEIGHT_UNITS: i64 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tap {
    pub(crate) lag: usize,
    /// A whole number of `WEIGHT_UNIT`s.
    pub(crate) weight: f32,
}

impl Tap {
    /// With the weight cut to one that can be stored.
    pub(crate) fn new(lag: usize, weight: f64) -> Self {
        debug_assert!((1..=MAX_LAG).contains(&lag));
        let units = ((weight as f32 / WEIGHT_UNIT) as i64).clamp(-MAX_WEIGHT_UNITS, MAX_WEIGHT_UNITS);
        Self { lag, weight: units as f32 * WEIGHT_UNIT }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Predictor {
    /// How far back the anchor is, or 0 for none. Until there is so much history, it is the previous value.
    pub(crate) anchor: usize,
    pub(crate) drift: i64,
    /// Oldest first, so that only the last has to wait for the previous value.
    pub(crate) taps: Vec<Tap>,
}

impl Predictor {
    /// Predicts the previous value.
    pub(crate) const PREVIOUS: Self = Self { anchor: 1, drift: 0, taps: Vec::new() };

    /// How many rows pass before it has all of its history.
    pub(crate) fn reach(&self) -> usize {
        self.anchor + self.taps.iter().map(|tap| tap.lag).max().unwrap_or(0)
    }

    /// Starts on a run whose first value follows `seed`.
    pub(crate) fn walk(&self, seed: i64) -> Walk<'_> {
        let length = (self.reach() + 1).next_power_of_two();
        Walk { predictor: self, values: vec![seed; length], changes: vec![0.0; length], row: 0, start: 0 }
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        out.put_count(self.anchor);
        out.put_signed(self.drift);
        out.put_count(self.taps.len());
        for tap in &self.taps {
            out.put_count(tap.lag);
            out.put_signed((tap.weight / WEIGHT_UNIT) as i64);
        }
    }

    pub(crate) fn read(cursor: &mut Cursor) -> Result<Self> {
        let anchor = cursor.count(MAX_LAG)?;
        let drift = cursor.signed()?;
        let taps = (0..cursor.count(MAX_TAPS)?).map(|_| {
            let lag = cursor.count(MAX_LAG)?;
            let weight = cursor.signed()?;
            ensure(lag > 0 && weight.unsigned_abs() <= MAX_WEIGHT_UNITS as u64, "a tap is out of range")?;
            Ok(Tap { lag, weight: weight as f32 * WEIGHT_UNIT })
        });
        Ok(Self { anchor, drift, taps: taps.collect::<Result<_>>()? })
    }
}

/// A predictor going through one run of 64-bit values.
pub(crate) struct Walk<'a> {
    predictor: &'a Predictor,
    values: Vec<i64>,
    changes: Vec<f32>,
    row: usize,
    /// What the taps add to, in this row.
    start: i64,
}

impl Walk<'_> {
    /// The next value, as predicted. [`Walk::learn`] must follow.
    #[inline(always)]
    pub(crate) fn predict(&mut self) -> i64 {
        let Predictor { anchor, drift, ref taps } = *self.predictor;
        let row = self.row;
        let mask = self.values.len() - 1;
        let back = if row < anchor { 1 } else { anchor };
        self.start = drift.wrapping_add(if anchor == 0 { 0 } else { self.values[row.wrapping_sub(back) & mask] });
        if taps.is_empty() {
            return self.start;
        }
        let mut change = 0.0;
        for tap in taps {
            change += tap.weight * self.changes[row.wrapping_sub(tap.lag) & mask];
        }
        self.start.wrapping_add(change.round_ties_even() as i64)
    }

    #[inline(always)]
    pub(crate) fn learn(&mut self, value: i64) {
        let slot = self.row & (self.values.len() - 1);
        self.values[slot] = value;
        // Changes from a stand-in anchor would mislead the taps.
        self.changes[slot] = if self.row < self.predictor.anchor { 0.0 } else { value.wrapping_sub(self.start) as f32 };
        self.row += 1;
    }
}

/// Turns misses into residuals, by negating each if the last miss that was not zero was negative.
///
/// A positive residual then means "the same way again" and a negative one "back", which tables can learn.
#[derive(Default)]
pub(crate) struct Mirror(i64);

impl Mirror {
    #[inline(always)]
    pub(crate) fn flip(&mut self, miss: i64) -> i64 {
        let flipped = (miss ^ self.0).wrapping_sub(self.0);
        self.0 ^= flipped >> 63;
        flipped
    }

    #[inline(always)]
    pub(crate) fn unflip(&mut self, flipped: i64) -> i64 {
        let miss = (flipped ^ self.0).wrapping_sub(self.0);
        self.0 ^= flipped >> 63;
        miss
    }
}
