//! What happened at this phase of earlier periods.
//!
//! There are two views. The *profile* is a running mean for each phase. The *analogues* are the earlier periods,
//! weighted by how like the present their last few rows were: nearest-neighbour regression, which weather forecasting
//! calls the method of analogues. A series without a period has one phase, so its analogues are the latest rows.

use super::mixture::LEAST_SCALE;
use crate::support::number::{greater, lesser};
use crate::support::simd::{Floats, Vector, WIDTH};

/// How many periods back the analogues reach.
const ANALOGUES: usize = 256;
/// The share of an analogue's distance that is kept from one row to the next.
const DISTANCE_MEMORY: f32 = 0.8;
/// What a difference in position adds to a distance, where one in the step adds 1.
const POSITION_WEIGHT: f32 = 0.25;
/// Added in each row, so that a perfect match does not take all the weight, and nothing is divided by zero.
const LEAST_DISTANCE: f32 = 0.1;
/// A weight is the eighth power of a ratio. Any smaller, and it would turn subnormal, which is slow.
const LEAST_RATIO: f32 = 0.02;
/// Steps and residuals are remembered up to this size, so that sums of their squares cannot overflow.
const MOST_SIZE: f64 = 1e12;

/// The profile is a plain mean at first, and then forgets at this rate.
const PROFILE_RATE: f64 = 0.01;
/// A residual counts as at most this many times the phase's mean size, plus the present error.
const OUTLIER_FACTOR: f64 = 4.0;
/// Added to each observation, so that a mean of zeros does not fade into subnormal numbers.
const TINY: f64 = 1e-9;

/// Means at one phase.
#[derive(Clone, Copy, Default)]
pub(super) struct Profile {
    pub(super) step: f64,
    pub(super) residual: f64,
    pub(super) residual_size: f64,
    /// The residual's size over the mean error of the rows before it.
    pub(super) surprise: f64,
}

/// What the season says of the next row.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    pub(super) profile: Profile,
    /// The weighted means of the analogues.
    pub(super) step: f32,
    pub(super) residual: f32,
    pub(super) residual_size: f32,
    /// The standard deviation of their steps.
    pub(super) step_spread: f32,
    /// How far the nearest one has been from the present, in each row.
    pub(super) distance: f32,
}

/// One row, as it turned out.
pub(super) struct Observation {
    pub(super) position: f64,
    /// From the row before.
    pub(super) step: f64,
    /// From the forecast.
    pub(super) residual: f64,
    /// The mean size of recent residuals.
    pub(super) error: f64,
}

/// The rows at one phase, the latest first.
#[derive(Clone)]
struct Phase {
    profile: Profile,
    positions: [f32; ANALOGUES],
    steps: [f32; ANALOGUES],
    residuals: [f32; ANALOGUES],
}

pub(super) struct Season {
    phases: Vec<Phase>,
    /// The next row's phase, and which period it is in, from 1.
    phase: usize,
    cycle: f64,
    /// For each number of periods back.
    distances: [f32; ANALOGUES],
}

#[inline(always)]
fn vector<V: Vector>(values: &[f32; ANALOGUES], number: usize) -> Floats<V> {
    Floats::new(values.as_chunks::<WIDTH>().0[number])
}

impl Season {
    pub(super) fn new(period: usize) -> Self {
        let zeros = [0.0; ANALOGUES];
        let phase = Phase { profile: Profile::default(), positions: zeros, steps: zeros, residuals: zeros };
        Self { phases: vec![phase; period.max(1)], phase: 0, cycle: 1.0, distances: [1.0; ANALOGUES] }
    }

    #[inline(always)]
    pub(super) fn outlook<V: Vector>(&self) -> Outlook {
        let phase = &self.phases[self.phase];
        // Positive floats order as their bits do, and a minimum of integers vectorises.
        let nearest =
            f32::from_bits(self.distances.iter().fold(i32::MAX, |least, far| least.min(far.to_bits() as i32)) as u32);
        let [mut weights, mut steps, mut squares, mut residuals, mut sizes] = [Floats::<V>::new(0.0); 5];
        for number in 0..ANALOGUES / WIDTH {
            let mut weight = (Floats::new(nearest) / vector(&self.distances, number)).at_least(LEAST_RATIO);
            for _ in 0..3 {
                weight = weight * weight;
            }
            let step = vector(&phase.steps, number);
            let residual = weight * vector(&phase.residuals, number);
            weights = weights + weight;
            steps = steps + weight * step;
            squares = squares + weight * step * step;
            residuals = residuals + residual;
            sizes = sizes + residual.abs();
        }
        let total = weights.sum();
        let step = steps.sum() / total;
        Outlook {
            profile: phase.profile,
            step,
            residual: residuals.sum() / total,
            residual_size: sizes.sum() / total,
            step_spread: greater(squares.sum() / total - step * step, 0.0).sqrt(),
            distance: nearest * (1.0 - DISTANCE_MEMORY),
        }
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, row: &Observation) {
        let Phase { profile, positions, steps, residuals } = &mut self.phases[self.phase];
        let rate = greater(1.0 / self.cycle, PROFILE_RATE);
        let size = row.residual.abs();
        let capped_size = lesser(size, OUTLIER_FACTOR * profile.residual_size + row.error);
        follow(&mut profile.step, row.step, rate);
        follow(&mut profile.residual, row.residual, rate);
        follow(&mut profile.residual_size, capped_size, rate);
        follow(&mut profile.surprise, size / (row.error + f64::from(LEAST_SCALE)), rate);

        let narrow = |value: f64| lesser(greater(value, -MOST_SIZE), MOST_SIZE) as f32;
        let position = row.position as f32;
        let step = narrow(row.step);
        for back in 0..ANALOGUES {
            let difference = (steps[back] - step).abs() + (positions[back] - position).abs() * POSITION_WEIGHT;
            self.distances[back] = self.distances[back] * DISTANCE_MEMORY + difference + LEAST_DISTANCE;
        }
        for (rows, latest) in [(positions, position), (steps, step), (residuals, narrow(row.residual))] {
            rows.copy_within(..ANALOGUES - 1, 1);
            rows[0] = latest;
        }
        self.phase += 1;
        if self.phase == self.phases.len() {
            self.phase = 0;
            self.cycle += 1.0;
        }
    }
}

/// Moves a running `mean` toward `value`.
#[inline(always)]
pub(super) fn follow(mean: &mut f64, value: f64, rate: f64) {
    *mean += rate * (value + TINY - *mean);
}
