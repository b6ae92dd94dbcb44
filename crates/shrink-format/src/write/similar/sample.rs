//! A sample of a column's steps, and measures of it that outliers do not sway.

use crate::model::values::with_numbers;
use crate::{Column, Element};

/// The values of some rows, and the steps to the rows after them, with 0 for a step that is unknown.
pub(super) fn sample(column: &Column) -> (Vec<f64>, Vec<f64>) {
    let rows = column.values.len();
    let count = (rows / 64).clamp(96, 512) / 8 * 8;
    let stride = (rows - 1) / count;
    with_numbers!(&column.values, values => {
        let value = |row: usize| if column.is_missing(row) { f64::NAN } else { values[row].to_scalar().to_f64() };
        // An uneven offset, so that no period lines up with the sample.
        let places = (0..count).map(|index| index * stride + index * 7919 % stride);
        let pairs = places.map(|row| (value(row), value(row + 1) - value(row)));
        pairs.map(|(level, step)| (level, if step.is_finite() { step } else { 0.0 })).unzip()
    })
}

/// Of the finite ones, or 0.
pub(super) fn median(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut numbers: Vec<f64> = numbers.filter(|number| number.is_finite()).collect();
    let middle = numbers.len() / 2;
    if numbers.is_empty() { 0.0 } else { *numbers.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

pub(super) fn typical_size(steps: &[f64]) -> f64 {
    median(steps.iter().step_by(3).map(|step| step.abs()).filter(|&size| size > 0.0))
}

/// Of length 1, or all zeros.
pub(super) fn shape(steps: &[f64]) -> Vec<f32> {
    let scale = 1.0 / typical_size(steps).max(f64::MIN_POSITIVE);
    let mut shape: Vec<f32> = steps.iter().map(|step| (step * scale).clamp(-4.0, 4.0) as f32).collect();
    let scale = 1.0 / dot(&shape, &shape).sqrt().max(1e-9);
    shape.iter_mut().for_each(|part| *part *= scale);
    shape
}

/// In an order that is fixed, and that vectorises. The lengths are multiples of 8.
pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}

/// A float's bits are close to its logarithm, and unlike a library's logarithm they are the same everywhere.
pub(super) fn mean_bits(misses: &[f64], grain: f64) -> f64 {
    let bits = |miss: &f64| (miss.abs() + grain).to_bits() as f64 / (1u64 << 52) as f64;
    misses.iter().map(bits).sum::<f64>() / misses.len() as f64
}
