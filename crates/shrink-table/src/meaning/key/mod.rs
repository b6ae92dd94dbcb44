//! Tables of many sensors: finding the column that says which one a row is from, and giving each its own bounds.

mod cost;
mod ranges;

use rayon::prelude::*;
use shrink_format::{DataType, KeyGroups};

use self::cost::{ColumnCost, Steps};
pub(super) use self::ranges::Ranges;
use super::facts::Hint;
use super::roles::Reason;
use super::time::{Columns, Time};
use super::trend::Trend;

/// A key stands among the first columns that could be one, and the first of the others show what it is worth.
const MOST_CANDIDATES: usize = 8;
const MOST_JUDGED_COLUMNS: usize = 32;
/// On average. With fewer there are hardly series to speak of.
const LEAST_ROWS_PER_KEY: usize = 4;
/// The share of the estimated size that grouping must save.
const LEAST_SAVING: f64 = 0.15;
/// The same for a column that does not look like names, in a table where no time repeats.
const LEAST_DOUBTFUL_SAVING: f64 = 0.4;
/// A column that only follows the key saves as much as the key, which stands before it. So the first is taken that saves
/// this share of the most.
const NEARLY_BEST: f64 = 0.8;
/// A few reports may be absent.
const LEAST_SHARE_IN_TURN: f64 = 0.9;
/// Less than this does not pay for a key's own fields.
const LEAST_SAVED_BITS: f64 = 400.0;

/// A column that may be the key, with the first rows grouped by it.
struct Candidate {
    column: usize,
    groups: KeyGroups,
}

/// Whether values of this type can tell series apart.
pub(super) fn may_be_key(data_type: &DataType) -> bool {
    !matches!(data_type, DataType::F64 | DataType::F32 | DataType::Timestamp { .. })
}

/// The key that the first rows show, among the columns that `is_free`.
pub(super) fn find(columns: &Columns<'_>, time: &Time, is_free: impl Fn(usize) -> bool) -> Option<(usize, Reason)> {
    let candidates = candidates(columns, time, is_free);
    if candidates.is_empty() {
        return None;
    }
    let times = time.seconds(columns, |column| columns.head.column(column).into_owned());
    let times = times.map(|seconds| ColumnCost::new(seconds, Steps::Exact));
    let first_that = |test: &dyn Fn(&ColumnCost, &Candidate) -> bool| {
        Some(candidates.iter().find(|candidate| times.as_ref().is_some_and(|times| test(times, candidate)))?.column)
    };
    if let Some(key) = first_that(&|times, candidate| times.restarts_with(&candidate.groups)) {
        return Some((key, Reason::KeyRestartsTime));
    }
    if let Some(key) = cheapest(&candidates, columns, time, times.as_ref()) {
        return Some((key, Reason::KeyMakesSeries));
    }
    // Sensors that read alike save nothing, but are still series of their own.
    let in_rounds = first_that(&|times, it| looks_like_names(it.column, columns) && times.has_rounds_of(&it.groups));
    let in_turns = || candidates.iter().find(|it| columns.name(it.column).tells_series() && takes_turns(&it.groups));
    Some((in_rounds.or_else(|| Some(in_turns()?.column))?, Reason::KeyReportsInRounds))
}

/// Whether the keys follow each other in one order, as when a logger asks its sensors one after another.
fn takes_turns(groups: &KeyGroups) -> bool {
    let keys = groups.group_of_rows();
    let mut successors = vec![None; groups.len()];
    let mut is_in_turn =
        |pair: &&[u32]| successors[pair[0] as usize].replace(pair[1]) == Some(pair[1]) && pair[0] != pair[1];
    keys.windows(2).filter(&mut is_in_turn).count() as f64 >= LEAST_SHARE_IN_TURN * (keys.len() - groups.len()) as f64
}

fn candidates(columns: &Columns<'_>, time: &Time, is_free: impl Fn(usize) -> bool) -> Vec<Candidate> {
    let fields = &columns.schema.fields;
    let is_plain = |column: usize| !time.has(column) && columns.facts[column].stamps.is_none();
    let numbers_rows = |column: usize| {
        column == 0 && Trend::of(&columns.numbers(column, &columns.head.examples(column))).keeps_rising()
    };
    let holds_values = |&at: &usize| fields[at].data_type.is_number() && is_plain(at) && !numbers_rows(at);
    let of_values: Vec<_> = (0..fields.len()).filter(holds_values).take(2).collect();
    let is_candidate = |&column: &usize| {
        let is_given_as_values = matches!(columns.facts[column].hint, Some(Hint::Values | Hint::Matrix));
        let is_only_values = of_values == [column] && columns.facts[column].hint.is_none();
        may_be_key(&fields[column].data_type)
            && is_plain(column)
            && is_free(column)
            && !is_given_as_values
            && !is_only_values
    };
    let group = |column: usize| Candidate { column, groups: KeyGroups::of(&columns.head.column(column)) };
    let has_series = |it: &Candidate| (2..=columns.head.rows / LEAST_ROWS_PER_KEY).contains(&it.groups.len());
    let tried = (0..fields.len()).filter(is_candidate).take(4 * MOST_CANDIDATES);
    tried.map(group).filter(has_series).take(MOST_CANDIDATES).collect()
}

/// Whether a column has text, or a name such as `sensor`. Other integers are more often a reading or an hour.
fn looks_like_names(column: usize, columns: &Columns<'_>) -> bool {
    columns.schema.fields[column].data_type == DataType::Text || columns.name(column).tells_series()
}

/// The candidate by which grouping the rows makes the other columns cheapest, if any saves enough.
fn cheapest(candidates: &[Candidate], columns: &Columns<'_>, time: &Time, times: Option<&ColumnCost>) -> Option<usize> {
    let cost_of = |&column: &usize| {
        let steps = match columns.schema.fields[column].data_type {
            _ if columns.facts[column].stamps.is_some() => Steps::Exact,
            DataType::Text | DataType::Bool => Steps::OfText,
            DataType::F64 | DataType::F32 => Steps::OfReadings,
            _ => Steps::Exact,
        };
        let numbers = columns.numbers(column, &columns.head.column(column));
        (column, ColumnCost::new(numbers.into_iter().map(|number| number.unwrap_or(f64::NAN)).collect(), steps))
    };
    let judged: Vec<_> = (0..columns.facts.len()).filter(|&at| !time.has(at)).take(MOST_JUDGED_COLUMNS).collect();
    let costs: Vec<_> = judged.par_iter().map(cost_of).collect();
    let has_shared_times = times.is_some_and(ColumnCost::mostly_repeats);
    let saving = |Candidate { column: key, groups }: &Candidate| {
        let others = costs.iter().filter(|(column, _)| column != key).map(|(_, cost)| cost).chain(times);
        let bits: f64 = others.clone().map(|cost| cost.bits).sum();
        let saved: f64 = others.map(|cost| (cost.bits - cost.grouped_bits(groups)).max(0.0)).sum();
        let is_doubtful = !looks_like_names(*key, columns) && !has_shared_times;
        let least_saving = if is_doubtful { LEAST_DOUBTFUL_SAVING } else { LEAST_SAVING };
        (saved >= LEAST_SAVED_BITS.max(least_saving * bits)).then_some((*key, saved))
    };
    let savings: Vec<(usize, f64)> = candidates.par_iter().filter_map(saving).collect();
    let most = savings.iter().map(|&(_, saved)| saved).fold(0.0, f64::max);
    savings.iter().find(|&&(_, saved)| saved >= NEARLY_BEST * most).map(|&(key, _)| key)
}
