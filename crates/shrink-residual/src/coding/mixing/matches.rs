//! The match model: the earlier row whose past is most like the present one. It need not be an exact match.

use super::generation::Generation;
use super::hash::hash;
use crate::support::simd::{Floats, Vector};

/// The weights of the rows that are compared, the latest last. They add up to 1.
const ROW_WEIGHTS: [f32; COMPARED_ROWS] = [0.04, 0.05, 0.06, 0.08, 0.11, 0.15, 0.21, 0.3];
const COMPARED_ROWS: usize = 8;
/// A candidate replaces the match only if it is this much nearer, since one that has lasted is likely to go on.
const SWITCH_RATIO: f32 = 0.7;
/// The sign and exponent of an f32.
const SHAPE_BITS: u32 = 9;
/// The steps whose shapes make a key.
const SHAPE_STEPS: u32 = 3;

pub(super) struct Matcher {
    /// By a hash of the latest positions, or of their rough shape, the row that last followed them.
    followers: Vec<u32>,
    /// The sign and octave of each recent step, the latest lowest.
    shape: u64,
    period: usize,
    pub(super) row: usize,
    /// The mean difference between the two pasts.
    pub(super) distance: f32,
}

#[inline(always)]
fn distance<V: Vector>(ours: &[f32; COMPARED_ROWS], theirs: &[f32; COMPARED_ROWS]) -> f32 {
    ((Floats::<V>::new(*ours) - *theirs).abs() * ROW_WEIGHTS).sum()
}

impl Matcher {
    pub(super) fn new(rows: usize, period: usize, generation: Generation) -> Self {
        let followers = vec![0; (2 * rows).min(generation.settings().most_match_slots).next_power_of_two()];
        Self { followers, shape: 0, period, row: COMPARED_ROWS, distance: 0.0 }
    }

    /// `past` ends with the new position, and is longer than the period by more than [`COMPARED_ROWS`].
    #[inline(always)]
    pub(super) fn learn<V: Vector>(&mut self, past: &[f32]) {
        let now = past.len();
        let before = |row: usize| -> &[f32; COMPARED_ROWS] { past[..row].last_chunk().expect("rows have a past") };
        let [.., third, second, last] = *before(now);
        self.shape = self.shape << SHAPE_BITS | u64::from((last - second).to_bits() >> (u32::BITS - SHAPE_BITS));
        let keys = [
            hash([u64::from(last.to_bits()) << u32::BITS | u64::from(second.to_bits()), third.to_bits().into()]),
            hash([self.shape << (u64::BITS - SHAPE_STEPS * SHAPE_BITS)]),
        ];
        let mask = self.followers.len() - 1;
        let slots = keys.map(|key| key as usize & mask);
        let [same_values, same_shape] = slots.map(|slot| self.followers[slot]);
        slots.into_iter().for_each(|slot| self.followers[slot] = now as u32);
        self.row += 1;
        self.distance = distance::<V>(before(now), before(self.row));
        for row in [same_values as usize, same_shape as usize, now - self.period.max(1)] {
            let row = row.max(COMPARED_ROWS);
            let other = distance::<V>(before(now), before(row));
            if other < SWITCH_RATIO * self.distance {
                self.row = row;
                self.distance = other;
            }
        }
    }
}
