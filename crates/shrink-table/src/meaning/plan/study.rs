//! What the columns of numbers show while their rows go by.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;
use shrink_format::{Column, FillFinder, Key, KeyGroups, Scalar};

use crate::meaning::fills::KeySearch;
use crate::meaning::head::readings;
use crate::meaning::roles::habits::Habits;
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
}

pub(super) struct Studies {
    /// `None` for a column that needs none.
    pub(super) columns: Vec<Option<Study>>,
    key: Option<usize>,
    /// The keys that are studied one by one, with their numbers.
    pub(super) keys: BTreeMap<Key, usize>,
    declared: Vec<Scalar>,
}

/// The rows of a batch by their keys.
struct Groups {
    rows: KeyGroups,
    /// For each group, the number of its key if that is studied.
    numbers: Vec<Option<usize>>,
}

impl Study {
    /// For one of so many `columns`.
    pub(super) fn new(finder: Option<FillFinder>, columns: usize, has_key: bool) -> Self {
        let habits = vec![Habits::default(); 1 + usize::from(has_key)];
        Self { habits, sample: ValueSample::new(columns), finder, of_keys: Vec::new() }
    }

    fn add(&mut self, column: &Column, declared: &[Scalar], groups: Option<&Groups>) {
        let numbers = readings(column, declared);
        self.finder.iter_mut().for_each(|finder| finder.add(column));
        self.sample.add(&numbers);
        self.habits[0].add(&numbers);
        let Some(groups) = groups else { return };
        let mut own = Vec::new();
        for (group, number) in groups.numbers.iter().enumerate() {
            own.clear();
            own.extend(groups.rows.rows(group).iter().map(|&row| numbers[row as usize]));
            self.habits[1].add(&own);
            self.habits[1].end_series();
            if let Some(number) = number.filter(|_| self.finder.is_some()) {
                let known = self.of_keys.len().max(number + 1);
                self.of_keys.resize_with(known, || (KeySearch::new(), ValueSample::of_a_key()));
                let (search, sample) = &mut self.of_keys[number];
                search.add(&own);
                sample.add(&own);
            }
        }
    }
}

impl Studies {
    pub(super) fn new(columns: Vec<Option<Study>>, key: Option<usize>, declared: Vec<Scalar>) -> Self {
        Self { columns, key, keys: BTreeMap::new(), declared }
    }

    /// Takes the next rows, of which `column` gives each column.
    pub(super) fn add<'a>(&mut self, column: impl Fn(usize) -> Cow<'a, Column> + Sync) {
        let groups = self.key.map(|key| self.group(&column(key)));
        self.columns.par_iter_mut().enumerate().for_each(|(at, study)| {
            if let Some(study) = study {
                study.add(&column(at), &self.declared, groups.as_ref());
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
