//! Least squares.

use crate::support::simd;

/// The weights with which `columns` best add up to `target`. A column that adds nothing new gets zero.
pub(super) fn least_squares(columns: &[Vec<f64>], target: &[f64]) -> Vec<f64> {
    // Cholesky factor of the normal equations, with the target as its last row.
    let mut factor: Vec<Vec<f64>> = Vec::new();
    for (index, column) in columns.iter().map(Vec::as_slice).chain([target]).enumerate() {
        let mut row = Vec::with_capacity(index + 1);
        for (earlier, other) in factor.iter().zip(columns) {
            let rest = dot(column, other) - dot(&row, earlier);
            let pivot = earlier[row.len()];
            row.push(if pivot > 0.0 { rest / pivot } else { 0.0 });
        }
        let energy = dot(column, column);
        let rest = energy - dot(&row, &row);
        row.push(if rest > energy * 1e-11 { rest.sqrt() } else { 0.0 });
        factor.push(row);
    }
    let mut weights = vec![0.0; columns.len()];
    for index in (0..columns.len()).rev().filter(|&index| factor[index][index] > 0.0) {
        let later: f64 = (index + 1..columns.len()).map(|row| factor[row][index] * weights[row]).sum();
        weights[index] = (factor[columns.len()][index] - later) / factor[index][index];
    }
    weights
}

/// Over the length of `a`, in an order that is fixed, and that vectorises.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<16>();
    let (b_chunks, b_rest) = b[..a.len()].as_chunks::<16>();
    let sums = simd::widest(
        #[inline(always)]
        || {
            let mut sums = [0.0; 16];
            for (a, b) in a_chunks.iter().zip(b_chunks) {
                (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
            }
            sums
        },
    );
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
