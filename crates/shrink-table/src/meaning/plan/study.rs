//! What the columns of numbers show while their rows go by.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;
use shrink_format::{Bound, Column, DataType, FillFinder, Key, KeyGroups, Scalar, Schema};

use crate::meaning::choices::Choices;
use crate::meaning::fills::KeySearch;
use crate::meaning::head::readings;
use crate::meaning::roles::habits::Habits;
use crate::meaning::roles::rounding::leaves_unchanged;
use crate::meaning::spread::ValueSample;

/// Keys times columns that are studied one by one, at some 2 kB each. Further keys follow what holds for the whole column.
const MOST_SERIES: usize = 1 << 15;

/// The study of one column.
pub(super) struct Study {
    /// For the rows as they stand, and then key by key if there is a key.
    pub(super) habits: Vec<Habits>,
    pub(super) sample: ValueSample,
    /// Only where fills or a range are needed.
    pub(super) finder: Option<FillFinder>,
    /// By the number of each key, if there is a finder.
    pub(super) of_keys: Vec<(KeySearch, ValueSample)>,
    /// The bound that it would take, for as long as its values are held and that bound leaves them unchanged.
    pub(super) idle_bound: Option<Bound>,
    data_type: DataType,
}

pub(super) struct Studies {
    /// `None` for a column that needs none.
    pub(super) columns: Vec<Option<Study>>,
    key: Option<usize>,
    /// The keys that are studied one by one, with their numbers.
    pub(super) keys: BTreeMap<Key, usize>,
    /// Looks for the declared fills in the columns of numbers that hold times, where the source has left them.
    pub(super) in_times: BTreeMap<usize, FillFinder>,
    declared: Vec<Scalar>,
    /// Whether values that look like fills are left out of the habits.
    doubts_fills: bool,
}

/// The rows of a batch by their keys.
struct Groups {
    rows: KeyGroups,
    /// For each group, the number of its key if that is studied.
    numbers: Vec<Option<usize>>,
}

impl Groups {
    /// The value of every row, key after key.
    fn gather(&self, numbers: &[f64]) -> Vec<f64> {
        (0..self.rows.len()).flat_map(|group| self.rows.rows(group)).map(|&row| numbers[row as usize]).collect()
    }

    /// Cuts values that are in that order into each key's.
    fn series<'a>(&self, mut grouped: &'a [f64]) -> impl Iterator<Item = &'a [f64]> {
        (0..self.rows.len()).filter_map(move |group| grouped.split_off(..self.rows.rows(group).len()))
    }
}

impl Study {
    /// For one of the columns of `schema`, whose key is set.
    pub(super) fn new(schema: &Schema, column: usize, finder: Option<FillFinder>, bound: Option<Bound>) -> Self {
        Self {
            habits: vec![Habits::default(); 1 + usize::from(schema.key.is_some())],
            sample: ValueSample::new(schema.fields.len()),
            finder,
            of_keys: Vec::new(),
            idle_bound: bound,
            data_type: schema.fields[column].data_type.clone(),
        }
    }

    fn add(&mut self, column: &Column, declared: &[Scalar], doubts_fills: bool, groups: Option<&Groups>) {
        let numbers = readings(column, declared);
        self.finder.iter_mut().for_each(|finder| finder.add(column));
        self.sample.add(&numbers);
        if let Some(groups) = groups.filter(|_| self.finder.is_some()) {
            self.add_by_key(groups.series(&groups.gather(&numbers)), &groups.numbers);
        }
        // A clock with many fills would not seem to rise.
        let likely = self.finder.clone().filter(|_| doubts_fills).map_or_else(Vec::new, |it| it.finish(true).found);
        let numbers = if likely.is_empty() { numbers } else { readings(column, &[declared, &likely].concat()) };
        self.habits[0].add(&numbers);
        let Some(groups) = groups else { return self.try_bound([&numbers[..]].into_iter()) };
        let grouped = groups.gather(&numbers);
        for own in groups.series(&grouped) {
            self.habits[1].add(own);
            self.habits[1].end_series();
        }
        self.try_bound(groups.series(&grouped));
    }

    fn add_by_key<'a>(&mut self, series: impl Iterator<Item = &'a [f64]>, key_numbers: &[Option<usize>]) {
        for (own, number) in series.zip(key_numbers) {
            if let Some(number) = *number {
                let known = self.of_keys.len().max(number + 1);
                self.of_keys.resize_with(known, || (KeySearch::new(), ValueSample::of_a_key()));
                let (search, sample) = &mut self.of_keys[number];
                search.add(own);
                sample.add(own);
            }
        }
    }

    /// Held values are quick to code, and no others are in question.
    fn try_bound<'a>(&mut self, mut series: impl Iterator<Item = &'a [f64]>) {
        let is_held = self.habits.iter().any(Habits::holds_values);
        let is_idle = |&bound: &Bound| is_held && series.all(|own| leaves_unchanged(bound, own, &self.data_type));
        self.idle_bound = self.idle_bound.filter(is_idle);
    }
}

impl Studies {
    pub(super) fn new(columns: Vec<Option<Study>>, key: Option<usize>, choices: &Choices) -> Self {
        let (declared, doubts_fills) = (choices.declared_fills(), !choices.skips_fill_search);
        Self { columns, key, keys: BTreeMap::new(), in_times: BTreeMap::new(), declared, doubts_fills }
    }

    /// Takes the next rows, of which `column` gives each column.
    pub(super) fn add<'a>(&mut self, column: impl Fn(usize) -> Cow<'a, Column> + Sync) {
        let groups = self.key.map(|key| self.group(&column(key)));
        self.in_times.iter_mut().for_each(|(&at, finder)| finder.add(&column(at)));
        self.columns.par_iter_mut().enumerate().for_each(|(at, study)| {
            if let Some(study) = study {
                study.add(&column(at), &self.declared, self.doubts_fills, groups.as_ref());
            }
        });
    }

    fn group(&mut self, keys: &Column) -> Groups {
        let rows = KeyGroups::of(keys);
        let most_keys = MOST_SERIES / self.columns.iter().flatten().count().max(1);
        let mut number_of = |key: Key| {
            let next = self.keys.len();
            if next < most_keys { Some(*self.keys.entry(key).or_insert(next)) } else { self.keys.get(&key).copied() }
        };
        let numbers = (0..rows.len()).map(|group| number_of(rows.key(keys, group))).collect();
        Groups { rows, numbers }
    }
}
