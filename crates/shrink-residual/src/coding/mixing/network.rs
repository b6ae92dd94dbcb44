//! A small neural network that learns from each row as it is coded.

use crate::support::simd::{Floats, Vector, WIDTH};

/// In vectors of eight.
pub(super) const INPUTS: usize = 4;
const HIDDEN: usize = 3;
pub(super) const OUTPUTS: usize = 3;

/// One hidden layer of rectifiers. It starts out with outputs of zero.
pub(super) struct Network<V> {
    first: [[Floats<V>; HIDDEN]; INPUTS * WIDTH],
    second: [[Floats<V>; OUTPUTS]; HIDDEN * WIDTH],
    biases: [Floats<V>; OUTPUTS],
    inputs: [Floats<V>; INPUTS],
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
    pub(super) fn new() -> Self {
        let (zero, mut state) = (Floats::new(0.0), 1u32);
        let mut first = [[zero; HIDDEN]; INPUTS * WIDTH];
        for weights in first.as_flattened_mut() {
            *weights = Floats::new([(); WIDTH].map(|()| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                f32::from((state >> 16) as i16) / 32768.0 * 0.3
            }));
        }
        Self {
            first,
            second: [[zero; OUTPUTS]; HIDDEN * WIDTH],
            biases: [zero; OUTPUTS],
            inputs: [zero; INPUTS],
            hidden: [zero; HIDDEN],
            rate: 0.02,
        }
    }

    #[inline(always)]
    pub(super) fn evaluate(&mut self, inputs: [Floats<V>; INPUTS]) -> [Floats<V>; OUTPUTS] {
        self.inputs = inputs;
        self.hidden = combine(&self.first, &self.inputs);
        for unit in &mut self.hidden {
            *unit = unit.at_least(0.0).at_most(16.0);
        }
        let mut outputs = combine(&self.second, &self.hidden);
        add_multiple(&mut outputs, &self.biases, 1.0);
        outputs
    }

    /// Moves the last outputs in the direction of `slopes`.
    #[inline(always)]
    pub(super) fn learn(&mut self, slopes: [Floats<V>; OUTPUTS]) {
        let steps = [slopes[0] * self.rate, slopes[1] * self.rate, slopes[2] * self.rate];
        let mut blame = self.hidden;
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
            blame[group] = sum.masked(self.hidden[group].0.exceeds(V::splat(0)));
        }
        add_multiple(&mut self.biases, &steps, 1.0);
        for (row, &input) in self.first.iter_mut().zip(Floats::flatten(&self.inputs)) {
            add_multiple(row, &blame, input);
        }
        let excess = self.rate - 0.001;
        self.rate -= 0.01 * excess * excess;
    }
}
