use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use super::scalar::{greatest, least, outermost_of};
use super::values::with_numbers;
use crate::{BitSlice, Column, Element, Scalar};

/// Figures of the original values of a column, whatever its bounds. For text, `range` and `sum` are of the ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// All rows, missing or not.
    pub rows: u64,
    /// The rows marked as missing.
    pub missing: u64,
    /// The other rows that hold NaN or an infinity.
    pub non_finite: u64,
    /// The other rows that hold one of the column's [fill values](crate::Field::fills). They are no readings, so the
    /// figures below leave them out.
    #[serde(default)]
    pub fills: u64,
    /// The least and the greatest finite value, if there is one.
    pub range: Option<(Scalar, Scalar)>,
    /// The finite values added up in `f64`, so with rounding, and not finite after an overflow.
    pub sum: f64,
}

impl Summary {
    /// Measures a column.
    pub fn of(column: &Column) -> Self {
        with_numbers!(&column.values, numbers => Self::of_numbers(numbers, column.missing.as_deref()))
    }

    /// Measures a column in which these values stand for no reading.
    pub fn without_fills(column: &Column, fills: &[Scalar]) -> Self {
        with_numbers!(&column.values, numbers => Self::of_readings(numbers, column.missing.as_deref(), fills))
    }

    /// The number of rows that hold a finite value other than a fill value.
    pub fn finite(&self) -> u64 {
        self.rows.saturating_sub(self.missing).saturating_sub(self.non_finite).saturating_sub(self.fills)
    }

    /// Adds the figures of more rows of the same column.
    pub fn merge(&mut self, other: &Self) {
        self.rows += other.rows;
        self.missing += other.missing;
        self.non_finite += other.non_finite;
        self.fills += other.fills;
        self.sum += other.sum;
        self.range = match (self.range, other.range) {
            (Some(ours), Some(theirs)) => Some((least(ours.0, theirs.0), greatest(ours.1, theirs.1))),
            (ours, theirs) => ours.or(theirs),
        };
    }

    pub(crate) fn of_numbers<T: Element>(numbers: &[T], missing: Option<&BitSlice>) -> Self {
        Self::of_readings(numbers, missing, &[])
    }

    pub(crate) fn of_readings<T: Element>(numbers: &[T], missing: Option<&BitSlice>, fills: &[Scalar]) -> Self {
        let fills: Vec<T> = fills.iter().copied().filter_map(T::from_scalar).collect();
        let missing = missing.filter(|mask| mask.any());
        if missing.is_none() && fills.is_empty() {
            // A NaN or an infinity shows in the sum, so clean values need no test of their own.
            let summary = of_finite(numbers);
            if summary.sum.is_finite() {
                return summary;
            }
        }
        let is_missing = |row: usize| missing.and_then(|mask| mask.get(row)).is_some_and(|bit| *bit);
        let present = numbers.iter().enumerate().filter(|&(row, _)| !is_missing(row)).map(|(_, &number)| number);
        let mut finite: Vec<T> = present.collect();
        let present = finite.len();
        finite.retain(|number| number.to_scalar().to_f64().is_finite());
        let with_fills = finite.len();
        finite.retain(|number| !fills.contains(number));
        let summary = of_finite(&finite);
        Self {
            rows: numbers.len() as u64,
            missing: (numbers.len() - present) as u64,
            non_finite: (present - with_fills) as u64,
            fills: (with_fills - finite.len()) as u64,
            // The sign of a computed NaN differs between CPUs.
            sum: if summary.sum.is_nan() { f64::NAN } else { summary.sum },
            ..summary
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn of_finite<T: Element>(numbers: &[T]) -> Summary {
    // Independent lanes let the loop vectorise, and fix the order of the additions on every CPU.
    const LANES: usize = 8;
    /// So many values stay in the first-level cache from one loop to the next.
    const TILE: usize = 128 * LANES;
    let Some(&first) = numbers.first() else { return Summary::default() };
    let mut low = first;
    let mut high = first;
    let mut sums = [0.0; LANES];
    for tile in numbers.chunks(TILE) {
        low = outermost_of(low, tile, least);
        high = outermost_of(high, tile, greatest);
        for group in tile.as_chunks::<LANES>().0 {
            for lane in 0..LANES {
                sums[lane] += group[lane].to_scalar().to_f64();
            }
        }
    }
    for (sum, number) in sums.iter_mut().zip(numbers.as_chunks::<LANES>().1) {
        *sum += number.to_scalar().to_f64();
    }
    let range = Some((low.to_scalar(), high.to_scalar()));
    Summary { rows: numbers.len() as u64, range, sum: sums.iter().sum(), ..Summary::default() }
}
