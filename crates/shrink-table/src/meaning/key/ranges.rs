//! The range of each key's values, of which a relative bound is then a fraction.

use std::collections::BTreeMap;

use shrink_format::{Batch, Column, Key, KeyGroups, Scalar, Schema};

use crate::{Error, Result};

/// The format's limit, on keys times columns.
const MAX_SHARES: usize = 1 << 20;

/// The least and the greatest reading. The first is above the second while there is none.
type Range = (f64, f64);
const NO_RANGE: Range = (f64::INFINITY, f64::NEG_INFINITY);

pub(crate) struct Ranges {
    key: usize,
    /// The columns whose bounds are relative, each with its fill values.
    columns: Vec<(usize, Vec<f64>)>,
    /// One range for each of those columns.
    by_key: BTreeMap<Key, Vec<Range>>,
}

impl Ranges {
    /// `None` unless there is a key, and a column whose bounds are `relative`.
    pub(crate) fn new(schema: &Schema, relative: &[usize]) -> Option<Self> {
        let fills = |at: usize| schema.fields[at].fills.iter().copied().map(Scalar::to_f64).collect();
        let columns: Vec<_> = relative.iter().map(|&at| (at, fills(at))).collect();
        schema.key.filter(|_| !columns.is_empty()).map(|key| Self { key, columns, by_key: BTreeMap::new() })
    }

    pub(crate) fn add(&mut self, batch: &Batch) -> Result<()> {
        let keys = &batch.columns[self.key];
        let groups = KeyGroups::of(keys);
        let measure = |(at, fills): &(usize, Vec<f64>)| ranges_of(&batch.columns[*at], fills, &groups);
        let measured: Vec<Vec<Range>> = self.columns.iter().map(measure).collect();
        for group in 0..groups.len() {
            let known = self.by_key.entry(groups.key(keys, group)).or_insert_with(|| vec![NO_RANGE; measured.len()]);
            known.iter_mut().zip(&measured).for_each(|(known, new)| *known = union(*known, new[group]));
        }
        if self.by_key.len() * self.columns.len() > MAX_SHARES {
            let fault = format!("keys times columns with a relative bound are over the limit of {MAX_SHARES}");
            return Err(Error::Options(fault + ": give absolute bounds, or --no-key"));
        }
        Ok(())
    }

    /// Scales the bounds, which are of each whole column's range, down to each key's.
    pub(crate) fn apply(&self, schema: &mut Schema) {
        // Halves, since a whole range may overflow.
        let width = |(least, greatest): Range| (greatest / 2.0 - least / 2.0).max(0.0);
        for (place, &(at, _)) in self.columns.iter().enumerate() {
            let whole = width(self.by_key.values().map(|ranges| ranges[place]).fold(NO_RANGE, union));
            let share = |(key, ranges): (&Key, &Vec<Range>)| (key.clone(), rounded_down(width(ranges[place]) / whole));
            // A key that is not listed is exact, as one with a single value has to be.
            let mut shares: BTreeMap<Key, f64> = self.by_key.iter().map(share).filter(|(_, it)| *it > 0.0).collect();
            if shares.is_empty() {
                shares.insert(Key::Missing, 0.0);
            }
            schema.fields[at].key_shares = shares;
        }
    }
}

fn union(a: Range, b: Range) -> Range {
    (a.0.min(b.0), a.1.max(b.1))
}

fn ranges_of(column: &Column, fills: &[f64], groups: &KeyGroups) -> Vec<Range> {
    let mut ranges = vec![NO_RANGE; groups.len()];
    for (row, (value, &group)) in column.values.to_f64().into_iter().zip(groups.group_of_rows()).enumerate() {
        if value.is_finite() && !column.is_missing(row) && !fills.contains(&value) {
            ranges[group as usize] = union(ranges[group as usize], (value, value));
        }
    }
    ranges
}

/// To three digits, which keeps the header small, and far enough that the rounding of a bound cannot make up for it.
fn rounded_down(share: f64) -> f64 {
    const MARGIN: f64 = 1.0 - 1e-9;
    const LEAST_DIGITS: f64 = 100.0;
    if share == 1.0 || !share.is_normal() {
        return if share == 1.0 { 1.0 } else { 0.0 };
    }
    let mut scale = LEAST_DIGITS;
    while share * scale < LEAST_DIGITS && scale < f64::MAX / 10.0 {
        scale *= 10.0;
    }
    (share * scale * MARGIN).floor() / scale
}
