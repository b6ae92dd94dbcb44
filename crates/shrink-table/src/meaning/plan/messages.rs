//! What the user is told about the plan.

use shrink_format::{Field, Key, Scalar};

use crate::meaning::fills::{self, Fills};
use crate::support::message::{Message, Setting, message};
use crate::support::wording;

/// A bound that is wider than the usual spread of a column, or of one key's rows in it.
pub(super) struct WideBound<'a> {
    pub(super) name: &'a str,
    pub(super) key: Option<Key>,
    pub(super) bound: f64,
    pub(super) spread: f64,
}

/// Items of the form `-9999 (in a, b)`, given what each column has, in the order in which they first come.
fn by_column<'a>(entries: impl Iterator<Item = (String, &'a String)>, has_other_columns: bool) -> Vec<String> {
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for (what, column) in entries {
        // A sentence shows only the first few, so looking further back would only take time.
        match groups.iter_mut().take(wording::MOST_COLUMNS_TO_CHOOSE).find(|(known, _)| *known == what) {
            Some((_, columns)) => columns.push(column.clone()),
            None => groups.push((what, vec![column.clone()])),
        }
    }
    let describe = |(what, columns): (String, Vec<String>)| {
        if has_other_columns { format!("{what} (in {})", wording::list(&columns)) } else { what }
    };
    groups.into_iter().map(describe).collect()
}

/// Names each fill value that was found, with its columns.
pub(super) fn fills(names: &[String], fields: &[Field], fills: &[Fills]) -> Option<Message> {
    let of_column = |at: usize| {
        let word = move |fill: Scalar| wording::values(&[fill], &fields[at].data_type);
        let partial = fills[at].by_key.iter().map(move |fill| format!("{} for some keys", word(fill.value)));
        fills[at].found.iter().copied().map(word).chain(partial).map(move |what| (what, &names[at]))
    };
    let described = by_column((0..names.len()).flat_map(of_column), names.len() > 1);
    (!described.is_empty())
        .then(|| format!("fill values, kept exact and outside the range: {}", wording::list(&described)).into())
}

/// For the values of each column that look like fills, where none were searched for.
pub(super) fn suspects(names: &[String], fields: &[Field], suspects: &[Vec<Scalar>]) -> Option<Message> {
    let columns = names.iter().zip(fields).zip(suspects);
    fills::notice_of_suspects(columns.map(|((name, field), suspects)| (&name[..], field, &suspects[..])))
}

pub(super) fn key(name: &str) -> Message {
    let guess = format!("column {name:?} is taken for a key, and each of its values for a series: ");
    message![guess, Setting::NoKey, " undoes that"]
}

pub(super) fn gps(name: &str) -> Message {
    format!("column {name:?} is read as a count since 1970: if it counts from the GPS epoch, it is ten years early")
        .into()
}

/// For the columns whose bounds come from an earlier file. Trimming that file changes them.
pub(super) fn bounds_taken(columns: &[(&String, &Field)]) -> Message {
    let of_column = |&(name, field): &(&'_ String, &Field)| {
        let bounds: Vec<_> = field.bounds.iter().map(|bound| wording::bound(bound.get(), field.pointwise)).collect();
        let shares = if field.key_shares.is_empty() { "" } else { " or less for each key" };
        format!("{name}={}{shares}", bounds.join(","))
    };
    let described: Vec<_> = columns.iter().map(of_column).collect();
    if described.is_empty() {
        return "without loss, as the earlier file is".into();
    }
    format!("bounds of the earlier file: {}", wording::list_up_to(&described, wording::MOST_COLUMNS_TO_CHOOSE)).into()
}

/// For an input in which the bounds reach no value. `example` is a column of numbers, if there is one.
pub(super) fn idle_bounds(example: Option<&String>, is_table: bool) -> Message {
    match example {
        _ if !is_table => "the text is not a table, so no bound applies to it".into(),
        None => "there is no column of numbers, so no bound applies".into(),
        Some(example) => message![
            "every column is kept exact: integers, codes, set points, positions and times take a bound only by name, as in ",
            Setting::Bounds.set_for(example, "BOUND"),
        ],
    }
}

pub(super) fn wide_bounds(wide: &[WideBound<'_>], has_other_columns: bool) -> Option<Message> {
    let describe = |wide: &WideBound<'_>| {
        let [bound, spread] = [wide.bound, wide.spread].map(|number| wording::number(wording::rounded(number, 2)));
        let name = if wide.name.is_empty() { "the values".to_owned() } else { format!("{:?}", wide.name) };
        let key = wide.key.as_ref().map(|key| format!(" for the key {:?}", key.to_string())).unwrap_or_default();
        format!("{name}{key} ({bound} against {spread})")
    };
    let first = wide.first()?;
    let smaller =
        if has_other_columns { Setting::Bounds.set_for(first.name, "BOUND") } else { Setting::Bounds.set_to("BOUND") };
    let columns = wording::list(&wide.iter().map(describe).collect::<Vec<_>>());
    Some(message![
        format!("the bound is wider than the usual spread of {columns}, so most of the detail is lost: give "),
        Setting::Bounds.set_to("0.1%each"),
        " for a bound relative to each value, or a smaller one with ",
        smaller,
    ])
}

/// For one of the user's words for a missing value. Outside text, only a number `can_match`.
pub(super) fn unmet(word: &str, can_match: bool) -> Message {
    let fate =
        if can_match { " matches nothing" } else { " is no number, and only text has words for a missing value" };
    message![Setting::Missing.set_to(word), fate]
}
