//! The earlier row whose past is most like the present one.

use super::history::hash;
use crate::support::simd::{Floats, Vector};

/// How many rows are compared.
const LIKENESS_ROWS: usize = 8;

pub(super) struct Precedent {
    /// By a hash of the latest positions, or of their rough shape, the row that last followed them.
    followers: Vec<u32>,
    shape: u64,
    period: usize,
    pub(super) row: usize,
    /// The mean difference between the two pasts.
    pub(super) unlikeness: f32,
}

#[inline(always)]
fn unlikeness<V: Vector>(ours: &[f32; LIKENESS_ROWS], theirs: &[f32; LIKENESS_ROWS]) -> f32 {
    ((Floats::<V>::new(*ours) - *theirs).abs() * [0.04, 0.05, 0.06, 0.08, 0.11, 0.15, 0.21, 0.3]).sum()
}

impl Precedent {
    pub(super) fn new(rows: usize, period: usize) -> Self {
        let followers = vec![0; (2 * rows).min(1 << 15).next_power_of_two()];
        Self { followers, shape: 0, period, row: LIKENESS_ROWS, unlikeness: 0.0 }
    }

    /// `past` ends with the new position, and is longer than the period by more than [`LIKENESS_ROWS`].
    #[inline(always)]
    pub(super) fn learn<V: Vector>(&mut self, past: &[f32]) {
        let now = past.len();
        let before = |row: usize| -> &[f32; LIKENESS_ROWS] { past[..row].last_chunk().expect("rows have a past") };
        let [.., c, b, a] = *before(now);
        // A step's sign and octave.
        self.shape = self.shape << 9 | u64::from((a - b).to_bits() >> 23);
        let keys = [
            hash([u64::from(a.to_bits()) << 32 | u64::from(b.to_bits()), c.to_bits().into()]),
            hash([self.shape << 37]),
        ];
        let mask = self.followers.len() - 1;
        let slots = keys.map(|key| key as usize & mask);
        let [same, alike] = slots.map(|slot| self.followers[slot]);
        slots.into_iter().for_each(|slot| self.followers[slot] = now as u32);
        self.row += 1;
        self.unlikeness = unlikeness::<V>(before(now), before(self.row));
        for row in [same as usize, alike as usize, now - self.period.max(1)] {
            let row = row.max(LIKENESS_ROWS);
            let other = unlikeness::<V>(before(now), before(row));
            if other < 0.7 * self.unlikeness {
                (self.row, self.unlikeness) = (row, other);
            }
        }
    }
}
