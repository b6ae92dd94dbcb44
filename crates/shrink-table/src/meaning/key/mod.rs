//! Tables of many sensors: finding the column that says which one a row is from, and giving each its own bounds.

mod cost;
mod ranges;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use shrink_format::{Batch, Column, DataType, KeyGroups, Mode, Schema, Values};

use self::cost::Sampled;
pub(crate) use self::ranges::Ranges;
use crate::source::options::KeyChoice;
use crate::{Error, Result};

/// Enough to see several rounds of ten thousand sensors.
const SAMPLE_ROWS: usize = 1 << 16;
/// A key stands among the first columns that could be one, and the first of the others show what it is worth.
const MOST_CANDIDATES: usize = 8;
const MOST_JUDGED_COLUMNS: usize = 32;
/// On average. With fewer there are hardly series to speak of.
const LEAST_ROWS_PER_KEY: usize = 4;
/// The share of the estimated size that grouping must save.
const LEAST_SAVING: f64 = 0.15;
/// The same for integers in a table where no time repeats. They are more often a reading or an hour than an id.
const LEAST_DOUBTFUL_SAVING: f64 = 0.4;
/// A column that only follows the key saves as much as the key, which stands before it. So the first is taken that saves
/// this share of the most.
const NEARLY_BEST: f64 = 0.8;
/// Less than this does not pay for a key's own fields.
const LEAST_SAVED_BITS: f64 = 400.0;

/// Sets [`Schema::key`], from the user's choice or from the `first` rows. Returns a notice if a key was found.
pub(crate) fn choose(schema: &mut Schema, first: &Batch, wanted: &KeyChoice) -> Result<Option<String>> {
    match wanted {
        KeyChoice::None => Ok(None),
        KeyChoice::Named(name) => take_named(schema, name).map(|()| None),
        KeyChoice::Auto => {
            schema.key = find(schema, first);
            let notice = |key: usize| {
                let name = &schema.fields[key].name;
                format!("column {name:?} is taken for a key, and each of its values for a series: --no-key undoes that")
            };
            Ok(schema.key.map(notice))
        }
    }
}

fn take_named(schema: &mut Schema, name: &str) -> Result<()> {
    let names = schema.fields.iter().map(|field| &field.name);
    let key = schema.position(name).ok_or_else(|| Error::no_column(name, names))?;
    let field = &mut schema.fields[key];
    if schema.mode == Mode::Paper {
        return Err(Error::Options("paper mode has no keys".to_owned()));
    }
    if !field.can_be_key() || field.bounds.len() > 1 {
        return Err(Error::Options(format!(
            "column {name:?} cannot be a key: that takes text or integers, and no bound"
        )));
    }
    field.always_exact = true;
    schema.key = Some(key);
    Ok(())
}

fn find(schema: &Schema, first: &Batch) -> Option<usize> {
    let rows = first.rows().min(SAMPLE_ROWS);
    let is_candidate = |&at: &usize| schema.fields[at].always_exact && schema.fields[at].can_be_key();
    let candidates: Vec<usize> = (0..first.columns.len()).filter(is_candidate).collect();
    if schema.mode == Mode::Paper || schema.stride.is_some() || candidates.is_empty() {
        return None;
    }
    let time_parts =
        crate::source::text::time_axis(schema, None).ok().flatten().map(|axis| axis.columns()).unwrap_or_default();
    let group = |at: usize| (at, KeyGroups::of(&first_rows(&first.columns[at], rows)));
    let has_series = |(_, groups): &(usize, KeyGroups)| (2..=rows / LEAST_ROWS_PER_KEY).contains(&groups.len());
    let candidates = candidates.into_iter().filter(|at| !time_parts.contains(at)).take(4 * MOST_CANDIDATES);
    let candidates: Vec<_> = candidates.map(group).filter(has_series).take(MOST_CANDIDATES).collect();
    if candidates.is_empty() {
        return None;
    }

    let sample = |at: usize| Sampled::new(&first_rows(&first.columns[at], rows), &schema.fields[at]);
    let is_timestamp = |&at: &usize| matches!(schema.fields[at].data_type, DataType::Timestamp { .. });
    let time = (0..first.columns.len()).find(is_timestamp).or(time_parts.first().copied());
    let times = time.map(sample);
    if let Some((key, _)) = candidates.iter().find(|(_, groups)| times.iter().any(|times| times.restarts_with(groups)))
    {
        return Some(*key);
    }
    let judged: Vec<Sampled> = (0..first.columns.len().min(MOST_JUDGED_COLUMNS)).into_par_iter().map(sample).collect();
    let has_shared_times = time_parts.len() <= 1 && times.as_ref().is_some_and(Sampled::mostly_repeats);
    let saving = |(key, groups): &(usize, KeyGroups)| {
        let others = judged.iter().enumerate().filter(|(at, _)| at != key).map(|(_, column)| column);
        let bits: f64 = others.clone().map(|column| column.bits).sum();
        let saved: f64 = others.map(|column| (column.bits - column.grouped_bits(groups)).max(0.0)).sum();
        let is_doubtful = schema.fields[*key].data_type != DataType::Text && !has_shared_times;
        let least_saving = if is_doubtful { LEAST_DOUBTFUL_SAVING } else { LEAST_SAVING };
        (saved >= LEAST_SAVED_BITS.max(least_saving * bits)).then_some((*key, saved))
    };
    let savings: Vec<(usize, f64)> = candidates.par_iter().filter_map(saving).collect();
    // Sensors that read alike save nothing, but are still series of their own.
    let names_sensors = |(key, groups): &&(usize, KeyGroups)| {
        schema.fields[*key].data_type == DataType::Text
            && times.as_ref().is_some_and(|times| times.has_rounds_of(groups))
    };
    let most = savings.iter().map(|&(_, saved)| saved).fold(0.0, f64::max);
    let saves_enough = savings.iter().find(|&&(_, saved)| saved >= NEARLY_BEST * most).map(|&(key, _)| key);
    saves_enough.or_else(|| candidates.iter().find(names_sensors).map(|(key, _)| *key))
}

/// Their numbers or ids, without notes or a dictionary.
fn first_rows(column: &Column, rows: usize) -> Column {
    let mut values: Values = match &column.values {
        Values::Text(text) => text.ids[..rows].to_vec().into(),
        numbers => numbers.clone(),
    };
    values.resize(rows);
    Column { missing: column.missing.as_ref().map(|mask| mask[..rows].into()), ..Column::new(values) }
}
