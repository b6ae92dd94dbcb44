//! Finding the earlier columns of a chunk that move with a column, from the steps in a sample of rows.

mod fit;
mod sample;

use std::collections::BTreeSet;

use self::fit::fit;
use self::sample::{dot, mean_bits, median, sample, shape};
use crate::layout::guide::{Guide, Term};
use crate::{Column, DataType, Field};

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
    /// A guide that promises to pay.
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
        let is_source = |steps: &&Steps| guide.iter().flat_map(Guide::columns).any(|column| column == steps.column);
        let sources = sources(self.earlier.iter().filter(is_source));
        self.earlier.push(Steps { sources, ..target });
        guide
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
