//! Finding the earlier columns of a chunk that move with a column, from the steps in a sample of rows.

use std::collections::BTreeSet;

use crate::layout::guide::{Guide, Term};
use crate::model::values::with_numbers;
use crate::{Column, DataType, Element, Field};

const LEAST_ROWS: usize = 256;
/// How far back to look.
const CANDIDATES: usize = 48;
const MOST_TERMS: usize = 3;
/// Reading one column decodes at most this many others.
const MOST_SOURCES: usize = 8;
/// Estimated bits a value that each term must save.
const LEAST_SAVING: f64 = 0.1;

/// One column's sample.
struct Steps {
    column: usize,
    always_exact: bool,
    levels: Vec<f64>,
    steps: Vec<f64>,
    /// The steps without their size and their outliers, for comparing directions.
    shape: Vec<f32>,
    /// The columns that it is estimated from, directly or not.
    sources: BTreeSet<usize>,
}

/// Sees the columns of one chunk in order.
#[derive(Default)]
pub(super) struct Finder {
    earlier: Vec<Steps>,
}

impl Finder {
    /// A guide that promises to pay. [`Finder::adopt`] must follow if it is used.
    pub(super) fn propose(&mut self, index: usize, column: &Column, field: &Field) -> Option<Guide> {
        let is_measurement = !matches!(field.data_type, DataType::Bool | DataType::Text);
        let bound = field.bounds.first().filter(|_| is_measurement && column.values.len() >= LEAST_ROWS)?;
        let (levels, steps) = sample(column);
        let least_step = steps.iter().map(|step| step.abs()).filter(|&size| size > 0.0).reduce(f64::min)?;
        let target = Steps {
            column: index,
            always_exact: field.always_exact,
            shape: shape(&steps),
            levels,
            steps,
            sources: BTreeSet::new(),
        };
        let guide = self.search(&target, bound.get().max(0.5 * least_step));
        self.earlier.push(target);
        guide
    }

    /// Records that the last column proposed for is coded against `guide`.
    pub(super) fn adopt(&mut self, guide: &Guide) {
        let sources = sources(self.earlier.iter().filter(|steps| guide.columns().any(|column| column == steps.column)));
        if let Some(last) = self.earlier.last_mut() {
            last.sources = sources;
        }
    }

    /// Adds, one at a time, the column that best follows what is still unexplained. Misses under `grain` are free.
    fn search(&self, target: &Steps, grain: f64) -> Option<Guide> {
        // A file trimmed to its base keeps only the layers of columns that are always exact.
        let may_guide = |steps: &&Steps| steps.always_exact || !target.always_exact;
        let candidates: Vec<&Steps> = self.earlier.iter().rev().take(CANDIDATES).filter(may_guide).collect();
        let mut novelties: Vec<Vec<f32>> = candidates.iter().map(|steps| steps.shape.clone()).collect();
        let (mut chosen, mut weights, mut misses) = (Vec::<&Steps>::new(), Vec::new(), target.steps.clone());
        while chosen.len() < MOST_TERMS {
            let unexplained = shape(&misses);
            let likeness = |novelty: &Vec<f32>| dot(novelty, &unexplained).powi(2) / (dot(novelty, novelty) + 1e-3);
            let is_near = |&(at, _): &(usize, f32)| {
                chosen.iter().chain([&candidates[at]]).all(|steps| steps.sources.is_empty())
                    || sources(chosen.iter().copied().chain([candidates[at]])).len() <= MOST_SOURCES
            };
            let alike = novelties.iter().map(likeness).enumerate().filter(|&(_, likeness)| likeness > 0.06);
            let Some((at, _)) = alike.filter(is_near).max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            chosen.push(candidates[at]);
            let (fitted, left) = fit(&chosen, &target.steps, &misses, grain);
            if mean_bits(&misses, grain) - mean_bits(&left, grain) < LEAST_SAVING {
                break;
            }
            (weights, misses) = (fitted, left);
            let used = novelties[at].clone();
            let length = dot(&used, &used);
            for novelty in &mut novelties {
                let share = dot(novelty, &used) / length;
                novelty.iter_mut().zip(&used).for_each(|(novel, used)| *novel -= share * used);
            }
        }
        let term = |(steps, &weight): (&&Steps, &f64)| Term { column: steps.column, weight: weight as f32 };
        let terms: Vec<Term> = chosen.iter().zip(&weights).map(term).collect();
        if terms.is_empty() {
            return None;
        }
        let estimate = |row: usize| -> f64 {
            chosen.iter().zip(&terms).map(|(steps, term)| f64::from(term.weight) * steps.levels[row]).sum()
        };
        let offset = median(target.levels.iter().enumerate().map(|(row, level)| level - estimate(row)));
        Some(Guide { offset, terms }).filter(|guide| guide.terms.iter().all(|term| term.weight.is_finite()))
    }
}

/// These columns, and all that they are estimated from.
fn sources<'a>(columns: impl Iterator<Item = &'a Steps>) -> BTreeSet<usize> {
    columns.flat_map(|steps| steps.sources.iter().copied().chain([steps.column])).collect()
}

/// The values of some rows, and the steps to the rows after them, with 0 for a step that is unknown.
fn sample(column: &Column) -> (Vec<f64>, Vec<f64>) {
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
fn median(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut numbers: Vec<f64> = numbers.filter(|number| number.is_finite()).collect();
    let middle = numbers.len() / 2;
    if numbers.is_empty() { 0.0 } else { *numbers.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

fn typical_size(steps: &[f64]) -> f64 {
    median(steps.iter().step_by(3).map(|step| step.abs()).filter(|&size| size > 0.0))
}

/// Of length 1, or all zeros.
fn shape(steps: &[f64]) -> Vec<f32> {
    let scale = 1.0 / typical_size(steps).max(f64::MIN_POSITIVE);
    let mut shape: Vec<f32> = steps.iter().map(|step| (step * scale).clamp(-4.0, 4.0) as f32).collect();
    let scale = 1.0 / dot(&shape, &shape).sqrt().max(1e-9);
    shape.iter_mut().for_each(|part| *part *= scale);
    shape
}

/// In an order that is fixed, and that vectorises. The lengths are multiples of 8.
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}

/// A float's bits are close to its logarithm, and unlike a library's logarithm they are the same everywhere.
fn mean_bits(misses: &[f64], grain: f64) -> f64 {
    let bits = |miss: &f64| (miss.abs() + grain).to_bits() as f64 / (1u64 << 52) as f64;
    misses.iter().map(bits).sum::<f64>() / misses.len() as f64
}

/// Weights for `columns` and what they leave of `target`. Rows that were missed badly count less, round after round.
fn fit(columns: &[&Steps], target: &[f64], misses: &[f64], grain: f64) -> (Vec<f64>, Vec<f64>) {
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
