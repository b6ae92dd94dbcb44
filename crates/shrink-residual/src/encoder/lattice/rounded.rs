//! Knowing values that a lone bound has already rounded, so that they are kept exactly and errors do not add up.
//!
//! Whatever a lone bound decodes to is in one of two forms. Either the values are short decimals that lie well over a
//! bound apart, or they are multiples of one of the unusual steps in [`held`]. The tests here accept all such values.
//! They accept a few others too, which costs size and nothing else.

use foldhash::{HashMap, HashMapExt};

use super::grid::{BOUND_DIGITS, MAX_REACH};
use super::{Rung, held};
use crate::model::lattice::Lattice;
use crate::support::decimal::{decade, decimal, in_units};
use crate::support::extent::Extent;
use crate::support::number::Number;

// Distances, in bounds. The encoder keeps to the first of each pair, and the test allows for rounding with the second.
/// From one point to the next.
pub(super) const LEAST_STEP: f64 = 1.45;
const APART: f64 = 1.4;
/// From zero, or from a point that a limit has moved, to the next point.
const LEAST_END_GAP: f64 = 0.7;
const END_APART: f64 = 0.65;
/// From an outlier, which the encoder keeps exact, to any other value.
pub(crate) const LEAST_OUTLIER_GAP: f64 = 8.0;
const ISOLATED: f64 = 6.0;

/// Two limits, and zero's two sides.
const MOST_CLOSE_PAIRS: usize = 4;
/// Two limits, and the fill values on both sides.
const MOST_STRAYS: usize = 8;

/// Integers' cells stop growing at some width, and the distances with them.
fn capped<T: Number>(bound: f64) -> f64 {
    if T::IS_FLOAT { bound } else { bound.min(MAX_REACH) }
}

/// Whether points this far apart will be known for rounded.
pub(super) fn is_wide_enough<T: Number>(step: f64, bound: f64) -> bool {
    step >= LEAST_STEP * capped::<T>(bound)
}

/// Whether the limits leave the first and the last point far enough from their neighbours to be known for rounded.
pub(super) fn has_ends_apart<T: Number>(rung: &Rung<T>, extent: Extent<T>, bound: f64) -> bool {
    let [first, last] = [extent.least, extent.greatest].map(|value| rung.lattice.index_of(value));
    let is_apart =
        |index: i64| rung.value_of(index).distance(rung.value_of(index + 1)) >= LEAST_END_GAP * capped::<T>(bound);
    first == last || is_apart(first) && is_apart(last - 1)
}

pub(super) fn is_rounded<T: Number>(values: &[T], bound: f64) -> bool {
    let bound = capped::<T>(bound);
    if lie_apart(values, bound) {
        return true;
    }
    // A few distinct values rule out nearly every step.
    let mut few = Vec::new();
    for run in values.chunk_by(T::eq) {
        if !few.contains(&run[0]) {
            few.push(run[0]);
        }
        if few.len() > 2 * MOST_STRAYS {
            break;
        }
    }
    held::steps::<T>(bound).any(|step| lie_on(&step.lattice, &few, bound) && lie_on(&step.lattice, values, bound))
}

fn lie_apart<T: Number>(values: &[T], bound: f64) -> bool {
    let width = APART * bound;
    let cell = |value: T| {
        if T::IS_FLOAT {
            (value.to_f64() / width).floor() as i64
        } else {
            value.ordinal().div_euclid(width.ceil() as i64)
        }
    };
    let mut first_in_cell = HashMap::new();
    let mut sharing = Vec::new();
    let mut long_count = 0;
    // Ordinary data soon has several values in one cell, which ends the search.
    for value in values.chunk_by(T::eq).map(|run| run[0]) {
        let first = *first_in_cell.entry(cell(value)).or_insert_with(|| {
            long_count += usize::from(!is_short(value, bound));
            value
        });
        if first != value && !sharing.contains(&value) {
            sharing.push(value);
        }
        if sharing.len() > MOST_CLOSE_PAIRS || long_count > MOST_STRAYS {
            return false;
        }
    }
    let mut distinct: Vec<T> = first_in_cell.into_values().chain(sharing).collect();
    distinct.sort_unstable_by_key(|value| value.ordinal());
    let gap_after = |at: usize| {
        distinct.get(at).zip(distinct.get(at.wrapping_add(1))).map_or(f64::INFINITY, |(a, &b)| a.distance(b))
    };
    (0..distinct.len() - 1).all(|at| {
        let is_at_end = gap_after(at.wrapping_sub(1)).max(gap_after(at + 1)) >= ISOLATED * bound;
        let is_at_zero = distinct[at..at + 2].contains(&T::default());
        gap_after(at) >= bound * if is_at_end || is_at_zero { END_APART } else { APART }
    })
}

/// Whether `value` has no more places than a point for this bound can have.
fn is_short<T: Number>(value: T, bound: f64) -> bool {
    let exponent = decade(bound) - BOUND_DIGITS;
    let units = in_units(value.to_f64(), exponent);
    // Beyond these sizes a lattice's arithmetic rounds more than once, so nothing can be told.
    let is_unknown = exponent.abs() > 18 || units.abs().max(value.to_f64().abs()) > MAX_REACH / 4.0;
    !T::IS_FLOAT || is_unknown || T::nearest(decimal(units.round() as i64, exponent)) == value
}

/// Whether all `values` are points of `lattice`, but for a few that lie far from all others.
fn lie_on<T: Number>(lattice: &Lattice, values: &[T], bound: f64) -> bool {
    let mut points = vec![T::default(); values.len()];
    lattice.values(&lattice.indices(values), &mut points);
    let mut strays = Vec::new();
    for (value, point) in values.iter().zip(&points) {
        if value != point && !strays.contains(value) {
            strays.push(*value);
            if strays.len() > MOST_STRAYS {
                return false;
            }
        }
    }
    strays.iter().all(|stray| values.iter().all(|&value| value == *stray || stray.distance(value) >= ISOLATED * bound))
}
