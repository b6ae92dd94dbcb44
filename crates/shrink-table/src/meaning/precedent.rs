//! The decisions of an earlier file, which a new table takes over by the names of its columns.

use std::collections::HashMap;

use shrink_format::{DataType, Field, Info, Mode, Scalar};

use super::facts::Survey;
use super::fills::is_sure;
use super::names::column_names;
use super::time::Parts;
use super::time::parts::TimePart;
use crate::Result;
use crate::support::fault::{Cause, Fault};

#[derive(Debug)]
pub(crate) struct Precedent {
    pub(super) mode: Mode,
    pub(crate) names: Vec<String>,
    columns: Vec<EarlierColumn>,
    key: Option<usize>,
    time: Parts,
    /// Whether its lines name their values, so that each file may have other columns.
    has_loose_columns: bool,
}

#[derive(Clone, Debug)]
pub(super) struct EarlierColumn {
    pub(super) field: Field,
    /// The least and the greatest of its readings, if it had any.
    pub(super) range: Option<(Scalar, Scalar)>,
    /// Whether any column of its file has an error. If none has, no fills were searched for.
    pub(super) is_in_lossy_file: bool,
}

/// A precedent, by the numbers of the new table's columns.
pub(super) struct Matched {
    /// `None` for a column that the earlier file lacks.
    pub(super) columns: Vec<Option<EarlierColumn>>,
    pub(super) key: Option<usize>,
    pub(super) time: Parts,
}

impl EarlierColumn {
    /// Whether a bound, or the lack of one, shows what the column was taken for. In a lossless file nothing was at stake.
    pub(super) fn is_lossy(&self) -> bool {
        has_error(&self.field)
    }

    pub(super) fn has_fill(&self, value: Scalar) -> bool {
        let mut fills = self.field.fills.iter().chain(self.field.key_fills.iter().map(|fill| &fill.value));
        fills.any(|fill| fill.to_f64() == value.to_f64())
    }

    /// Whether its search would have taken `value` for a reading. A fill that it never had is still open.
    pub(super) fn has_decided(&self, value: Scalar) -> bool {
        (self.is_lossy() || (self.is_in_lossy_file && is_sure(value))) && self.has_in_range(value)
    }

    /// Whether one of the fills of all its rows is one that no search finds.
    pub(super) fn was_declared(&self, fill: Scalar) -> bool {
        fill.to_f64() == 0.0 || self.has_in_range(fill)
    }

    fn has_in_range(&self, value: Scalar) -> bool {
        self.range.is_some_and(|(least, greatest)| (least.to_f64()..=greatest.to_f64()).contains(&value.to_f64()))
    }
}

fn has_error(field: &Field) -> bool {
    field.bounds.is_empty() || !field.bounds.iter().chain(&field.base_error).all(|bound| bound.is_exact())
}

impl Precedent {
    pub(crate) fn new(info: &Info, time: Parts, has_loose_columns: bool) -> Self {
        let columns = info.schema.fields.iter().zip(&info.columns);
        let is_in_lossy_file = info.schema.fields.iter().any(has_error);
        Self {
            mode: info.schema.mode,
            names: column_names(&info.schema),
            columns: columns
                .map(|(field, it)| EarlierColumn { field: field.clone(), range: it.summary.range, is_in_lossy_file })
                .collect(),
            key: info.schema.key,
            time,
            has_loose_columns,
        }
    }

    /// The first way in which a table with these `names` does not have the earlier file's columns.
    pub(crate) fn difference(&self, names: &[String]) -> Option<Fault> {
        let (ours, theirs) = (places(names), places(&self.names));
        let is_needed = |at: usize| {
            !self.has_loose_columns || self.key == Some(at) || self.time.iter().any(|&(column, _)| column == at)
        };
        let absent = self.names.iter().enumerate().find(|&(at, name)| is_needed(at) && !ours.contains_key(name));
        let shares_some = self.has_loose_columns && names.iter().any(|name| theirs.contains_key(name));
        let new = names.iter().find(|name| !shares_some && !theirs.contains_key(name));
        let (name, fault) = match (new, absent) {
            (Some(new), Some((_, absent))) => (new, format!("it has the column {new:?}, and lacks {absent:?}")),
            (Some(new), None) => (new, format!("it has the new column {new:?}")),
            (None, Some((_, absent))) => (absent, format!("it lacks the column {absent:?}")),
            (None, None) => return None,
        };
        Some(misfit(name, &fault))
    }

    /// `names` are those of the `survey`'s columns.
    pub(super) fn match_with(&self, survey: &Survey, names: &[String]) -> Result<Matched> {
        // A lone series has whatever name its source made up.
        let names =
            if self.names.len() == 1 && names.len() == 1 && !self.has_loose_columns { &self.names } else { names };
        if let Some(fault) = self.difference(names) {
            return Err(fault.into());
        }
        let (ours, theirs) = (places(names), places(&self.names));
        let columns: Vec<_> = names.iter().map(|name| theirs.get(name).map(|&at| self.columns[at].clone())).collect();
        let here = |earlier: usize| ours[&self.names[earlier]];
        let time: Parts = self.time.iter().map(|&(column, part)| (here(column), part)).collect();
        for (at, earlier) in columns.iter().enumerate() {
            let own = &survey.schema.fields[at].data_type;
            let is_stamp = survey.facts[at].stamps.is_some();
            let fits = match (time.iter().find(|&&(column, _)| column == at), earlier) {
                (Some(&(_, part)), _) => is_stamp == (part == TimePart::Stamp),
                (None, Some(earlier)) if earlier.range.is_some() => {
                    are_alike(own, &earlier.field.data_type) || is_stamp
                }
                (None, _) => true,
            };
            if !fits {
                return Err(
                    misfit(&names[at], &format!("its column {:?} holds another kind of value", names[at])).into()
                );
            }
        }
        Ok(Matched { columns, key: self.key.map(here), time })
    }
}

fn are_alike(ours: &DataType, theirs: &DataType) -> bool {
    // Text has its booleans as words.
    ours.is_number() == theirs.is_number() || *ours == DataType::Bool || *theirs == DataType::Bool
}

fn places(names: &[String]) -> HashMap<&String, usize> {
    names.iter().zip(0..).collect()
}

/// For an input that differs from the earlier file in this column.
pub(crate) fn misfit(column: &str, fault: &str) -> Fault {
    Cause::Misfit.with(format!("it is not like the earlier file: {fault}")).in_column(column)
}
