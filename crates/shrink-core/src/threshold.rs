//! Algorithm 2: the threshold and origin of a new cone.

use std::collections::VecDeque;

use crate::Bound;

/// Fluctuation is rounded to eighths, because origins coincide only when thresholds do.
const WILDEST_LEVEL: u8 = 8;
/// e^(2/3) and e^(-1/8), spelled out since `exp` differs between platforms.
const CALM_FACTOR: f64 = 1.947_734_041_054_675_7;
const FACTOR_PER_LEVEL: f64 = 0.882_496_902_584_595_5;

/// The paper's ε_b, from which each cone's own threshold is derived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Threshold(pub Bound);

/// Where a cone starts: a whole number of its own thresholds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    /// The fluctuation ahead of the cone, in eighths of the series' range.
    pub level: u8,
    /// The number of thresholds from zero.
    pub steps: i64,
}

impl Threshold {
    /// The nearest threshold to `wanted` at which every origin among `values` can be counted in steps.
    pub fn fitting(values: &[f64], wanted: Bound) -> Self {
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let threshold = wanted.get().max(largest * f64::EPSILON).clamp(f64::MIN_POSITIVE, f64::MAX / 2.0);
        Self(Bound::new(threshold).unwrap_or(wanted))
    }

    /// ε_b · e^(2/3 − level/8).
    pub fn at_level(self, level: u8) -> f64 {
        self.0.get() * (0..level).fold(CALM_FACTOR, |factor, _| factor * FACTOR_PER_LEVEL)
    }

    /// The value that `origin` stands for.
    pub fn value_of(self, origin: Origin) -> f64 {
        (origin.steps as f64 * self.at_level(origin.level)).clamp(f64::MIN, f64::MAX)
    }
}

/// Chooses the origins of a series' cones, from first to last.
pub(crate) struct Phases<'a> {
    values: &'a [f64],
    threshold: Threshold,
    window: usize,
    half_range: f64,
    /// Rows that may yet be a window's minimum or maximum. Each row enters and leaves once, however long the window.
    lows: VecDeque<usize>,
    highs: VecDeque<usize>,
    unseen: usize,
}

impl<'a> Phases<'a> {
    pub(crate) fn new(values: &'a [f64], threshold: Threshold, lambda: f64) -> Self {
        let window = ((lambda * values.len() as f64 * threshold.0.get()) as usize).max(2);
        let (low, high) = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        let half_range = half_distance(low, high);
        Self { values, threshold, window, half_range, lows: VecDeque::new(), highs: VecDeque::new(), unseen: 0 }
    }

    pub(crate) fn origin_at(&mut self, row: usize) -> Origin {
        let values = self.values;
        let end = row.saturating_add(self.window).min(values.len());
        for new in self.unseen.max(row)..end {
            while self.lows.pop_back_if(|old| values[*old] >= values[new]).is_some() {}
            while self.highs.pop_back_if(|old| values[*old] <= values[new]).is_some() {}
            self.lows.push_back(new);
            self.highs.push_back(new);
        }
        self.unseen = end;
        for rows in [&mut self.lows, &mut self.highs] {
            while rows.pop_front_if(|old| *old < row).is_some() {}
        }
        let local = half_distance(values[self.lows[0]], values[self.highs[0]]);
        let fluctuation = if self.half_range > 0.0 { local / self.half_range } else { 0.0 };
        let level = (fluctuation * f64::from(WILDEST_LEVEL)).round() as u8;
        Origin { level, steps: (values[row] / self.threshold.at_level(level)).floor() as i64 }
    }
}

/// Halved so that it cannot overflow.
fn half_distance(low: f64, high: f64) -> f64 {
    high / 2.0 - low / 2.0
}
