//! A set of measurements, and the ways in which experiments slice it.

use std::ops::Deref;
use std::sync::Arc;

use crate::measure::Measurement;
use crate::methods::Method;

/// One number of a measurement.
pub(crate) type Figure = fn(&Measurement) -> f64;

#[derive(Clone, Default)]
pub(crate) struct Results(Vec<Measurement>);

impl Results {
    pub(crate) fn filter(&self, keep: impl Fn(&Measurement) -> bool) -> Self {
        self.iter().filter(|row| keep(row)).collect()
    }

    pub(crate) fn of(&self, method: Method) -> Self {
        self.filter(|row| row.method == method)
    }

    pub(crate) fn at(&self, bound: f64) -> Self {
        self.filter(|row| row.bound == bound)
    }

    pub(crate) fn lossy(&self) -> Self {
        self.filter(|row| row.bound > 0.0)
    }

    pub(crate) fn by_method(&self) -> Vec<Self> {
        self.groups(|a, b| a.method == b.method)
    }

    pub(crate) fn by_bound(&self) -> Vec<Self> {
        self.groups(|a, b| a.bound == b.bound)
    }

    pub(crate) fn by_series(&self) -> Vec<Self> {
        self.groups(|a, b| Arc::ptr_eq(&a.series, &b.series))
    }

    /// In the order of their first rows. None is empty.
    fn groups(&self, are_alike: fn(&Measurement, &Measurement) -> bool) -> Vec<Self> {
        let mut groups: Vec<Self> = Vec::new();
        for row in self.iter().cloned() {
            match groups.iter_mut().find(|group| are_alike(&group[0], &row)) {
                Some(group) => group.0.push(row),
                None => groups.push(Self(vec![row])),
            }
        }
        groups
    }

    pub(crate) fn mean(&self, figure: Figure) -> f64 {
        geometric_mean(self.iter().map(figure))
    }

    /// The smallest file here that meets the bound of `case` on its series.
    pub(crate) fn smallest_for(&self, case: &Measurement) -> Option<&Measurement> {
        let rivals = self.iter().filter(|row| Arc::ptr_eq(&row.series, &case.series) && row.bound <= case.bound);
        rivals.min_by_key(|row| row.bytes)
    }

    /// For each row, the size of the smallest of `rivals` over its own.
    pub(crate) fn leads_over(&self, rivals: &Self) -> Leads {
        Leads(self.iter().filter_map(|row| Some(rivals.smallest_for(row)?.bytes as f64 / row.bytes as f64)).collect())
    }
}

impl Deref for Results {
    type Target = [Measurement];

    fn deref(&self) -> &[Measurement] {
        &self.0
    }
}

impl<'a> FromIterator<&'a Measurement> for Results {
    fn from_iter<I: IntoIterator<Item = &'a Measurement>>(rows: I) -> Self {
        Self(rows.into_iter().cloned().collect())
    }
}

/// Case by case, how many times a rival's ratio a method reaches.
pub(crate) struct Leads(Vec<f64>);

impl Leads {
    pub(crate) fn mean(&self) -> f64 {
        geometric_mean(self.0.iter().copied())
    }

    pub(crate) fn least(&self) -> f64 {
        self.0.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn greatest(&self) -> f64 {
        self.0.iter().copied().fold(0.0, f64::max)
    }

    pub(crate) fn wins(&self) -> usize {
        self.0.iter().filter(|&&lead| lead > 1.0).count()
    }

    pub(crate) fn cases(&self) -> usize {
        self.0.len()
    }
}

fn geometric_mean(numbers: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = numbers.len() as f64;
    (numbers.map(f64::ln).sum::<f64>() / count).exp()
}
