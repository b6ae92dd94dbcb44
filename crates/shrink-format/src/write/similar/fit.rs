//! Least squares on steps.

use super::sample::typical_size;
use super::{MOST_TERMS, Steps};

/// Weights for `columns` and what they leave of `target`. Rows that were missed badly count less, round after round.
pub(super) fn fit(columns: &[&Steps], target: &[f64], misses: &[f64], grain: f64) -> (Vec<f64>, Vec<f64>) {
    let (count, mut misses, mut weights) = (columns.len(), misses.to_vec(), Vec::new());
    for round in 0..3 {
        let typical = typical_size(&misses) + grain;
        let mut rows = [[0.0; MOST_TERMS + 1]; MOST_TERMS];
        for (at, miss) in misses.iter().enumerate() {
            // Before the new column has a weight, the misses cannot show its outliers.
            let is_outlier = round == 0 && columns[count - 1].shape[at].powi(2) * misses.len() as f32 > 4.0;
            let emphasis = if is_outlier { 0.0 } else { 1.0 / (miss.abs() + typical) };
            let mut parts = [0.0; MOST_TERMS + 1];
            parts.iter_mut().zip(columns).for_each(|(part, column)| *part = emphasis * column.steps[at]);
            parts[MOST_TERMS] = emphasis * target[at];
            for (row, factor) in rows.iter_mut().zip(parts) {
                row.iter_mut().zip(parts).for_each(|(sum, part)| *sum += factor * part);
            }
        }
        weights = solve(&mut rows[..count]);
        misses.copy_from_slice(target);
        for (column, weight) in columns.iter().zip(&weights) {
            misses.iter_mut().zip(&column.steps).for_each(|(miss, step)| *miss -= weight * step);
        }
    }
    (weights, misses)
}

/// Gauss-Jordan elimination, with the right side in the last place. An unknown that is not settled gets 0.
fn solve(rows: &mut [[f64; MOST_TERMS + 1]]) -> Vec<f64> {
    for at in 0..rows.len() {
        let pivot_row = rows[at].map(|entry| entry / rows[at][at]);
        let pivot_row = if pivot_row.iter().all(|entry| entry.is_finite()) { pivot_row } else { [0.0; MOST_TERMS + 1] };
        for row in rows.iter_mut() {
            let factor = row[at];
            row.iter_mut().zip(pivot_row).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[at] = pivot_row;
    }
    rows.iter().map(|row| row[MOST_TERMS]).collect()
}
