//! Choosing a predictor from a sample.

use std::ops::Range;

use super::{Mirror, Predictor, Tap, WEIGHT_UNIT, fit, period};
use crate::coding::entropy::Effort;
use crate::coding::entropy::cost::Tally;
use crate::support::number::{bit_length, nearest_integer};
use crate::support::sampling::windows;
use crate::support::simd;
use crate::support::wire::zigzag;

const WINDOW: usize = 64;
/// A tap takes time, and it flatters the sample that it was fitted on.
const BITS_PER_TAP: f32 = 0.004;

pub(crate) struct Plan {
    pub(crate) predictor: Predictor,
    /// Estimated, for each value.
    pub(crate) bits: f32,
}

impl Plan {
    /// Whether a long filter pays.
    pub(crate) fn is_smooth(&self) -> bool {
        self.predictor.anchor == 1 && self.predictor.taps.len() > 10
    }
}

/// `values` is not empty.
pub(crate) fn choose(values: &[i64], effort: Effort) -> Plan {
    let is_thorough = effort == Effort::Full && values.len() >= 256;
    let period = if is_thorough { period::find(values, period::longest(values.len())) } else { None };
    let history = if is_thorough { period.map_or(0, |period| 5 * period + 1).max(33) } else { 1 };
    let count = if is_thorough { (values.len() / 16 / WINDOW).clamp(8, 28) } else { 4 };
    let sample = Sample { values, windows: windows(history..values.len(), count, WINDOW).collect() };

    let (stepping, level) = (sample.without_taps(1), sample.without_taps(0));
    let is_rough = level.plan.bits < stepping.plan.bits + 0.7;
    if !is_thorough {
        return stepping.or(level).plan;
    }
    let mut best = sample.with_taps(&stepping, (1..=3).collect(), &stepping);
    for order in [10, 28] {
        // Longer filters pay only where the short ones already do.
        if best.plan.bits > stepping.plan.bits - 0.003 * (order * order) as f32 / 10.0
            || best.plan.predictor.taps.len() < order / 3
        {
            break;
        }
        best = sample.with_taps(&stepping, (1..=order).collect(), &best).or(best);
    }
    if is_rough {
        best = sample.with_taps(&level, (1..=4).collect(), &best).or(best).or(level);
    }
    // A long filter that gains this much already follows the waveform.
    if let Some(period) = period.filter(|_| !best.plan.is_smooth() || best.plan.bits > stepping.plan.bits - 2.0) {
        let lags = |short: usize| {
            (1..=short).chain([period - 1, period, period + 1, 2 * period, 3 * period, 4 * period]).collect()
        };
        let seasonal = sample.without_taps(period);
        best = sample.with_taps(&stepping, lags(3), &best).or(best);
        if seasonal.plan.bits < stepping.plan.bits + 0.5 {
            best = sample.with_taps(&seasonal, lags(2), &seasonal).or(best).or(seasonal);
        }
    }
    stepping.or(best).plan
}

struct Trial {
    plan: Plan,
    misses: Vec<f64>,
}

impl Trial {
    fn or(self, other: Self) -> Self {
        if other.plan.bits < self.plan.bits { other } else { self }
    }
}

struct Sample<'a> {
    values: &'a [i64],
    windows: Vec<Range<usize>>,
}

impl Sample<'_> {
    /// `convert` of the change `lag` rows before each sampled row.
    #[inline(always)]
    fn changes<T>(&self, predictor: &Predictor, lag: usize, convert: impl Fn(i64) -> T) -> Vec<T> {
        let (mut changes, keep) = (Vec::with_capacity(self.windows.len() * WINDOW), -i64::from(predictor.anchor > 0));
        for rows in &self.windows {
            let pairs = self.values[rows.start - lag..rows.end - lag]
                .iter()
                .zip(&self.values[rows.start - lag - predictor.anchor..]);
            changes.extend(
                pairs.map(|(value, anchor)| convert(value.wrapping_sub(anchor & keep).wrapping_sub(predictor.drift))),
            );
        }
        changes
    }

    fn without_taps(&self, anchor: usize) -> Trial {
        let mut predictor = Predictor { anchor, drift: 0, taps: Vec::new() };
        let mut changes: Vec<i64> = self.changes(&predictor, 0, |change| change).into_iter().step_by(5).collect();
        changes.sort_unstable();
        let quantile = |percent: usize| changes.get(changes.len() * percent / 100).copied().unwrap_or(0);
        // A drift would spoil repeats, so it takes changes that mostly go one way.
        if anchor == 0 || quantile(25) > 0 || quantile(75) < 0 {
            predictor.drift = quantile(50);
        }
        let misses = self.changes(&predictor, 0, |change| change as f64);
        self.judge(predictor, misses)
    }

    /// Rows that `guide` misses badly count less, which fits the logarithm of the misses and not their square.
    fn with_taps(&self, plain: &Trial, mut lags: Vec<usize>, guide: &Trial) -> Trial {
        lags.sort_unstable_by(|a, b| b.cmp(a));
        lags.dedup();
        let mut emphasis = Vec::with_capacity(guide.misses.len());
        for misses in guide.misses.chunks(16) {
            let typical = misses.iter().map(|miss| miss.abs()).sum::<f64>() / misses.len() as f64 + 0.5;
            emphasis.extend(misses.iter().map(|miss| 1.0 / (typical * (miss.abs() + 0.5 * typical)).sqrt()));
        }
        let emphasise = |mut column: Vec<f64>| {
            column.iter_mut().zip(&emphasis).for_each(|(value, emphasis)| *value *= emphasis);
            column
        };
        let columns: Vec<_> = lags
            .iter()
            .map(|&lag| emphasise(self.changes(&plain.plan.predictor, lag, |change| change as f64)))
            .collect();
        let mut misses = emphasise(plain.misses.clone());
        let weights = fit::least_squares(&columns, &misses);
        let round = |weight: f64| (weight as f32 / WEIGHT_UNIT).clamp(-16e6, 16e6) as i32 as f32 * WEIGHT_UNIT;
        let taps: Vec<_> = lags.iter().zip(weights).map(|(&lag, weight)| Tap { lag, weight: round(weight) }).collect();
        simd::widest(
            #[inline(always)]
            || {
                for (tap, column) in taps.iter().zip(&columns) {
                    misses.iter_mut().zip(column).for_each(|(miss, change)| *miss -= f64::from(tap.weight) * change);
                }
                misses.iter_mut().zip(&emphasis).for_each(|(miss, emphasis)| *miss /= emphasis);
            },
        );
        self.judge(Predictor { taps, ..plain.plan.predictor }, misses)
    }

    fn judge(&self, predictor: Predictor, misses: Vec<f64>) -> Trial {
        const CONTEXTS: u32 = 12;
        let (mut tally, mut mirror, mut last) = (Tally::new(CONTEXTS as usize), Mirror::default(), [0u64; 2]);
        for &miss in &misses {
            let miss = if miss.abs() < 1e15 { nearest_integer(miss) } else { miss as i64 };
            let residual = zigzag(mirror.flip(miss));
            let length = bit_length(last[0] | last[1]);
            tally.add((length.div_ceil(2) % CONTEXTS) as usize, residual);
            last = [residual, last[0]];
        }
        let per_tap = BITS_PER_TAP + 40.0 / self.values.len() as f32;
        let bits = tally.bits_per_residual() + per_tap * predictor.taps.len() as f32;
        Trial { plan: Plan { predictor, bits }, misses }
    }
}
