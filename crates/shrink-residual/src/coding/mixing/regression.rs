//! Weighted least squares that follows the signal, by letting its normal equations fade.

/// The ridge: added to each pivot, outright and as a share of its sum, so that features that agree do no harm.
const RIDGE: f64 = 2.0;
const RELATIVE_RIDGE: f64 = 1e-11;
/// A weight of this size comes from rounding errors, and is dropped.
const MOST_WEIGHT: f64 = 1e4;
/// Sums that were left to fade below this would turn subnormal, which is slow.
const LEAST_SUM: f64 = 1e-60;

pub(super) struct Regression<const N: usize> {
    products: [[f64; N]; N],
    targets: [f64; N],
    weights: [f64; N],
    seen: usize,
    /// Rows between solutions.
    interval: usize,
    /// The share of the sums that is kept at each solution.
    memory: f64,
}

impl<const N: usize> Regression<N> {
    pub(super) fn new(interval: usize, memory: f64) -> Self {
        Self { products: [[0.0; N]; N], targets: [0.0; N], weights: [0.0; N], seen: 0, interval, memory }
    }

    #[inline(always)]
    pub(super) fn predict(&self, features: &[f64; N]) -> f64 {
        let mut sums = [0.0; 4];
        (0..N).for_each(|i| sums[i % 4] += self.weights[i] * features[i]);
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, features: &[f64; N], target: f64, weight: f64) {
        for i in 0..N {
            let weighted = weight * features[i];
            self.targets[i] += weighted * target;
            // Whole rows vectorise better than the triangle.
            for (product, feature) in self.products[i].iter_mut().zip(features) {
                *product += weighted * feature;
            }
        }
        self.seen += 1;
        if self.seen == self.interval {
            self.seen = 0;
            self.solve();
        }
    }

    /// Gaussian elimination of the symmetric system, with a ridge.
    #[inline(always)]
    fn solve(&mut self) {
        let mut rows = self.products;
        let mut targets = self.targets;
        let mut inverses = [0.0; N];
        for i in (0..N).rev() {
            let pivot_row = rows[i];
            inverses[i] = 1.0 / (pivot_row[i].max(0.0) + RELATIVE_RIDGE * self.products[i][i] + RIDGE);
            for j in 0..i {
                let factor = pivot_row[j] * inverses[i];
                targets[j] -= factor * targets[i];
                rows[j].iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
        }
        for i in 0..N {
            let known: f64 = rows[i][..i].iter().zip(&self.weights).map(|(entry, weight)| entry * weight).sum();
            let weight = (targets[i] - known) * inverses[i];
            self.weights[i] = if weight.abs() < MOST_WEIGHT { weight } else { 0.0 };
        }
        for sum in self.products.as_flattened_mut().iter_mut().chain(&mut self.targets) {
            *sum = if sum.abs() < LEAST_SUM { 0.0 } else { *sum * self.memory };
        }
    }
}
