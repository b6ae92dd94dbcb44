//! A set of measurements, and the ways in which experiments slice it.

use std::ops::Deref;
use std::sync::Arc;

use crate::measure::Measurement;
use crate::methods::Method;
use crate::spelling::bound_name;

/// One number of a measurement.
pub(crate) type Figure = fn(&Measurement) -> f64;

pub(crate) const DIRECTIONS: [(&str, Figure); 2] =
    [("compression", Measurement::encode_speed), ("decompression", Measurement::decode_speed)];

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
        self.leads(|row| rivals.smallest_for(row).map(|rival| (rival.bytes, rival.method.to_string())))
    }

    /// The same, among `rivals` and the outside programs whose sizes are recorded.
    pub(crate) fn leads_over_all(&self, rivals: &Self) -> Leads {
        self.leads(|row| {
            let measured = rivals.smallest_for(row).map(|rival| (rival.bytes, rival.method.to_string()));
            let records = row.series.records.iter().filter(|record| record.is_rival && record.bound <= row.bound);
            records.map(|record| (record.bytes, record.program.clone())).chain(measured).min()
        })
    }

    /// For each row that has one, the size that the outside `program` reached over its own.
    pub(crate) fn leads_over_record(&self, program: &str) -> Leads {
        self.leads(|row| {
            let mut records = row.series.records.iter();
            let record = records.find(|record| record.program == program && record.bound == row.bound)?;
            Some((record.bytes, program.into()))
        })
    }

    /// `rival` gives the bytes and the name of a row's rival, if it has one.
    fn leads(&self, rival: impl Fn(&Measurement) -> Option<(u64, String)>) -> Leads {
        let lead = |row| rival(row).map(|(bytes, name)| Lead::new(row, bytes as f64 / row.bytes as f64, name));
        self.iter().filter_map(lead).collect()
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

/// How many times better than a rival a method is in one case.
pub(crate) struct Lead {
    pub(crate) ratio: f64,
    pub(crate) case: String,
    pub(crate) rival: String,
}

impl Lead {
    pub(crate) fn new(row: &Measurement, ratio: f64, rival: String) -> Self {
        Self { ratio, case: format!("{}, {}", row.series.short_label(), bound_name(row.bound)), rival }
    }
}

pub(crate) struct Leads(Vec<Lead>);

impl FromIterator<Lead> for Leads {
    fn from_iter<I: IntoIterator<Item = Lead>>(leads: I) -> Self {
        Self(leads.into_iter().collect())
    }
}

impl Leads {
    fn ratios(&self) -> impl ExactSizeIterator<Item = f64> {
        self.0.iter().map(|lead| lead.ratio)
    }

    pub(crate) fn mean(&self) -> f64 {
        geometric_mean(self.ratios())
    }

    pub(crate) fn least(&self) -> f64 {
        self.ratios().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn greatest(&self) -> f64 {
        self.ratios().fold(0.0, f64::max)
    }

    pub(crate) fn wins(&self) -> usize {
        self.ratios().filter(|&ratio| ratio > 1.0).count()
    }

    pub(crate) fn cases(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn worst(&self) -> Option<&Lead> {
        self.0.iter().min_by(|a, b| a.ratio.total_cmp(&b.ratio))
    }

    /// The ratio is rounded down, so that a narrow loss does not show as a tie.
    pub(crate) fn describe_worst(&self) -> String {
        self.worst().map_or("none".into(), |Lead { ratio, case, rival }| {
            format!("{:.2} ({case}, against {rival})", (ratio * 100.0).floor() / 100.0)
        })
    }
}

fn geometric_mean(numbers: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = numbers.len() as f64;
    (numbers.map(f64::ln).sum::<f64>() / count).exp()
}
