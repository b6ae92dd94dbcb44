//! Which rows of a column hold a fill value.

use std::collections::BTreeSet;

use super::in_type;
use crate::model::values::with_numbers;
use crate::{BitVec, Column, Element, Field, Key, KeyGroups, Scalar, Summary};

/// A value that stands for no reading, except in the rows of some keys. 99 may be a fill for a thermometer, and a
/// reading for the battery beside it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KeyFill {
    /// A finite number.
    pub value: Scalar,
    /// The keys for which it is a reading.
    pub except: BTreeSet<Key>,
}

impl KeyFill {
    /// A fill for all keys but these.
    pub fn new(value: Scalar, except: impl IntoIterator<Item = Key>) -> Self {
        Self { value, except: except.into_iter().collect() }
    }
}

impl Field {
    /// The values that stand for no reading in the rows of `key`.
    pub fn fills_for(&self, key: &Key) -> Vec<Scalar> {
        let own = self.key_fills.iter().filter(|fill| !fill.except.contains(key)).map(|fill| fill.value);
        self.fills.iter().copied().chain(own).collect()
    }

    /// The rows of `column` that hold a fill value, or `None` if the field has none. `keys` is the file's key column in
    /// the same rows. Without it, [`Field::key_fills`] do not count.
    pub fn fill_rows(&self, column: &Column, keys: Option<&Column>) -> Option<BitVec> {
        let mut rows = (!self.fills.is_empty()).then(|| self.rows_holding(column, &self.fills));
        let Some(keys) = keys.filter(|_| !self.key_fills.is_empty()) else { return rows };
        let groups = KeyGroups::of(keys);
        for fill in &self.key_fills {
            let holds: Vec<_> =
                (0..groups.len()).map(|group| !fill.except.contains(&groups.key(keys, group))).collect();
            let rows = rows.get_or_insert_with(|| BitVec::repeat(false, column.values.len()));
            for row in self.rows_holding(column, &[fill.value]).iter_ones() {
                if groups.group_of_rows().get(row).is_some_and(|&group| holds[group as usize]) {
                    rows.set(row, true);
                }
            }
        }
        rows
    }

    /// The rows that are not missing and have one of `values`. Those are compared in the column's own type, since a
    /// column of integers may have been widened after its fills were stored.
    pub(crate) fn rows_holding(&self, column: &Column, values: &[Scalar]) -> BitVec {
        let values: Vec<_> = values.iter().filter_map(|&value| in_type(value, &self.data_type)).collect();
        let mut rows = with_numbers!(&column.values, numbers => rows_among(numbers, &values));
        if let Some(missing) = &column.missing {
            rows &= !missing.clone();
        }
        rows
    }

    /// The figures of a column of this field. `keys` is as for [`Field::fill_rows`].
    pub(crate) fn summary_of(&self, column: &Column, keys: Option<&Column>) -> Summary {
        let fill_rows = if self.key_fills.is_empty() { None } else { self.fill_rows(column, keys) };
        let Some(mut left_out) = fill_rows else { return Summary::without_fills(column, &self.fills) };
        let fills = left_out.count_ones() as u64;
        if let Some(missing) = &column.missing {
            left_out |= missing;
        }
        let summary = with_numbers!(&column.values, numbers => Summary::of_numbers(numbers, Some(&left_out)));
        Summary { missing: summary.missing - fills, fills, ..summary }
    }
}

fn rows_among<T: Element>(numbers: &[T], values: &[Scalar]) -> BitVec {
    let values: Vec<T> = values.iter().copied().filter_map(T::from_scalar).collect();
    let mut rows = BitVec::repeat(false, numbers.len());
    for (row, _) in numbers.iter().enumerate().filter(|(_, number)| values.contains(number)) {
        rows.set(row, true);
    }
    rows
}
