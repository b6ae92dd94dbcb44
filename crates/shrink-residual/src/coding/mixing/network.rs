//! A small neural network that learns from each row as it is coded.

use super::generation::Generation;
use crate::support::simd::{Floats, Vector, WIDTH};

/// In vectors of eight. The first generation has fewer inputs.
const INPUTS: usize = 6;
const FIRST_GENERATION_INPUTS: usize = 4;
const HIDDEN: usize = 3;
pub(super) const OUTPUTS: usize = 3;
const MOST_ACTIVATION: f32 = 16.0;
/// The learning rate falls from the first toward the last, about as 1 / (`RATE_DECAY` × rows).
const FIRST_RATE: f32 = 0.02;
const LAST_RATE: f32 = 0.001;
const RATE_DECAY: f32 = 0.01;
/// The linear congruential generator of "Numerical Recipes", for the first weights.
const RANDOM_FACTOR: u32 = 1_664_525;
const RANDOM_INCREMENT: u32 = 1_013_904_223;

/// One hidden layer of rectifiers. It starts out with outputs of zero.
pub(super) struct Network<V> {
    first: [[Floats<V>; HIDDEN]; INPUTS * WIDTH],
    second: [[Floats<V>; OUTPUTS]; HIDDEN * WIDTH],
    biases: [Floats<V>; OUTPUTS],
    /// The caller sets these before each evaluation.
    pub(super) inputs: [Floats<V>; INPUTS],
    used_inputs: usize,
    hidden: [Floats<V>; HIDDEN],
    rate: f32,
}

#[inline(always)]
fn add_multiple<V: Vector, const N: usize>(sums: &mut [Floats<V>; N], row: &[Floats<V>; N], factor: f32) {
    for i in 0..N {
        sums[i] = sums[i] + row[i] * factor;
    }
}

/// The sum of `rows`, each times its factor. Even and odd rows are added apart, so that the additions overlap.
#[inline(always)]
fn combine<V: Vector, const N: usize>(rows: &[[Floats<V>; N]], factors: &[Floats<V>]) -> [Floats<V>; N] {
    let [mut even, mut odd] = [[Floats::new(0.0); N]; 2];
    for (rows, factors) in rows.as_chunks::<2>().0.iter().zip(Floats::flatten(factors).as_chunks::<2>().0) {
        add_multiple(&mut even, &rows[0], factors[0]);
        add_multiple(&mut odd, &rows[1], factors[1]);
    }
    add_multiple(&mut even, &odd, 1.0);
    even
}

impl<V: Vector> Network<V> {
    #[inline(always)]
    pub(super) fn new(generation: Generation) -> Self {
        let zero = Floats::new(0.0);
        let mut state = 1u32;
        let mut first = [[zero; HIDDEN]; INPUTS * WIDTH];
        for weights in first.as_flattened_mut() {
            *weights = Floats::new([(); WIDTH].map(|()| {
                state = state.wrapping_mul(RANDOM_FACTOR).wrapping_add(RANDOM_INCREMENT);
                f32::from((state >> i16::BITS) as i16) / -f32::from(i16::MIN) * generation.settings().first_weight_size
            }));
        }
        Self {
            first,
            second: [[zero; OUTPUTS]; HIDDEN * WIDTH],
            biases: [zero; OUTPUTS],
            inputs: [zero; INPUTS],
            used_inputs: if generation == Generation::First { FIRST_GENERATION_INPUTS } else { INPUTS },
            hidden: [zero; HIDDEN],
            rate: FIRST_RATE,
        }
    }

    #[inline(always)]
    pub(super) fn evaluate(&mut self) -> [Floats<V>; OUTPUTS] {
        self.hidden = combine(&self.first, &self.inputs[..self.used_inputs]);
        for unit in &mut self.hidden {
            *unit = unit.at_least(0.0).at_most(MOST_ACTIVATION);
        }
        let mut outputs = combine(&self.second, &self.hidden);
        add_multiple(&mut outputs, &self.biases, 1.0);
        outputs
    }

    /// Moves the last outputs in the direction of `gradient`, by backpropagation.
    #[inline(always)]
    pub(super) fn learn(&mut self, gradient: [Floats<V>; OUTPUTS]) {
        let steps = [gradient[0] * self.rate, gradient[1] * self.rate, gradient[2] * self.rate];
        let mut hidden_gradient = self.hidden;
        for (group, rows) in self.second.as_chunks_mut::<WIDTH>().0.iter_mut().enumerate() {
            let mut parts = [V::splat(0); WIDTH];
            for (unit, row) in rows.iter_mut().enumerate() {
                parts[unit] = (row[0] * steps[0] + row[1] * steps[1] + row[2] * steps[2]).0;
                add_multiple(row, &steps, Floats::flatten(&self.hidden)[group * WIDTH + unit]);
            }
            let mut sum = Floats::new(0.0);
            for part in V::transpose(parts) {
                sum = sum + Floats(part);
            }
            hidden_gradient[group] = sum.masked(self.hidden[group].0.exceeds(V::splat(0)));
        }
        add_multiple(&mut self.biases, &steps, 1.0);
        for (row, &input) in self.first.iter_mut().zip(Floats::flatten(&self.inputs[..self.used_inputs])) {
            add_multiple(row, &hidden_gradient, input);
        }
        let excess = self.rate - LAST_RATE;
        self.rate -= RATE_DECAY * excess * excess;
    }
}
