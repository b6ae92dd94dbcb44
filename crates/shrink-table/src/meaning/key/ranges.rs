//! The range of each key's values, of which a relative bound is then a fraction.

use std::collections::BTreeMap;

use shrink_format::{Batch, Column, Field, Key, KeyGroups, Scalar, Summary};

use crate::Result;
use crate::support::fault::Cause;
use crate::support::message::{Setting, message};

/// The format's limit, on keys times columns.
const MAX_SHARES: usize = 1 << 20;

/// The least and the greatest reading. The first is above the second while there is none.
type Range = (f64, f64);
const NO_RANGE: Range = (f64::INFINITY, f64::NEG_INFINITY);

pub(crate) struct Ranges {
    key: usize,
    /// The columns whose bounds are relative.
    columns: Vec<usize>,
    /// One range for each of those columns.
    by_key: BTreeMap<Key, Vec<Range>>,
}

impl Ranges {
    pub(crate) fn new(key: usize, columns: Vec<usize>) -> Self {
        Self { key, columns, by_key: BTreeMap::new() }
    }

    /// The `fields` of the batch have their fills.
    pub(crate) fn add(&mut self, batch: &Batch, fields: &[Field]) -> Result<()> {
        let keys = &batch.columns[self.key];
        let groups = KeyGroups::of(keys);
        let measure = |&at: &usize| ranges_of(&batch.columns[at], &fields[at], keys, &groups);
        let measured: Vec<Vec<Range>> = self.columns.iter().map(measure).collect();
        for group in 0..groups.len() {
            let known = self.by_key.entry(groups.key(keys, group)).or_insert_with(|| vec![NO_RANGE; measured.len()]);
            known.iter_mut().zip(&measured).for_each(|(known, new)| *known = union(*known, new[group]));
        }
        if self.by_key.len() * self.columns.len() > MAX_SHARES {
            let fault = format!("keys times columns with a relative bound are over the limit of {MAX_SHARES}");
            return Err(Cause::BadSetting.with(message![fault, ": give absolute bounds, or ", Setting::NoKey]).into());
        }
        Ok(())
    }

    /// For one of the columns, its range over all keys and each key's share of that.
    pub(crate) fn of(&self, column: usize) -> Option<(Summary, BTreeMap<Key, f64>)> {
        let place = self.columns.binary_search(&column).ok()?;
        let whole = self.by_key.values().map(|ranges| ranges[place]).fold(NO_RANGE, union);
        let share =
            |(key, ranges): (&Key, &Vec<Range>)| (key.clone(), rounded_down(width(ranges[place]) / width(whole)));
        // A key that is not listed is exact, as one with a single value has to be.
        let mut shares: BTreeMap<Key, f64> = self.by_key.iter().map(share).filter(|(_, it)| *it > 0.0).collect();
        if shares.is_empty() {
            shares.insert(Key::Missing, 0.0);
        }
        let mut summary = Summary::default();
        summary.range = (whole != NO_RANGE).then_some((Scalar::Float(whole.0), Scalar::Float(whole.1)));
        Some((summary, shares))
    }
}

/// Half of it, since a whole range may overflow.
fn width((least, greatest): Range) -> f64 {
    (greatest / 2.0 - least / 2.0).max(0.0)
}

fn union(a: Range, b: Range) -> Range {
    (a.0.min(b.0), a.1.max(b.1))
}

fn ranges_of(column: &Column, field: &Field, keys: &Column, groups: &KeyGroups) -> Vec<Range> {
    let fills = field.fill_rows(column, Some(keys));
    let mut ranges = vec![NO_RANGE; groups.len()];
    for (row, (value, &group)) in column.values.to_f64().into_iter().zip(groups.group_of_rows()).enumerate() {
        if value.is_finite() && !column.is_missing(row) && !fills.as_ref().is_some_and(|fills| fills[row]) {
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
