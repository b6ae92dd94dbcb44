//! What the past says of the next position: a few guesses, and signs of how far to trust each.

use std::array::from_fn;

use super::mixture::Mixture;
use super::network::{Network, OUTPUTS};
use super::precedent::Precedent;
use super::regression::Regression;
use crate::support::number::{greater, lesser};
use crate::support::simd::{Floats, Vector};

const LONG: usize = 16;
const SHORT: usize = 4;
const PADDING: usize = 16;

/// What is known of a row besides the positions before it.
pub(super) struct Hints {
    /// The guess of the stage's stored predictor.
    pub(super) fixed: Option<f64>,
    /// Two positions to expect it near: the centres of the next rows' cells, or the guide's guesses.
    pub(super) near: Option<[f64; 2]>,
}

pub(super) struct Forecast<V> {
    /// These three start with padding, so that every lag has a row.
    positions: Vec<f64>,
    narrowed: Vec<f32>,
    misses: Vec<f32>,
    period: usize,
    span: f64,
    long: Regression<LONG>,
    short: Regression<SHORT>,
    features: [f64; LONG],
    precedent: Precedent,
    network: Network<V>,
    /// The blend of the regressions, the long one, the short one and the previous position.
    guesses: [f64; 4],
    /// The mean size of each guess's recent misses.
    errors: [f64; 4],
    before_jump: f64,
    since_jump: f32,
    run: f32,
}

impl<V: Vector> Forecast<V> {
    #[inline(always)]
    pub(super) fn new(rows: usize, period: usize, span: f64) -> Self {
        Self {
            positions: vec![0.0; period + PADDING],
            narrowed: vec![0.0; period + PADDING],
            misses: vec![0.0; period + PADDING],
            period,
            span,
            long: Regression::new(128, 0.985),
            short: Regression::new(8, 0.9),
            features: [0.0; LONG],
            precedent: Precedent::new(rows, period),
            network: Network::new(),
            guesses: [0.0; 4],
            errors: [1.0; 4],
            before_jump: 0.0,
            since_jump: 0.0,
            run: 0.0,
        }
    }

    pub(super) fn centre(&self) -> f64 {
        self.guesses[0]
    }

    pub(super) fn previous(&self) -> f64 {
        self.positions[self.positions.len() - 1]
    }

    /// The mean size of recent errors.
    pub(super) fn error(&self) -> f64 {
        self.errors[0]
    }

    /// How many rows back the precedent is.
    pub(super) fn precedent_lag(&self) -> usize {
        self.positions.len() - self.precedent.row
    }

    #[inline(always)]
    pub(super) fn predict(&mut self, hints: Hints) -> Mixture<V> {
        let back = |rows: usize| self.positions[self.positions.len() - rows];
        let miss = |rows: usize| self.misses[self.misses.len() - rows];
        let (previous, lag) = (back(1), self.precedent_lag());
        self.features[..10].iter_mut().zip(2..).for_each(|(feature, rows)| *feature = back(rows) - previous);
        let period = if self.period >= 2 { self.period } else { 12 };
        let echo = [period - 1, period, period + 2].map(|rows| back(rows) - back(period + 1));
        self.features[LONG - 6..LONG - 3].copy_from_slice(&echo);
        self.features[LONG - 3] = hints.fixed.map_or(0.0, |fixed| fixed - previous);
        let near = hints.near.unwrap_or([back(period), self.guesses[1]]);
        self.features[LONG - 2..].copy_from_slice(&near.map(|position| position - previous));
        // Held near the alphabet, so that no number in the model can overflow.
        let guess = |step: f64| lesser(greater(previous + step, -self.span), 2.0 * self.span);
        let long = guess(self.long.predict(&self.features));
        let short = guess(self.short.predict(&from_fn(|i| self.features[i])));
        let (long_error, short_error) = (self.errors[1] + 1e-3, self.errors[2] + 1e-3);
        let share = 0.3 * long_error * long_error / (long_error * long_error + short_error * short_error);
        let centre = long + share * (short - long);
        self.guesses = [centre, long, short, previous];

        let away = |position: f64| (position - centre) as f32;
        let (stay, again, alike) = (away(previous), away(back(lag)), away(previous + back(lag) - back(lag + 1)));
        let (step, undo) = ((previous - back(2)) as f32, away(self.before_jump));
        let scale = self.errors[0] as f32 + 0.1;
        let (inverse, [_, slow, quick, plain]) = (1.0 / scale, self.errors.map(|error| error as f32));
        let beside_period = miss(period - 1).abs() + miss(period + 1).abs();
        let (run, calm) = (scale * self.run, scale * self.since_jump * 0.1);
        let height = scale * (4.0 * previous / (self.span + 1.0)) as f32;
        // The network sees the logarithms of these sizes beside the scale, and then a few offsets with their signs.
        let sizes = [
            [miss(1), miss(2), miss(3).abs() + miss(4).abs(), miss(period), beside_period, miss(lag), slow, quick],
            [plain, self.precedent.unlikeness, step, (back(2) - back(3)) as f32, stay, again, alike, undo],
            [away(short), away(near[0]), (near[1] - near[0]) as f32, 1.0, run, calm, height, 6.0 * scale],
        ];
        let signed = Floats::new([miss(1), step, stay, again, alike, undo, away(short), away(near[0])]);
        let mut inputs = [signed * 1.5 / (signed.abs() + 2.0 * scale); 4];
        for (input, sizes) in inputs.iter_mut().zip(sizes) {
            *input = ((Floats::new(sizes).abs() * inverse).at_most(500.0) + 0.05).log2() * 0.4;
        }
        let offsets = [0.0, 0.0, 0.0, stay, stay, again, alike, undo];
        Mixture::new(centre, offsets.into(), scale, self.network.evaluate(inputs))
    }

    #[inline(always)]
    pub(super) fn train(&mut self, slopes: [Floats<V>; OUTPUTS]) {
        self.network.learn(slopes);
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, position: f64) {
        if self.positions.len() == self.period + PADDING {
            self.positions.fill(position);
            self.guesses = [position; 4];
        }
        let (previous, miss) = (self.guesses[3], position - self.guesses[0]);
        // Loud stretches and outliers count for less.
        let spread = 0.02 * (self.features[LONG - 3] + previous - self.guesses[1]).abs()
            + 0.7 * self.errors[0]
            + 0.2 * miss.abs()
            + 0.3;
        let (step, weight) = (position - previous, 1.0 / (spread * spread));
        self.long.learn(&self.features, step, weight);
        self.short.learn(&from_fn(|i| self.features[i]), step, weight);
        self.run = if step == 0.0 { self.run + 1.0 } else { 0.0 };
        self.since_jump += 1.0;
        if lesser(step.abs(), miss.abs()) > 2.0 * self.errors[0] {
            (self.before_jump, self.since_jump) = (previous, 0.0);
        }
        let rates = [0.14, 0.01, 0.3, 0.2];
        // An error counts as this many times the mean at most.
        let outliers = [3.0, 1e6, 1e6, 3.0];
        self.errors = from_fn(|i| {
            let error = lesser((position - self.guesses[i]).abs(), outliers[i] * (self.errors[i] + 0.3)) + 1e-6;
            self.errors[i] + rates[i] * (error - self.errors[i])
        });
        self.positions.push(position);
        self.misses.push(miss as f32);
        self.narrowed.push(position as f32);
        self.precedent.learn::<V>(&self.narrowed);
    }
}
