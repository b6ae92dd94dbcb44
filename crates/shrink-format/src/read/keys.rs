//! Choosing rows by their key.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::selection::Level;
use super::time_range::runs_of;
use crate::{Column, Key, KeyGroups};

/// The rows in which a column has one of some keys.
#[derive(Clone, Debug)]
pub(crate) struct KeyFilter {
    pub(crate) column: usize,
    pub(crate) keys: Arc<BTreeSet<Key>>,
}

impl KeyFilter {
    /// Sees to it that the last mention of the key's column among `columns` gives its exact values.
    pub(crate) fn include(&self, columns: &mut Vec<(usize, Level)>) {
        if columns.iter().rfind(|&&(column, _)| column == self.column) != Some(&(self.column, Level::Finest)) {
            columns.push((self.column, Level::Finest));
        }
    }

    /// Those rows of `runs` that have one of the keys, given the decoded key `column`.
    pub(crate) fn narrow(&self, column: &Column, runs: Vec<Range<usize>>) -> Vec<Range<usize>> {
        let groups = KeyGroups::of(column);
        let is_wanted: Vec<bool> = (0..groups.len()).map(|at| self.keys.contains(&groups.key(column, at))).collect();
        runs_of(runs.into_iter().flatten().filter(|&row| is_wanted[groups.group_of_rows()[row] as usize]))
    }
}
