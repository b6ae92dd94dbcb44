//! What the past says of the next position: a few guesses, and signs of how far to trust each.
//!
//! Two regressions predict the step from the previous position, and their blend is the centre of the forecast. A
//! *residual* is a position less that centre. The network turns the signs into a mixture around it.

use std::array::from_fn;

use super::generation::Generation;
use super::matches::Matcher;
use super::mixture::{LEAST_SCALE, Mixture};
use super::network::{Network, OUTPUTS};
use super::regression::Regression;
use super::season::{Observation, Outlook, Season, follow};
use crate::support::number::{greater, lesser};
use crate::support::simd::{Floats, Vector, WIDTH};

/// The long regression's features start with the differences from so many earlier rows. The short one has the first few.
const LAGS: usize = 10;
const SHORT: usize = 4;
/// Then come three steps from a period ago, the stored predictor's guess, and the two of [`Hints::near`].
const FIXED_FEATURE: usize = LAGS + 3;
const LONG: usize = FIXED_FEATURE + 3;
/// Rows between a regression's solutions, and the share of its sums that it keeps at each.
const LONG_INTERVAL: usize = 128;
const LONG_MEMORY: f64 = 0.985;
const SHORT_INTERVAL: usize = 8;
const SHORT_MEMORY: f64 = 0.9;
/// Stands for the period where there is none, so that those features reach just past the lags.
const STAND_IN_PERIOD: usize = LAGS + 2;
/// Rows before the first, beside a period, so that every lag has a row.
const PADDING: usize = 16;

/// The short regression's share of the blend, where the long one is far worse.
const MOST_SHORT_SHARE: f64 = 0.3;
/// Keeps the blend from dividing by zero.
const LEAST_BLENDED_ERROR: f64 = 1e-3;
/// For each guess, how quickly its mean error follows, and how many times that mean one error can count for.
const ERROR_RATES: [f64; 4] = [0.14, 0.01, 0.3, 0.2];
const OUTLIER_FACTORS: [f64; 4] = [3.0, 1e6, 1e6, 3.0];
/// Keeps mean errors from fading into subnormal numbers, which are slow.
const LEAST_ERROR: f64 = 1e-6;
/// About the error of rounding to whole positions, which even a perfect forecast has.
const ROUNDING_ERROR: f64 = 0.3;
/// A row's weight in the regressions is 1 / spread². These are the parts that the spread takes of the predictors'
/// disagreement, of the mean error, and of the row's own residual, so that noisy stretches and outliers count for less.
const SPREAD_PARTS: [f64; 3] = [0.02, 0.7, 0.2];
/// A step and a residual that are both over this many mean errors make a jump.
const JUMP_ERRORS: f64 = 2.0;
/// How quickly the long-run error and level follow.
const LONG_RUN_ERROR_RATE: f64 = 0.003;
const LEVEL_RATE: f64 = 0.02;

// These bring the network's inputs to within a few units of zero.
const MOST_RELATIVE_SIZE: f32 = 500.0;
const LEAST_RELATIVE_SIZE: f32 = 0.05;
const INPUT_PER_OCTAVE: f32 = 0.4;
const MOST_SIGNED_INPUT: f32 = 1.5;
/// An offset of this many scales gives half of that.
const HALF_SIGNED_SCALES: f32 = 2.0;
const SIZE_PER_CALM_ROW: f32 = 0.1;
const SIZE_OF_FULL_HEIGHT: f64 = 4.0;
/// A constant input, which serves as the hidden layer's bias.
const BIAS_SIZE: f32 = 6.0;

/// What is known of a row besides the positions before it.
pub(super) struct Hints {
    /// The guess of the stage's stored predictor.
    pub(super) fixed: Option<f64>,
    /// Two positions to expect it near: the centres of the next rows' cells, or the guide's guesses.
    pub(super) near: Option<[f64; 2]>,
}

pub(super) struct Forecast<V> {
    /// These three start with padding.
    positions: Vec<f64>,
    positions_f32: Vec<f32>,
    residuals: Vec<f32>,
    period: usize,
    /// The last symbol's position.
    span: f64,
    long: Regression<LONG>,
    short: Regression<SHORT>,
    features: [f64; LONG],
    matcher: Matcher,
    network: Network<V>,
    /// The blend of the regressions, the long one, the short one and the previous position.
    guesses: [f64; 4],
    /// The mean size of each guess's recent errors.
    errors: [f64; 4],
    before_jump: f64,
    since_jump: f32,
    /// Rows in which the position has not changed.
    run: f32,
    /// Only the second generation has these three.
    season: Option<Season>,
    long_run_error: f64,
    level: f64,
}

/// The logarithms of `sizes` in units of `scale`, as inputs for the network.
#[inline(always)]
fn size_inputs<V: Vector>(sizes: [f32; WIDTH], scale: f32) -> Floats<V> {
    let relative = (Floats::new(sizes).abs() * (1.0 / scale)).at_most(MOST_RELATIVE_SIZE);
    (relative + LEAST_RELATIVE_SIZE).log2() * INPUT_PER_OCTAVE
}

/// `offsets` with their signs, squashed into a fixed range, as inputs for the network.
#[inline(always)]
fn signed_inputs<V: Vector>(offsets: [f32; WIDTH], scale: f32) -> Floats<V> {
    let offsets = Floats::new(offsets);
    offsets * MOST_SIGNED_INPUT / (offsets.abs() + HALF_SIGNED_SCALES * scale)
}

impl<V: Vector> Forecast<V> {
    #[inline(always)]
    pub(super) fn new(rows: usize, period: usize, span: f64, generation: Generation) -> Self {
        Self {
            positions: vec![0.0; period + PADDING],
            positions_f32: vec![0.0; period + PADDING],
            residuals: vec![0.0; period + PADDING],
            period,
            span,
            long: Regression::new(LONG_INTERVAL, LONG_MEMORY),
            short: Regression::new(SHORT_INTERVAL, SHORT_MEMORY),
            features: [0.0; LONG],
            matcher: Matcher::new(rows, period, generation),
            network: Network::new(generation),
            guesses: [0.0; 4],
            errors: [1.0; 4],
            before_jump: 0.0,
            since_jump: 0.0,
            run: 0.0,
            season: (generation == Generation::Second).then(|| Season::new(period)),
            long_run_error: 1.0,
            level: 0.0,
        }
    }

    pub(super) fn centre(&self) -> f64 {
        self.guesses[0]
    }

    pub(super) fn previous(&self) -> f64 {
        self.back(1)
    }

    /// The mean size of recent residuals.
    pub(super) fn error(&self) -> f64 {
        self.errors[0]
    }

    /// How many rows back the match is.
    pub(super) fn match_lag(&self) -> usize {
        self.positions.len() - self.matcher.row
    }

    #[inline(always)]
    fn back(&self, rows: usize) -> f64 {
        self.positions[self.positions.len() - rows]
    }

    #[inline(always)]
    fn residual(&self, rows: usize) -> f32 {
        self.residuals[self.residuals.len() - rows]
    }

    /// How far `position` is above the centre.
    #[inline(always)]
    fn offset(&self, position: f64) -> f32 {
        (position - self.centre()) as f32
    }

    #[inline(always)]
    pub(super) fn predict(&mut self, hints: Hints) -> Mixture<V> {
        // A closure would not be compiled with the kernel's instruction set.
        #[allow(clippy::manual_map)]
        let outlook = match &self.season {
            Some(season) => Some(season.outlook::<V>()),
            None => None,
        };
        let period = if self.period >= 2 { self.period } else { STAND_IN_PERIOD };
        let near = hints.near.unwrap_or([self.back(period), self.guesses[1]]);
        self.set_features(period, hints.fixed, near, outlook.as_ref());
        self.set_guesses();

        let [_, _, short, previous] = self.guesses;
        let lag = self.match_lag();
        let scale = self.error() as f32 + LEAST_SCALE;
        let step = (previous - self.back(2)) as f32;
        // The offsets at which the row would hold still, repeat its match, step as its match did, or undo the last jump.
        let hold = self.offset(previous);
        let repeat = self.offset(self.back(lag));
        let echo = self.offset(previous + self.back(lag) - self.back(lag + 1));
        let undo = self.offset(self.before_jump);
        let [_, long_error, short_error, hold_error] = self.errors.map(|error| error as f32);
        let errors = [
            self.residual(1),
            self.residual(2),
            self.residual(3).abs() + self.residual(4).abs(),
            self.residual(period),
            self.residual(period - 1).abs() + self.residual(period + 1).abs(),
            self.residual(lag),
            long_error,
            short_error,
        ];
        let moves =
            [hold_error, self.matcher.distance, step, (self.back(2) - self.back(3)) as f32, hold, repeat, echo, undo];
        let others = [
            self.offset(short),
            self.offset(near[0]),
            (near[1] - near[0]) as f32,
            1.0,
            scale * self.run,
            scale * self.since_jump * SIZE_PER_CALM_ROW,
            scale * (SIZE_OF_FULL_HEIGHT * previous / (self.span + 1.0)) as f32,
            BIAS_SIZE * scale,
        ];
        let signed = [self.residual(1), step, hold, repeat, echo, undo, self.offset(short), self.offset(near[0])];
        self.network.inputs[..4].copy_from_slice(&[
            size_inputs(errors, scale),
            size_inputs(moves, scale),
            size_inputs(others, scale),
            signed_inputs(signed, scale),
        ]);
        let mut offsets = [0.0, 0.0, 0.0, hold, hold, repeat, echo, undo];
        if let Some(outlook) = &outlook {
            offsets[4] = self.offset(previous + f64::from(outlook.step));
            self.set_seasonal_inputs(outlook, scale);
        }
        Mixture::new(self.centre(), offsets.into(), scale, self.network.evaluate())
    }

    #[inline(always)]
    fn set_features(&mut self, period: usize, fixed: Option<f64>, near: [f64; 2], outlook: Option<&Outlook>) {
        let previous = self.previous();
        for lag in 0..LAGS {
            self.features[lag] = self.back(lag + 2) - previous;
        }
        if let Some(outlook) = outlook.filter(|_| self.period >= 2) {
            // A true season says more than the four oldest lags do.
            let seasonal =
                [outlook.residual.into(), outlook.profile.residual, outlook.step.into(), outlook.profile.step];
            self.features[LAGS - seasonal.len()..LAGS].copy_from_slice(&seasonal);
        }
        let last_period = [period - 1, period, period + 2].map(|rows| self.back(rows) - self.back(period + 1));
        self.features[LAGS..FIXED_FEATURE].copy_from_slice(&last_period);
        self.features[FIXED_FEATURE] = fixed.map_or(0.0, |fixed| fixed - previous);
        self.features[FIXED_FEATURE + 1..].copy_from_slice(&near.map(|position| position - previous));
    }

    #[inline(always)]
    fn set_guesses(&mut self) {
        let previous = self.previous();
        // Held near the alphabet, so that no number in the model can overflow.
        let guess = |step: f64| lesser(greater(previous + step, -self.span), 2.0 * self.span);
        let long = guess(self.long.predict(&self.features));
        let short = guess(self.short.predict(&from_fn(|i| self.features[i])));
        let long_error = self.errors[1] + LEAST_BLENDED_ERROR;
        let short_error = self.errors[2] + LEAST_BLENDED_ERROR;
        let share = MOST_SHORT_SHARE * long_error * long_error / (long_error * long_error + short_error * short_error);
        self.guesses = [long + share * (short - long), long, short, previous];
    }

    #[inline(always)]
    fn set_seasonal_inputs(&mut self, outlook: &Outlook, scale: f32) {
        let previous = self.previous();
        let above_level = (previous - self.level) as f32;
        let older_residuals = Floats::<V>::new(from_fn(|i| self.residual(5 + i))).abs().sum() / WIDTH as f32;
        let sizes = [
            outlook.profile.residual_size as f32,
            outlook.distance,
            outlook.profile.surprise as f32 * scale,
            self.long_run_error as f32,
            older_residuals,
            outlook.residual_size,
            outlook.step_spread,
            above_level,
        ];
        let signed = [
            outlook.profile.residual as f32,
            self.residual(2),
            self.residual(self.match_lag()),
            outlook.residual,
            (self.back(2) - self.back(3)) as f32,
            above_level,
            self.offset(previous + outlook.profile.step),
            self.offset(previous + f64::from(outlook.step)),
        ];
        self.network.inputs[4..].copy_from_slice(&[size_inputs(sizes, scale), signed_inputs(signed, scale)]);
    }

    #[inline(always)]
    pub(super) fn train(&mut self, gradient: [Floats<V>; OUTPUTS]) {
        self.network.learn(gradient);
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, position: f64) {
        if self.positions.len() == self.period + PADDING {
            self.positions.fill(position);
            self.guesses = [position; 4];
            self.level = position;
        }
        let [centre, long, _, previous] = self.guesses;
        let step = position - previous;
        let residual = position - centre;
        let disagreement = (self.features[FIXED_FEATURE] + previous - long).abs();
        let spread = SPREAD_PARTS[0] * disagreement
            + SPREAD_PARTS[1] * self.error()
            + SPREAD_PARTS[2] * residual.abs()
            + ROUNDING_ERROR;
        let weight = 1.0 / (spread * spread);
        self.long.learn(&self.features, step, weight);
        self.short.learn(&from_fn(|i| self.features[i]), step, weight);
        self.run = if step == 0.0 { self.run + 1.0 } else { 0.0 };
        self.since_jump += 1.0;
        if lesser(step.abs(), residual.abs()) > JUMP_ERRORS * self.error() {
            self.before_jump = previous;
            self.since_jump = 0.0;
        }
        self.errors = from_fn(|i| {
            let most = OUTLIER_FACTORS[i] * (self.errors[i] + ROUNDING_ERROR);
            let error = lesser((position - self.guesses[i]).abs(), most) + LEAST_ERROR;
            self.errors[i] + ERROR_RATES[i] * (error - self.errors[i])
        });
        if let Some(season) = &mut self.season {
            season.learn(&Observation { position, step, residual, error: self.errors[0] });
            follow(&mut self.long_run_error, residual.abs(), LONG_RUN_ERROR_RATE);
            follow(&mut self.level, position, LEVEL_RATE);
        }
        self.positions.push(position);
        self.residuals.push(residual as f32);
        self.positions_f32.push(position as f32);
        self.matcher.learn::<V>(&self.positions_f32);
    }
}
