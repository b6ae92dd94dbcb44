//! What the user is told about the bounds.

use shrink_format::{Field, Scalar};

use crate::support::wording;

/// Names each fill value with its columns, given those that were `found` in each.
pub(super) fn fills<'a>(fields: &[Field], found: impl Iterator<Item = &'a [Scalar]>) -> Option<String> {
    let mut fills: Vec<(String, Vec<String>)> = Vec::new();
    for (field, found) in fields.iter().zip(found) {
        for value in found.iter().map(|&fill| wording::values(&[fill], &field.data_type)) {
            match fills.iter_mut().find(|(known, _)| *known == value) {
                Some((_, columns)) => columns.push(field.name.clone()),
                None => fills.push((value, vec![field.name.clone()])),
            }
        }
    }
    let describe = |(value, columns): &(String, Vec<String>)| match fields.len() {
        1 => value.clone(),
        _ => format!("{value} (in {})", wording::list(columns)),
    };
    let described: Vec<_> = fills.iter().map(describe).collect();
    (!fills.is_empty()).then(|| format!("fill values, kept exact and outside the range: {}", wording::list(&described)))
}

/// For an input in which the bounds reach no column.
pub(super) fn idle_bounds(fields: &[Field], is_table: bool) -> String {
    match fields.iter().rfind(|field| field.data_type.is_number()) {
        _ if !is_table => "the text is not a table, so no bound applies to it".to_owned(),
        None => "there is no column of numbers, so no bound applies".to_owned(),
        Some(example) => format!(
            "every column is kept exact: integers, positions and times take a bound only by name, as in -e {}",
            quoted_for_shell(&format!("{}=BOUND", example.name))
        ),
    }
}

/// For columns whose bound is wider than their usual spread, each with that spread.
pub(super) fn wide_bounds(wide: &[(&Field, f64)], has_other_columns: bool) -> Option<String> {
    let describe = |&(field, spread): &(&Field, f64)| {
        let bound = field.bounds.last().map_or(0.0, |bound| bound.get());
        let [bound, spread] = [bound, spread].map(|number| wording::number(wording::rounded(number, 2)));
        let name = if field.name.is_empty() { "the values".to_owned() } else { format!("{:?}", field.name) };
        format!("{name} ({bound} against {spread})")
    };
    let (first, _) = wide.first()?;
    let by_column = if has_other_columns { format!("{}=", first.name) } else { String::new() };
    Some(format!(
        "the bound is wider than the usual spread of {}, so most of the detail is lost: give -e 0.1%each for a bound \
         relative to each value, or a smaller one with -e {}",
        wording::list(&wide.iter().map(describe).collect::<Vec<_>>()),
        quoted_for_shell(&format!("{by_column}BOUND")),
    ))
}

fn quoted_for_shell(argument: &str) -> String {
    let is_plain = argument.chars().all(|character| character.is_alphanumeric() || "=_.-".contains(character));
    if is_plain { argument.to_owned() } else { format!("'{}'", argument.replace('\'', r"'\''")) }
}
