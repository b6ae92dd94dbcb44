//! Choosing where cells lie, from a sample.
//!
//! It hardly matters where the values range over many cells. Where they dwell in a few, it decides whether the errors
//! average out, how often a value flickers across an edge, and whether a saturated sensor still reads its limit.

use super::Rung;
use super::cells::Cells;
use crate::encoder::readings::Readings;
use crate::support::number::{Number, sum_of_differences};
use crate::support::sampling::{neighbours, windows};

const SAMPLE_ROWS: usize = 2048;
/// Mean errors, as shares of the bound. The lower two leave room for the sample's own error: other places are tried from
/// the first on, and narrower cells from the second.
const AVOIDED_BIAS: f64 = 0.055;
pub(super) const MENDED_BIAS: f64 = 0.075;
pub(super) const PROMISED_BIAS: f64 = 0.1;
/// An extreme that has one row in this many is where the sensor saturates.
pub(super) const SATURATED_ROWS: usize = 32;

pub(super) struct Sample<T> {
    /// Rows from all over the series.
    scattered: Vec<T>,
    /// Rows, each followed by the next row of the series.
    pairs: Vec<T>,
    saturated: Option<T>,
    /// The values that would best have a point on them.
    pub(super) anchors: Vec<f64>,
    is_noisy: bool,
}

/// Cells, and how they do on the sample.
pub(super) struct Placement<T> {
    pub(super) cells: Cells,
    pub(super) rung: Rung<T>,
    /// The mean error as a share of the bound, where that is worth avoiding. Otherwise 0.
    pub(super) bias: f64,
    crossings: usize,
    moves_saturated: bool,
}

impl<T> Placement<T> {
    fn has_clearly_fewer_crossings(&self, other: &Self) -> bool {
        10 * self.crossings + 50 < 9 * other.crossings
    }

    /// It takes a clear gain, since the usual place has the roundest points and is the same in every chunk.
    fn beats(&self, other: &Self) -> bool {
        if self.bias != other.bias {
            return self.bias < other.bias;
        }
        self.has_clearly_fewer_crossings(other)
            || other.moves_saturated && !self.moves_saturated && !other.has_clearly_fewer_crossings(self)
    }
}

impl<T: Number> Sample<T> {
    pub(super) fn of(readings: Readings<T>) -> Self {
        let Readings { values, extent, .. } = readings;
        // A short series is taken whole, since any sample of it would be too noisy a judge.
        let scattered: Vec<T> = if values.len() < 4 * SAMPLE_ROWS {
            values.to_vec()
        } else {
            windows(0..values.len(), SAMPLE_ROWS, 1).map(|rows| values[rows.start]).collect()
        };
        let pairs: Vec<T> = neighbours(values, SAMPLE_ROWS).flat_map(<[T; 2]>::from).collect();
        let is_saturated = |extreme: &T| {
            let rows = scattered.iter().filter(|&value| value == extreme).count();
            *extreme != T::default() && rows > 1 && rows * SATURATED_ROWS >= scattered.len()
        };
        let saturated = [extent.greatest, extent.least].into_iter().find(is_saturated);
        let mean = scattered.iter().map(|value| value.to_f64() / scattered.len() as f64).sum();
        let anchors = saturated.map(T::to_f64).into_iter().chain([mean]).collect();
        Self { anchors, saturated, is_noisy: is_noisy(&pairs), scattered, pairs }
    }

    /// The first of `choices`, unless another is clearly better.
    pub(super) fn best(&self, choices: impl Iterator<Item = (Cells, Rung<T>)>, bound: f64) -> Option<Placement<T>> {
        let mut placements = choices.map(|(cells, rung)| self.place(cells, rung, bound));
        let first = placements.next()?;
        let is_restless = 6 * first.crossings > self.pairs.len();
        if is_restless && first.bias == 0.0 && !first.moves_saturated {
            return Some(first);
        }
        Some(placements.fold(first, |best, other| if other.beats(&best) { other } else { best }))
    }

    fn place(&self, cells: Cells, rung: Rung<T>, bound: f64) -> Placement<T> {
        let bias = if self.is_noisy { bias(&self.scattered, &rung.rounded(&self.scattered), bound) } else { 0.0 };
        let indices = rung.lattice.indices(&self.pairs);
        Placement {
            cells,
            rung,
            bias: if bias > AVOIDED_BIAS { bias } else { 0.0 },
            crossings: indices.chunks_exact(2).filter(|pair| pair[0] != pair[1]).count(),
            moves_saturated: self.saturated.is_some_and(|value| rung.value_of(rung.lattice.index_of(value)) != value),
        }
    }
}

/// Whether many rows differ from the next. Values that rest on a few levels have no noise to average out.
fn is_noisy<T: Number>(pairs: &[T]) -> bool {
    8 * pairs.chunks_exact(2).filter(|pair| pair[0] != pair[1]).count() > pairs.len()
}

/// The size of the mean error, as a share of `bound`.
pub(super) fn bias<T: Number>(originals: &[T], decoded: &[T], bound: f64) -> f64 {
    (sum_of_differences(originals, decoded) / originals.len() as f64 / bound).abs()
}
