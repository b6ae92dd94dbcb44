//! An estimate of one column of a chunk from earlier ones.

use crate::model::values::with_numbers;
use crate::{Element, Values};

pub(crate) const MAX_TERMS: usize = 8;
/// So many sums stay in the first-level cache from one term to the next.
const TILE_ROWS: usize = 1024;

/// The sum of an offset and the terms.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Guide {
    pub(crate) offset: f64,
    pub(crate) terms: Vec<Term>,
}

/// A multiple of a column's values, as decoded through its first layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) column: usize,
    pub(crate) weight: f32,
}

impl Guide {
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|term| term.column)
    }

    /// One estimate for each of `rows` rows.
    pub(crate) fn evaluate<'a>(&self, rows: usize, values_of: impl Fn(usize) -> &'a Values) -> Vec<f64> {
        let mut sums = Vec::with_capacity(rows);
        for start in (0..rows).step_by(TILE_ROWS) {
            sums.resize(rows.min(start + TILE_ROWS), self.offset);
            for term in &self.terms {
                let weight = f64::from(term.weight);
                with_numbers!(values_of(term.column), values => {
                    let rows = sums[start..].iter_mut().zip(values.get(start..).unwrap_or_default());
                    rows.for_each(|(sum, value)| *sum += weight * value.to_scalar().to_f64());
                });
            }
        }
        sums
    }
}
