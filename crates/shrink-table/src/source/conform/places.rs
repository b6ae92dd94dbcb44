//! Which of a table's columns is which of a file's.

use std::collections::{HashMap, VecDeque};

use shrink_format::{DataType, Schema};

use crate::meaning::names::column_names;
use crate::source::frame::{Frame, Label};
use crate::source::outline::joined_time;
use crate::{Cause, Result};

/// For each column of the `stored` file, its number among the `offered` ones. Those of one name keep their order.
pub(super) fn find(offered: &Schema, stored: &Schema) -> Result<Vec<usize>> {
    let (own_labels, stored_labels) = (labels(offered)?, labels(stored)?);
    let first = usize::from(has_needless_index(offered, stored, &stored_labels)?);
    let mut unmatched: HashMap<_, VecDeque<_>> = HashMap::new();
    for (at, field) in offered.fields.iter().enumerate().skip(first) {
        unmatched.entry(field.name.as_str()).or_default().push_back(at);
    }
    let mut places = Vec::new();
    let names = column_names(stored);
    for ((field, name), label) in stored.fields.iter().zip(&names).zip(&stored_labels) {
        let mut take = |name: &str| take_namesake(unmatched.get_mut(name)?, &own_labels, label.as_ref());
        let by_name = take(&field.name).or_else(|| take(name));
        let by_label = || unmatched.values_mut().find_map(|alike| take_equal(alike, &own_labels, label.as_ref()?));
        let Some(place) = by_name.or_else(by_label) else {
            let sentence = format!("the new rows have no column {name:?}: the file has {names:?}");
            return Err(Cause::Misfit.with(sentence).in_column(name).into());
        };
        places.push(place);
    }
    if let Some(&surplus) = unmatched.values().flatten().min() {
        let name = &offered.fields[surplus].name;
        let sentence = format!("the file has no column {name:?}: leave it out, or start another file");
        return Err(Cause::Misfit.with(sentence).in_column(name).into());
    }
    Ok(places)
}

/// A frame's labels 0 and "0" have one name, so the same label comes first.
fn take_namesake(alike: &mut VecDeque<usize>, labels: &[Option<Label>], wanted: Option<&Label>) -> Option<usize> {
    let same = alike.iter().position(|&at| labels[at].as_ref() == wanted);
    alike.remove(same.unwrap_or(0))
}

fn take_equal(alike: &mut VecDeque<usize>, labels: &[Option<Label>], wanted: &Label) -> Option<usize> {
    alike.remove(alike.iter().position(|&at| labels[at].as_ref().is_some_and(|label| label.equals(wanted)))?)
}

/// Only a frame has labels that are not its columns' names.
fn labels(schema: &Schema) -> Result<Vec<Option<Label>>> {
    Ok(match Frame::of(schema)? {
        Some(frame) => frame.columns.into_iter().map(|note| note.label).collect(),
        None => vec![None; schema.fields.len()],
    })
}

/// Row numbers without a name are no data, unless the file has them too. Nor is a time that the file's columns tell.
fn has_needless_index(offered: &Schema, stored: &Schema, stored_labels: &[Option<Label>]) -> Result<bool> {
    let Some(frame) = Frame::of(offered)?.filter(|frame| frame.levels == 1) else { return Ok(false) };
    let (note, data_type) = (&frame.columns[0], &offered.fields[0].data_type);
    if matches!(data_type, DataType::Timestamp { .. }) {
        return Ok(joined_time(stored, None)?.is_some());
    }
    let is_unnamed = |label: &Option<Label>| label.as_ref().is_some_and(Label::is_none);
    let is_whole =
        note.is_plain(data_type) && data_type.is_number() && !matches!(data_type, DataType::F32 | DataType::F64);
    Ok(is_whole && is_unnamed(&note.label) && !stored_labels.iter().any(is_unnamed))
}
