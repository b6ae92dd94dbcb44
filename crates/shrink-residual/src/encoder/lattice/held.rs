//! For a lone bound that is wide beside the data's movement: values that are held for as long as the bound allows.
//!
//! On cells as wide as the bound allows, a value near an edge flickers across it. On points half as far apart, every
//! value may take either of two, and most take the one that the row before had. No finer layer can follow, since a
//! point no longer says which cell its value lay in.
//!
//! The step between the points is one that no instrument has, such as 0.099, so that held values can be told from
//! readings when they are encoded again.

use std::ops::RangeInclusive;

use super::exact::Decimals;
use super::{Rung, grid};
use crate::encoder::check::Accuracy;
use crate::encoder::readings::Readings;
use crate::model::lattice::{Lattice, Mirrored};
use crate::model::limits::Limits;
use crate::support::buffer::Buffer;
use crate::support::decimal::{decade, decimal, in_units};
use crate::support::number::Number;

/// In bounds. Steps above 1 are never written, but a bound that is a share of the range shrinks a little with it.
const STEPS: RangeInclusive<f64> = 0.75..=1.1;
/// The two leading digits of the steps that instruments have.
const USUAL_DIGITS: [i64; 4] = [10, 20, 25, 50];

pub(super) struct Step {
    pub(super) lattice: Lattice,
    size: f64,
    places: i32,
}

/// The unusual steps of two digits that are near `bound`, from the largest down.
pub(super) fn steps<T: Number>(bound: f64) -> impl Iterator<Item = Step> {
    let exponents = (decade(STEPS.start() * bound) - 1..decade(STEPS.end() * bound)).rev();
    exponents.flat_map(move |exponent| {
        let digits_in = |share: f64| in_units(share * bound, exponent);
        let all_digits = (digits_in(*STEPS.start()).ceil() as i64).max(10)..=(digits_in(*STEPS.end()) as i64).min(99);
        all_digits.rev().filter(|digits| !USUAL_DIGITS.contains(digits)).filter_map(move |digits| {
            let size = decimal(digits, exponent);
            let places = -exponent - i32::from(digits % 10 == 0);
            let cells =
                if T::IS_FLOAT { Mirrored::multiples(digits, exponent) } else { Mirrored::multiples(size as i64, 0) };
            let is_usable = exponent > -300 && (T::IS_FLOAT || places <= 0 && size <= grid::MAX_REACH);
            is_usable.then(|| Step { lattice: Lattice::mirrored::<T>(cells), size, places })
        })
    })
}

/// The widest step under `bound` that the column's places allow. Its limits are points, so every value decodes to one.
pub(super) fn rung<T: Number>(readings: Readings<T>, bound: f64, decimals: Option<Decimals>) -> Option<Rung<T>> {
    let most_places = decimals.map_or(i32::MAX, |Decimals { places, .. }| {
        i32::from(places) + i32::from(bound < grid::extra_place_below(places))
    });
    let Step { lattice, .. } = steps::<T>(bound).find(|step| step.size < bound && step.places <= most_places)?;
    let rung = Rung::lossy(lattice, Accuracy::Absolute(bound), readings.extent);
    let inward = |limit: T, way: i64| lattice.value_of(lattice.index_of(limit) + way);
    let limits =
        Limits { low: rung.limits.low.map(|low| inward(low, 1)), high: rung.limits.high.map(|high| inward(high, -1)) };
    let is_inside = |limit: &T| (readings.extent.least..=readings.extent.greatest).contains(limit);
    limits.low.iter().chain(&limits.high).all(is_inside).then_some(Rung { limits, ..rung })
}

/// For each row, the nearest index, and the first and the last that meet the bound.
pub(crate) struct Leeway {
    nearest: Buffer<i64>,
    first: Buffer<i64>,
    last: Buffer<i64>,
}

impl Leeway {
    /// A value may take the point on either side of it, which is never across zero. A zero has no choice.
    pub(crate) fn of<T: Number>(readings: Readings<T>, rung: &Rung<T>) -> Self {
        let lattice = rung.lattice;
        let nearest = lattice.indices(readings.values);
        let mut points = Buffer::<T>::new(nearest.len());
        lattice.values(&nearest, &mut points);
        let least = lattice.index_of(rung.limits.low.unwrap_or(readings.extent.least));
        let greatest = lattice.index_of(rung.limits.high.unwrap_or(readings.extent.greatest));
        let rows = || nearest.iter().zip(&*points).zip(readings.values);
        let step = |is_open: bool, value: T| i64::from(is_open & (value != T::default()));
        let first =
            rows().map(|((index, &point), &value)| (index - step(point >= value, value)).max(least).min(greatest));
        let last =
            rows().map(|((index, &point), &value)| (index + step(point <= value, value)).max(least).min(greatest));
        Self { first: Buffer::filled_from(first), last: Buffer::filled_from(last), nearest }
    }

    /// Indices that differ from those `lag` rows before as seldom as can be, and then by as little.
    pub(crate) fn held(&self, lag: usize) -> Buffer<i64> {
        let (first, last) = (&*self.first, &*self.last);
        let rows = first.len();
        let mut indices = Buffer::new(rows);
        for mut start in 0..lag.min(rows) {
            let mut held = self.nearest[start];
            while start < rows {
                let (mut low, mut high) = (first[start], last[start]);
                let mut end = start + lag;
                while end < rows && low.max(first[end]) <= high.min(last[end]) {
                    (low, high) = (low.max(first[end]), high.min(last[end]));
                    end += lag;
                }
                held = held.max(low).min(high);
                indices[start..end.min(rows)].iter_mut().step_by(lag).for_each(|index| *index = held);
                start = end;
            }
        }
        indices
    }
}
