//! From a survey's columns and the user's options to the schema that is stored.
//!
//! A lossy file takes a pass over the rows first. It finds each column's fill values and range, its `role`, which may
//! keep it exact, and its `spread`, which tells whether the bound is likely to be a mistake.

mod messages;
mod role;
mod spread;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use shrink_format::{Column, Field, FillFinder, Readings, Scalar, Schema, Tolerance, Values};

use self::role::{Habits, Role};
use self::spread::Sample;
use crate::meaning::table::Table;
use crate::source::options::{KeyChoice, value_of};
use crate::source::text;
use crate::{Error, Options, Result};

/// What is to be stored, and what the user should be told about it.
#[derive(Default)]
pub(crate) struct Plan {
    /// The columns whose bounds are fractions of their range.
    pub(crate) relative: Vec<usize>,
    pub(crate) notices: Vec<String>,
    warnings: Vec<String>,
    /// The columns whose finest bound is wider than their usual spread, and that spread.
    too_wide: Vec<(usize, f64)>,
}

/// One column of numbers, while its rows go by.
struct Study {
    finder: FillFinder,
    /// Only for a column that is to be lossy.
    sample: Option<Sample>,
    /// Only for a column that bounds for all columns would reach.
    habits: Option<Habits>,
}

/// What the pass over the rows showed of one column.
#[derive(Default)]
struct Findings {
    readings: Readings,
    role: Option<Role>,
    spread: Option<f64>,
}

impl Plan {
    /// Gives a survey's `schema` its mode, bounds and fills. In a survey, the columns that bounds leave alone unless
    /// they name them are always exact, and the others lossless.
    pub(crate) fn make(table: &mut dyn Table, schema: &mut Schema, options: &Options) -> Result<Self> {
        let is_table = text::is_table(schema)?;
        if !is_table && (options.names_a_column() || matches!(options.key, KeyChoice::Named(_))) {
            return Err(Error::Options("the text is not a table, so it has no columns to name".to_owned()));
        }
        options.check(schema)?;
        let (mut findings, unmet_words) = study(table, schema, options)?;
        drop_doubtful_roles(&mut findings, schema, options);

        let mut plan = Self::default();
        for (at, (field, found)) in schema.fields.iter_mut().zip(&findings).enumerate() {
            plan.bound_column(at, field, found, options)?;
        }
        options.apply(schema);

        plan.notices.extend(messages::fills(&schema.fields, findings.iter().map(|found| &found.readings.found[..])));
        if options.has_lossy_bound() && schema.fields.iter().all(|field| field.always_exact) {
            plan.warnings.push(messages::idle_bounds(&schema.fields, is_table));
        }
        let has_value = |value: Scalar| {
            !value.to_f64().is_finite() || findings.iter().any(|found| found.readings.met.contains(&value))
        };
        let unmet = unmet_words.iter().filter(|word| !value_of(word).is_some_and(has_value));
        plan.warnings.extend(unmet.map(|word| format!("--missing {word} matches nothing")));
        Ok(plan)
    }

    fn bound_column(&mut self, at: usize, field: &mut Field, found: &Findings, options: &Options) -> Result<()> {
        field.fills.clone_from(&found.readings.fills);
        if found.role.is_some() {
            field.always_exact = true;
            return Ok(());
        }
        let Some(tolerances) = options.tolerances(at, field) else { return Ok(()) };
        field
            .set_bounds(&tolerances, options.base_error, &found.readings.summary)
            .map_err(|error| Error::Options(error.to_string()))?;
        if field.pointwise {
            return Ok(());
        }
        if tolerances.iter().any(|tolerance| matches!(tolerance, Tolerance::Relative(_)) && !tolerance.is_exact()) {
            self.relative.push(at);
        }
        let finest = field.bounds.last().map_or(0.0, |bound| bound.get());
        self.too_wide.extend(found.spread.filter(|&spread| finest > spread).map(|spread| (at, spread)));
        Ok(())
    }

    /// For the `schema` as it was stored. Where keys have bounds of their own, the spread of all keys says nothing.
    pub(crate) fn warnings(&self, schema: &Schema) -> Vec<String> {
        let fields = self.too_wide.iter().map(|&(at, spread)| (&schema.fields[at], spread));
        let wide: Vec<_> = fields.filter(|(field, _)| field.key_shares.is_empty()).collect();
        self.warnings.iter().cloned().chain(messages::wide_bounds(&wide, schema.fields.len() > 1)).collect()
    }
}

/// Goes over the rows, if the options need that. Also gives the user's words for missing that no cell of text had.
fn study(table: &mut dyn Table, survey: &Schema, options: &Options) -> Result<(Vec<Findings>, Vec<String>)> {
    let declared = options.declared_fills();
    let is_text = text::is_source_of(survey);
    let search = options.finds_fills() && survey.fields.iter().enumerate().any(|(at, it)| options.is_lossy(at, it));
    let start = |(at, field): (usize, &Field)| {
        let is_lossy = options.is_lossy(at, field);
        // In text a declared value becomes a missing cell, and only a lossy column could produce it anew.
        let declared = if is_text && !is_lossy { &[][..] } else { &declared };
        (is_lossy || (field.data_type.is_number() && (search || !declared.is_empty()))).then(|| Study {
            finder: FillFinder::new(&field.data_type, declared),
            sample: is_lossy.then(|| Sample::new(survey.fields.len())),
            habits: (is_lossy && survey.fields.len() > 1 && !options.names(at, field)).then(Habits::default),
        })
    };
    let mut studies: Vec<_> = survey.fields.iter().enumerate().map(start).collect();
    let mut unmet_words = options.missing_words().to_vec();
    if studies.iter().any(Option::is_some) || !unmet_words.is_empty() {
        let mut batches = table.batches(survey)?;
        let mut spare = None;
        while let Some(batch) = batches.next(spare)? {
            let columns = studies.par_iter_mut().zip(&batch.columns);
            columns.for_each(|(study, column)| study.iter_mut().for_each(|study| study.add(column)));
            spare = Some(batch);
        }
        if is_text {
            unmet_words = batches.unmet_missing();
        }
    }
    let finish = |(at, study): (usize, Option<Study>)| study.map(|study| study.finish(at, survey, search));
    Ok((studies.into_iter().enumerate().map(finish).map(Option::unwrap_or_default).collect(), unmet_words))
}

impl Study {
    fn add(&mut self, column: &Column) {
        self.finder.add(column);
        let Some(sample) = &mut self.sample else { return };
        let converted;
        let numbers = match &column.values {
            Values::F64(numbers) => numbers,
            other => {
                converted = other.to_f64();
                &converted
            }
        };
        sample.add(numbers, column);
        if let Some(habits) = &mut self.habits {
            habits.add(numbers, column);
        }
    }

    fn finish(self, at: usize, survey: &Schema, search: bool) -> Findings {
        let mut readings = self.finder.finish(search);
        if self.sample.is_none() {
            // In an exact column a fill matters only to statistics, and 9999 or -1 may well be an id or a code.
            let is_doubtful = |fill: &Scalar| fill.to_f64() > -99.0;
            readings.fills.retain(|fill| !(is_doubtful(fill) && readings.found.contains(fill)));
            readings.found.retain(|fill| !is_doubtful(fill));
        }
        let sample = self.sample.map(|sample| sample.sorted_without(&readings.fills)).unwrap_or_default();
        let role = self.habits.and_then(|habits| Role::of(at, survey, &habits, &sample));
        Findings { role, spread: spread::usual_spread(&sample), readings }
    }
}

/// A role that only the values suggest must leave some column to the bounds, since the user meant them for one.
fn drop_doubtful_roles(findings: &mut [Findings], survey: &Schema, options: &Options) {
    let stays_lossy =
        |(at, found): (usize, &Findings)| found.role.is_none() && options.is_lossy(at, &survey.fields[at]);
    if !findings.iter().enumerate().any(stays_lossy) {
        findings
            .iter_mut()
            .for_each(|found| found.role = found.role.filter(|role| role.is_certain(survey.fields.len())));
    }
}
