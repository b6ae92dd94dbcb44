//! The grid that lossy cells are laid out on.
//!
//! Cells are measured in *ticks*, a power of ten, so that their points are short decimals. Where the data has few
//! places, a tick is a tenth of the last, and a cell is a whole number of the data's own steps. Such a cell reaches half
//! a step further on each side than any value in it, so it can be one step wider than twice the bound.

use super::exact::{Decimals, NOISE_ULPS, Structure};
use crate::encoder::readings::Readings;
use crate::support::decimal::{decade, in_units, power_of_ten};
use crate::support::number::{Number, greatest_common_divisor};

/// Without a usable last place, a bound is a thousand to ten thousand ticks.
pub(super) const BOUND_DIGITS: i32 = 4;
/// Under this many units of the last place, a bound may add a place. Wider ones gain too little by it.
const EXTRA_PLACE_UNITS: f64 = 5.0;
/// Cells made of even cells have no point in their middle, which moves the mean by half a unit. From this many units
/// on, that is well under a tenth of the bound.
const OFF_CENTRE_UNITS: f64 = 7.0;
/// Distances and bounds up to this compare exactly, and a wider cell would gain nothing.
pub(super) const MAX_REACH: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// A tick is `10^exponent`.
    pub(super) exponent: i32,
    /// The ticks from one place of the grid to the next. A cell is a whole number of them.
    pub(super) spacing: i64,
    /// The sizes on the grid, modulo `spacing`. None if the grid may lie anywhere.
    pub(super) phase: Option<i64>,
    /// Whether every value is taken to lie on the grid. The final check finds out if one does not.
    pub(super) holds_values: bool,
    /// How far rounding may move a value and its point apart.
    pub(super) noise: f64,
    /// The ticks in the column's last place.
    last_place: i64,
    /// Bounds below this may have points between the multiples of the last place.
    extra_place_below: f64,
    /// A wider bound would only risk overflow.
    widest_bound: f64,
}

impl Grid {
    /// For values that may lie anywhere. Cells are an even number of ticks, so their middle is a tick.
    pub(super) fn free(exponent: i32, noise: f64) -> Self {
        let widest_bound = 1e300;
        Self {
            exponent,
            spacing: 2,
            phase: None,
            holds_values: false,
            noise,
            last_place: 1,
            extra_place_below: 0.0,
            widest_bound,
        }
    }

    pub(super) fn of_integers() -> Self {
        Self { spacing: 1, phase: Some(0), holds_values: true, ..Self::free(0, 0.0) }
    }

    pub(super) fn size_of(&self, ticks: i64) -> f64 {
        ticks as f64 * power_of_ten(self.exponent)
    }

    pub(super) fn ticks_in(&self, size: f64) -> f64 {
        in_units(size, self.exponent)
    }

    /// The most ticks that a value may lie from its point.
    pub(super) fn reach(&self, bound: f64) -> i64 {
        let bound = bound.min(self.widest_bound);
        let ticks = if self.noise > 0.0 {
            // Rounding a point to the type never more than doubles its error.
            self.ticks_in((bound - self.noise).max(0.499 * bound)) * (1.0 - 1e-8)
        } else if self.exponent == 0 {
            bound
        } else {
            self.ticks_in(bound) * (1.0 + 1e-14)
        };
        ticks.min(MAX_REACH) as i64
    }

    /// The ticks that the points for this bound must be multiples of.
    pub(super) fn point_unit(&self, bound: f64) -> i64 {
        if bound < self.extra_place_below { 1 } else { self.last_place }
    }

    /// The grid of the data's own `step` and `phase`, given in the last place.
    fn stepped<T: Number>(self, readings: Readings<T>, step: i64, phase: i64) -> Self {
        let (step, phase) = if readings.distance_from_zero() == 0.0 {
            // Mirrored cells need a grid through zero.
            (greatest_common_divisor(step as u64, phase as u64) as i64, 0)
        } else if readings.extent.greatest < T::default() {
            (step, (-phase).rem_euclid(step))
        } else {
            (step, phase)
        };
        Self { spacing: step * self.last_place, phase: Some(phase * self.last_place), ..self }
    }
}

/// The bounds below which values with this many places may gain one.
pub(super) fn extra_place_below(places: u8) -> f64 {
    EXTRA_PLACE_UNITS * power_of_ten(-i32::from(places)) * (1.0 - 1e-9)
}

/// Twice what rounding to a type with this epsilon can do to a value of this `magnitude`.
pub(super) fn noise(magnitude: f64, is_single: bool) -> f64 {
    let epsilon = if is_single { f32::EPSILON.into() } else { 2.0 * NOISE_ULPS as f64 * f64::EPSILON };
    (magnitude * epsilon).max(f64::MIN_POSITIVE)
}

/// The grids to try for these lossy `bounds`, from the one that assumes most to the one that assumes nothing.
pub(super) fn candidates<T: Number>(readings: Readings<T>, structure: &Structure, bounds: &[f64]) -> Vec<Grid> {
    let magnitude = readings.extent.magnitude();
    let widest_bound = (4.0 * magnitude + 1e-290).min(1e300);
    let finest = bounds.iter().copied().fold(widest_bound, f64::min);
    let is_single = size_of::<T>() == 4;
    match structure.decimals {
        Some(Decimals { step, phase, .. }) if !T::IS_FLOAT => {
            let unit = Grid::of_integers();
            (step > 1).then(|| unit.stepped(readings, step, phase)).into_iter().chain([unit]).collect()
        }
        Some(decimals) if decade(finest) + i32::from(decimals.places) < BOUND_DIGITS => {
            of_decimals(readings, decimals, bounds, widest_bound)
        }
        decimals => {
            let careful =
                Grid { widest_bound, ..Grid::free(decade(finest) + 1 - BOUND_DIGITS, noise(magnitude, is_single)) };
            // Cells of exactly twice the bound have the roundest points, but fail on a value that lies on an edge.
            let round = (decimals.is_none() && !is_single).then_some(Grid { noise: 0.0, ..careful });
            round.into_iter().chain([careful]).collect()
        }
    }
}

fn of_decimals<T: Number>(readings: Readings<T>, decimals: Decimals, bounds: &[f64], widest_bound: f64) -> Vec<Grid> {
    let Decimals { places, step, phase, is_single } = decimals;
    let extra_place_below = extra_place_below(places);
    let off_centre = extra_place_below..extra_place_below * OFF_CENTRE_UNITS / EXTRA_PLACE_UNITS;
    let free = Grid {
        last_place: 10,
        extra_place_below: if bounds.iter().any(|bound| off_centre.contains(bound)) { 0.0 } else { extra_place_below },
        widest_bound,
        ..Grid::free(-i32::from(places) - 1, noise(readings.extent.magnitude(), is_single))
    };
    let last_place = free.stepped(readings, 1, 0);
    let own = Grid { holds_values: true, ..free.stepped(readings, step, phase) };
    // Sums of halves and quarters are exact, so there an error may equal the bound.
    let is_binary =
        [own.spacing, own.phase.unwrap_or(0)].iter().all(|&ticks| (own.size_of(ticks) * 1024.0).fract() == 0.0);
    let hopeful = [
        is_binary.then_some(Grid { noise: 0.0, ..own }),
        Some(own),
        (own.spacing > last_place.spacing).then_some(Grid { holds_values: true, ..last_place }),
    ];
    let is_clear_of_noise = |grid: &Grid| 4.0 * free.noise < grid.size_of(grid.spacing);
    hopeful.into_iter().flatten().filter(is_clear_of_noise).chain([last_place, free]).collect()
}
