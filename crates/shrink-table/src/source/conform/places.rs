//! Which of a table's columns is which of a file's.

use shrink_format::{DataType, Schema};

use crate::meaning::names::column_names;
use crate::source::frame::{Frame, Label};
use crate::source::outline::joined_time;
use crate::source::pairing::Unpaired;
use crate::{Cause, Result};

/// For each column of the `stored` file, its number among the `offered` ones. Those of one name keep their order.
pub(super) fn find(offered: &Schema, stored: &Schema) -> Result<Vec<usize>> {
    let (own_labels, stored_labels) = (labels(offered)?, labels(stored)?);
    let first = usize::from(has_needless_index(offered, stored, &stored_labels)?);
    let mut unpaired: Unpaired<'_> = offered.fields.iter().map(|field| &field.name).enumerate().skip(first).collect();
    let names = column_names(stored);
    let mut places = Vec::new();
    for ((field, name), label) in stored.fields.iter().zip(&names).zip(&stored_labels) {
        // A frame's labels 0 and "0" have one name, so the same label comes first.
        let place = unpaired.take_if(&field.name, |at| own_labels[at] == *label);
        let place = place.or_else(|| unpaired.take(&field.name)).or_else(|| unpaired.take(name));
        let Some(place) = place.or_else(|| take_equal(&mut unpaired, offered, &own_labels, label.as_ref()?)) else {
            let sentence = format!("the new rows have no column {name:?}: the file has {names:?}");
            return Err(Cause::Misfit.with(sentence).in_column(name).into());
        };
        places.push(place);
    }
    unpaired.finish(&names)?;
    Ok(places)
}

/// The labels 1 and 1.0 are equal, and have different names.
fn take_equal(
    unpaired: &mut Unpaired<'_>,
    offered: &Schema,
    labels: &[Option<Label>],
    wanted: &Label,
) -> Option<usize> {
    let equal = labels.iter().position(|label| label.as_ref().is_some_and(|label| label.equals(wanted)))?;
    unpaired.take_if(&offered.fields[equal].name, |at| at == equal)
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
