//! Distributions of the next position: a few predictors, each with a scale that follows its errors.

use std::array::from_fn;

use super::regression::Regression;

pub(super) const DISTRIBUTIONS: usize = 4;
const LONG: usize = 16;
const SHORT: usize = 4;
const RECENT: usize = 11;
const SCALE_RATES: [f64; DISTRIBUTIONS] = [0.08, 0.02, 0.3, 0.2];
/// An error counts as this many times the scale at most.
const OUTLIERS: [f64; DISTRIBUTIONS] = [4.0, 1e6, 1e6, 3.0];

pub(super) struct Forecast {
    positions: Vec<f64>,
    period: usize,
    long: Regression<LONG>,
    short: Regression<SHORT>,
    features: [f64; LONG],
    previous: f64,
    centres: [f64; DISTRIBUTIONS],
    errors: [f64; DISTRIBUTIONS],
    inverse_scales: [f64; DISTRIBUTIONS],
}

impl Forecast {
    pub(super) fn new(rows: usize, period: usize) -> Self {
        let mut positions = Vec::with_capacity(rows + period + RECENT);
        positions.resize(period + RECENT, 0.0);
        Self {
            positions,
            period,
            long: Regression::new(128, 0.985),
            short: Regression::new(8, 0.94),
            features: [0.0; LONG],
            previous: 0.0,
            centres: [0.0; DISTRIBUTIONS],
            errors: [1.0; DISTRIBUTIONS],
            inverse_scales: [1.0; DISTRIBUTIONS],
        }
    }

    pub(super) fn centre(&self) -> f64 {
        self.centres[0]
    }

    /// A width under which the distributions are about flat between these positions.
    #[inline(always)]
    pub(super) fn flat_width(&self, low: f64, high: f64) -> f64 {
        let distance = |centre: f64| (low - centre).max(centre - high);
        (0.7 * self.errors[0].min(self.errors[3])).max(0.2 * distance(self.centres[0]).min(distance(self.previous)))
    }

    /// The mean size of recent errors.
    pub(super) fn error(&self) -> f64 {
        self.errors[0]
    }

    /// `fixed` is the stage's stored predictor's guess. `ahead` has the centres of the next two rows' cells, where a coarser stage gives them.
    #[inline(always)]
    pub(super) fn predict(&mut self, fixed: Option<f64>, ahead: Option<[f64; 2]>) {
        let back = |rows: usize| self.positions[self.positions.len() - rows];
        let previous = back(1);
        self.features[..RECENT - 1].iter_mut().zip(2..).for_each(|(feature, rows)| *feature = back(rows) - previous);
        let echo = if self.period >= 2 {
            [self.period - 1, self.period, self.period + 2].map(|rows| back(rows) - back(self.period + 1))
        } else {
            [0.0; 3]
        };
        self.features[RECENT - 1..LONG - 3].copy_from_slice(&echo);
        self.features[LONG - 3] = fixed.map_or(0.0, |fixed| fixed - previous);
        let rest = ahead.unwrap_or([back(self.period.max(1)), self.centres[1]]);
        self.features[LONG - 2..].copy_from_slice(&rest.map(|position| position - previous));
        let long = previous + self.long.predict(&self.features);
        let short = previous + self.short.predict(&from_fn(|i| self.features[i]));
        let (long_error, short_error) = (self.errors[1] + 1e-3, self.errors[2] + 1e-3);
        let share = 0.4 * long_error * long_error / (long_error * long_error + short_error * short_error);
        self.centres = [long + share * (short - long), long, short, previous];
        self.inverse_scales = self.errors.map(|error| 1.0 / (0.9 * error + 0.05));
        self.previous = previous;
    }

    /// Each distribution's mass below `position`, from -2 to 2. They are Student's t with four degrees of freedom.
    #[inline(always)]
    pub(super) fn masses_below(&self, position: f64) -> [f64; DISTRIBUTIONS] {
        from_fn(|i| {
            let distance = (position - self.centres[i]) * self.inverse_scales[i];
            let sine = distance / (distance * distance + 4.0).sqrt();
            sine * (3.0 - sine * sine)
        })
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, position: f64) {
        if self.positions.len() == self.period + RECENT {
            self.positions.fill(position);
            self.centres = [position; DISTRIBUTIONS];
        } else {
            // Loud stretches and outliers count for less.
            let spread = 0.02 * (self.features[LONG - 3] + self.previous - self.centres[1]).abs()
                + 0.7 * self.errors[0]
                + 0.3 * (position - self.centres[0]).abs()
                + 0.3;
            let (step, weight) = (position - self.previous, 1.0 / (spread * spread));
            self.long.learn(&self.features, step, weight);
            self.short.learn(&from_fn(|i| self.features[i]), step, weight);
            self.errors = from_fn(|i| {
                let error = (position - self.centres[i]).abs().min(OUTLIERS[i] * (self.errors[i] + 0.3)) + 1e-6;
                self.errors[i] + SCALE_RATES[i] * (error - self.errors[i])
            });
        }
        self.positions.push(position);
    }
}
