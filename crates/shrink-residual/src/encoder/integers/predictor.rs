//! Choosing a predictor from a sample.
//!
//! The candidates grow from the plain ones: longer filters are fitted only where the short ones already pay, and
//! seasonal lags only where the steps echo.

use std::ops::Range;

use super::judge::{self, Judge};
use super::{Effort, direct, fit, period};
use crate::coding::predict::{Predictor, Tap};
use crate::support::sampling::windows;
use crate::support::simd;

/// The rows in each piece of the sample.
const WINDOW: usize = 64;
/// Fewer values cannot pay for storing taps.
const LEAST_FITTED: usize = 256;
/// The lengths of the filters that are tried, in order.
const ORDERS: [usize; 3] = [3, 10, 28];
/// A tap takes time, and it flatters the sample that it was fitted on.
const BITS_PER_TAP_AND_VALUE: f32 = 0.004;
const BITS_TO_STORE_TAP: f32 = 40.0;
/// Where the distance from a fixed level costs under this many bits more than the step, taps may make it the better.
const ROUGH_BITS: f32 = 0.7;
/// The share of the size that having any taps must save. They make decoding a tenth slower.
const SHARE_FOR_TAPS: f32 = 0.005;
/// The share of the size that a season must save, for the time that its long history takes.
const SHARE_FOR_SEASON: f32 = 0.015;
/// The same, if it leaves room for fewer lanes, which are much slower.
const SHARE_FOR_FEW_LANES: f32 = 0.04;
/// The share of the size that returns must seem to save.
const SHARE_FOR_RETURNS: f32 = 0.01;

pub(crate) struct Plan {
    pub(crate) predictor: Predictor,
    /// Whether a long stream does better with returns than with the predictor.
    pub(super) has_returns: bool,
    /// Estimated, for each value.
    pub(super) bits: f32,
    /// What a lane loses until its predictor has all of its history.
    pub(super) warm_up_bits: f32,
}

impl Plan {
    /// Whether a long filter pays.
    pub(super) fn is_smooth(&self) -> bool {
        self.predictor.anchor == 1 && self.predictor.taps.len() > ORDERS[1]
    }
}

/// `values` is not empty.
pub(crate) fn choose_predictor(values: &[i64], effort: Effort) -> Plan {
    if effort == Effort::Light || values.len() < LEAST_FITTED {
        let mut sample = Sample { values, windows: windows(1..values.len(), 4, WINDOW).collect(), judge: None };
        return sample.without_taps(1).or(sample.without_taps(0)).plan;
    }
    let period = period::find(values, period::longest(values.len()));
    let history = period.map_or(0, |period| 5 * period + 1).max(ORDERS[2] + 1);
    let window_count = (values.len() / 16 / WINDOW).clamp(8, 28);
    let windows = windows(history..values.len(), window_count, WINDOW).collect();
    let mut sample = Sample { values, windows, judge: Some(Judge::new()) };

    let stepping = sample.without_taps(1);
    let stepping_bits = stepping.plan.bits;
    let mut best = sample.with_taps(&stepping, (1..=ORDERS[0]).collect(), &stepping);
    for &order in &ORDERS[1..] {
        let least_gain = 0.0003 * (order * order) as f32;
        if best.plan.bits > stepping_bits - least_gain || best.plan.predictor.taps.len() < order / 3 {
            break;
        }
        best = sample.with_taps(&stepping, (1..=order).collect(), &best).or(best);
    }
    let level = sample.without_taps(0);
    if level.plan.bits < stepping_bits + ROUGH_BITS {
        best = sample.with_taps(&level, (1..=4).collect(), &best).or(best).or(level);
    }
    // A long filter that gains two bits already follows the waveform.
    if let Some(period) = period.filter(|_| !best.plan.is_smooth() || best.plan.bits > stepping_bits - 2.0) {
        best = sample.seasonal(period, &stepping, &best).or(best);
    }
    let mut plan = stepping.or(best).plan;
    if values.len() > direct::MOST_SHORT
        && let Some(bits) = sample.bits_with_returns().filter(|&bits| bits < plan.bits * (1.0 - SHARE_FOR_RETURNS))
    {
        plan = Plan { has_returns: true, bits, warm_up_bits: 0.0, ..plan };
    }
    plan
}

/// A predictor, and its misses on the sample.
struct Trial {
    plan: Plan,
    misses: Vec<f64>,
}

impl Trial {
    /// The better of the two, and this one in a tie.
    fn or(self, other: Self) -> Self {
        if other.plan.bits < self.plan.bits { other } else { self }
    }
}

struct Sample<'a> {
    values: &'a [i64],
    /// Each has all the history before it that any candidate needs.
    windows: Vec<Range<usize>>,
    /// None for rough estimates.
    judge: Option<Judge>,
}

impl Sample<'_> {
    /// `convert` of the change `lag` rows before each sampled row.
    #[inline(always)]
    fn changes<T>(&self, predictor: &Predictor, lag: usize, convert: impl Fn(i64) -> T) -> Vec<T> {
        let mut changes = Vec::with_capacity(self.windows.len() * WINDOW);
        let anchor_mask = -i64::from(predictor.anchor > 0);
        for rows in &self.windows {
            let values = &self.values[rows.start - lag..rows.end - lag];
            let anchors = &self.values[rows.start - lag - predictor.anchor..];
            let change = |(value, anchor): (&i64, &i64)| value.wrapping_sub(anchor & anchor_mask);
            changes.extend(values.iter().zip(anchors).map(|pair| convert(change(pair).wrapping_sub(predictor.drift))));
        }
        changes
    }

    fn without_taps(&mut self, anchor: usize) -> Trial {
        let mut predictor = Predictor { anchor, drift: 0, taps: Vec::new() };
        let changes = self.changes(&predictor, 0, |change| change);
        let rises = changes.iter().filter(|&&change| change > 0).count();
        let falls = changes.iter().filter(|&&change| change < 0).count();
        // A drift would spoil repeats, so it takes changes that mostly go one way.
        if !changes.is_empty() && (anchor == 0 || 4 * rises.max(falls) > 3 * changes.len()) {
            let mut few: Vec<i64> = changes.iter().copied().step_by((changes.len() / 128) | 1).collect();
            let middle = few.len() / 2;
            predictor.drift = *few.select_nth_unstable(middle).1;
        }
        let misses = changes.iter().map(|change| change.wrapping_sub(predictor.drift) as f64).collect();
        self.trial(predictor, misses)
    }

    /// Adds taps to `plain`. Rows that `guide` misses badly count less, which fits the logarithm of the misses and not
    /// their square, as one round of iteratively reweighted least squares does.
    fn with_taps(&mut self, plain: &Trial, mut lags: Vec<usize>, guide: &Trial) -> Trial {
        lags.sort_unstable_by(|a, b| b.cmp(a));
        lags.dedup();
        let column = |&lag: &usize| self.changes(&plain.plan.predictor, lag, |change| change as f64);
        let mut columns: Vec<Vec<f64>> = lags.iter().map(column).collect();
        let mut misses = plain.misses.clone();
        let mut scales = vec![0.0; misses.len()];
        simd::widest(
            #[inline(always)]
            || {
                for (scales, misses) in scales.chunks_mut(16).zip(guide.misses.chunks(16)) {
                    let typical =
                        (misses.iter().map(|miss| miss.abs()).sum::<f64>() / misses.len() as f64 + 0.5) as f32;
                    for (scale, miss) in scales.iter_mut().zip(misses) {
                        *scale = 1.0 / (typical * (miss.abs() as f32 + 0.5 * typical)).min(f32::MAX).sqrt();
                    }
                }
                for column in columns.iter_mut().chain([&mut misses]) {
                    column.iter_mut().zip(&scales).for_each(|(value, &scale)| *value *= f64::from(scale));
                }
            },
        );
        let weights = fit::least_squares(&columns, &misses);
        let taps: Vec<Tap> = lags.iter().zip(weights).map(|(&lag, weight)| Tap::new(lag, weight)).collect();
        simd::widest(
            #[inline(always)]
            || {
                for (tap, column) in taps.iter().zip(&columns) {
                    let weight = f64::from(tap.weight);
                    misses.iter_mut().zip(column).for_each(|(miss, change)| *miss -= weight * change);
                }
                misses.iter_mut().zip(&scales).for_each(|(miss, &scale)| *miss /= f64::from(scale));
            },
        );
        self.trial(Predictor { taps, ..plain.plan.predictor }, misses)
    }

    /// The best predictor that looks a `period` back, as a rival to `best`.
    fn seasonal(&mut self, period: usize, stepping: &Trial, best: &Trial) -> Trial {
        let seasons = [period - 1, period, period + 1, 2 * period, 3 * period, 4 * period];
        let lags = |short: usize| (1..=short).chain(seasons).collect();
        let mut trial = self.with_taps(stepping, lags(3), best);
        let anchored = self.without_taps(period);
        if anchored.plan.bits < stepping.plan.bits + 0.5 {
            trial = self.with_taps(&anchored, lags(2), &anchored).or(trial).or(anchored);
        }
        // A lane gains nothing in its first period, and about half in the others that the taps reach over.
        let plan = &mut trial.plan;
        let rival_bits = best.plan.bits.min(stepping.plan.bits);
        plan.warm_up_bits = (rival_bits - plan.bits).max(0.0) * (period + plan.predictor.reach()) as f32 / 2.0;
        let rows = self.values.len() as f32;
        let lanes = direct::lanes_for(plan.bits * rows, plan.warm_up_bits);
        let is_slower = lanes < direct::lanes_for(plan.bits * rows, 0.0);
        plan.bits += lanes as f32 * plan.warm_up_bits / rows;
        plan.bits *= 1.0 + if is_slower { SHARE_FOR_FEW_LANES } else { SHARE_FOR_SEASON };
        trial
    }

    /// None where too few rows return to a value that they have just left.
    fn bits_with_returns(&mut self) -> Option<f32> {
        let mut residuals = Vec::with_capacity(self.windows.len() * WINDOW);
        let returns = |rows: &Range<usize>| {
            let triples = self.values[rows.start - 2..rows.end].windows(3);
            triples.filter(|three| (three[2] == three[0]) & (three[2].abs_diff(three[1]) > 1)).count()
        };
        if 50 * self.windows.iter().map(returns).sum::<usize>() < self.windows.len() * WINDOW {
            return None;
        }
        for rows in &self.windows {
            let mut previous = self.values[rows.start - 1];
            let mut left = [self.values[rows.start - 2], self.values[rows.start - 3]];
            let mut direction = 1.0;
            for &value in &self.values[rows.clone()] {
                let step = value.wrapping_sub(previous) as f64;
                if value == previous {
                    residuals.push(0.0);
                    continue;
                }
                let recalled = left.iter().position(|&left| left == value);
                residuals.push(recalled.map_or((step + step.signum()) * direction, |rank| [-1.0, 1.0][rank]));
                left = [previous, left[usize::from(recalled == Some(0))]];
                direction = step.signum();
                previous = value;
            }
        }
        Some(self.judge.as_mut()?.bits(&residuals, true))
    }

    fn trial(&mut self, predictor: Predictor, misses: Vec<f64>) -> Trial {
        let miss_bits =
            self.judge.as_mut().map_or_else(|| judge::rough_bits(&misses), |judge| judge.bits(&misses, false));
        let bits_per_tap = BITS_PER_TAP_AND_VALUE + BITS_TO_STORE_TAP / self.values.len() as f32;
        let share = if predictor.taps.is_empty() { 0.0 } else { SHARE_FOR_TAPS };
        let bits = miss_bits * (1.0 + share) + bits_per_tap * predictor.taps.len() as f32;
        Trial { plan: Plan { predictor, has_returns: false, bits, warm_up_bits: 0.0 }, misses }
    }
}
