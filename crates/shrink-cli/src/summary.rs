//! The line that tells what a command wrote.

use shrink_ts::{ColumnContents, Contents};

use crate::message::printable;
use crate::number;

/// The most columns that the summary names.
const NAMES_SHOWN: usize = 40;

/// How close a file's finest levels are to the original.
pub(crate) fn accuracy(contents: &Contents) -> String {
    let columns = &contents.columns;
    let finest = |column: &ColumnContents| column.layers.last().or(column.base.as_ref()).copied();
    let lossy =
        || columns.iter().filter_map(|column| Some((column, finest(column).filter(|it| it.bound != Some(0.0))?)));
    let is_pointwise = |column: &ColumnContents| column.pointwise && !column.layers.is_empty();

    let absolute = lossy().filter(|(column, _)| !is_pointwise(column)).map(|(_, level)| level.error).reduce(f64::max);
    let pointwise = lossy().filter(|(column, _)| is_pointwise(column));
    let pointwise = pointwise.max_by_key(|(_, level)| level.bound.map(f64::to_bits));
    match (absolute.map(number::error), pointwise.map(|(column, level)| column.level_name(level.bound))) {
        (None, None) => "lossless".to_owned(),
        (Some(error), None) => format!("largest error {error}"),
        (None, Some(bound)) => format!("within {bound}"),
        (Some(error), Some(bound)) => format!("within {bound}, and elsewhere largest error {error}"),
    }
}

/// A clause with the columns that the bounds did not apply to, if there are any.
pub(crate) fn kept_exact(contents: &Contents) -> String {
    let exact = contents.columns.iter().filter(|column| column.always_exact);
    let name =
        |column: &ColumnContents| if column.name.is_empty() { "\"\"".to_owned() } else { printable(&column.name) };
    let names: Vec<_> = exact.map(name).collect();
    match names.len() {
        0 => String::new(),
        1..=NAMES_SHOWN => format!("; kept exact: {}", names.join(", ")),
        count => format!("; kept exact: {} and {} more", names[..NAMES_SHOWN].join(", "), count - NAMES_SHOWN),
    }
}
