//! Taking the [`Holes`] out of a series, and writing them.

use std::borrow::Cow;

use super::outliers;
use crate::encoder::integers;
use crate::format1::holes::{Hole, Holes};
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::support::wire::Put;
use crate::{BitSlice, Series};

/// Outliers that recur are mostly fill values that were not declared, and loggers use a few at most.
const MOST_OUTLIER_ROUNDS: usize = 3;

/// The holes, the values outside them, and the extent of those. Values that lie over `least_outlier_gap` from the others
/// may be taken for outliers.
pub(super) fn take_out<'a, T: Number>(
    series: &Series<'a, T>,
    least_outlier_gap: f64,
) -> (Holes, Cow<'a, [T]>, Extent<T>) {
    let Series { values, missing, fills, .. } = *series;
    let mut holes = Holes::default();
    let mut kept = Cow::Borrowed(values);
    let mut extent = Extent::of(values);
    if !extent.is_finite || missing.is_some_and(BitSlice::any) || fills.iter().any(|fill| extent.contains(*fill)) {
        holes = find(values, missing, |value| value.to_f64().is_finite() && !fills.contains(&value));
        kept = squeeze(&holes, values).into();
        extent = Extent::of(&kept);
    }
    for _ in 0..MOST_OUTLIER_ROUNDS {
        let Some(ordinary) = outliers::ordinary_extent(&kept, extent, least_outlier_gap) else { break };
        holes = find(values, missing, |value| ordinary.contains(value) && !fills.contains(&value));
        kept = squeeze(&holes, values).into();
        extent = ordinary;
    }
    (holes, kept, extent)
}

/// The missing rows, and those whose value is not `ordinary`.
fn find<T: Number>(values: &[T], missing: Option<&BitSlice>, ordinary: impl Fn(T) -> bool) -> Holes {
    let mut holes: Vec<Hole> = Vec::new();
    let mut missing_rows = missing.unwrap_or_default().iter_ones().peekable();
    for (row, &value) in values.iter().enumerate() {
        let ordinal = match missing_rows.next_if_eq(&row) {
            Some(_) => None,
            None if ordinary(value) => continue,
            None => Some(value.ordinal()),
        };
        match holes.last_mut() {
            Some(last) if last.rows.end == row && last.ordinal == ordinal => last.rows.end += 1,
            _ => holes.push(Hole { rows: row..row + 1, ordinal }),
        }
    }
    Holes(holes)
}

/// The values outside the holes.
fn squeeze<T: Copy>(holes: &Holes, values: &[T]) -> Vec<T> {
    let mut kept = Vec::with_capacity(holes.rows_left(values.len()));
    holes.stretches(values.len()).for_each(|stretch| kept.extend_from_slice(&values[stretch]));
    kept
}

/// A copy in which each hole repeats the ordinary value before it, or else the first one, so that lines can
/// run through.
pub(super) fn bridge<T: Number>(holes: &Holes, values: &[T]) -> Vec<T> {
    let first = holes.stretches(values.len()).find(|stretch| !stretch.is_empty());
    let first = first.map_or_else(T::default, |stretch| values[stretch.start]);
    let mut bridged = values.to_vec();
    for hole in &holes.0 {
        let held = hole.rows.start.checked_sub(1).map_or(first, |row| bridged[row]);
        bridged[hole.rows.clone()].fill(held);
    }
    bridged
}

pub(super) fn write(holes: &Holes, rows: usize, out: &mut Vec<u8>) {
    let field = |of: fn(&Hole) -> Option<i64>| holes.0.iter().filter_map(of).collect::<Vec<_>>();
    let gaps: Vec<i64> = holes.stretches(rows).take(holes.0.len()).map(|stretch| stretch.len() as i64).collect();
    out.put_count(holes.0.len());
    integers::write_quickly(&gaps, out);
    integers::write(&field(|hole| Some(hole.rows.len() as i64)), out);
    integers::write(&field(|hole| Some(hole.ordinal.is_some().into())), out);
    integers::write(&field(|hole| hole.ordinal), out);
}
