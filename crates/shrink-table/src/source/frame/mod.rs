//! The data frames of pandas. The levels of the index are stored as the first columns, and a [`Frame`] says the rest.

mod label;
mod note;
#[cfg(test)]
mod tests;

use std::fmt::Write;

use serde::{Deserialize, Serialize};
use shrink_format::{DataType, Field, Schema};

pub use self::label::Label;
pub use self::note::{ArrowType, Note};
use super::kind::{Kind, Limit};
use crate::meaning::facts::Hint;
use crate::support::format::FRAME_TAG;
use crate::{Cause, Error, Result};

/// All of a frame but its values.
// The order of the fields is that of the stored keys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Frame {
    /// How many of the first columns are the index. One that only counts the rows has none.
    pub levels: usize,
    /// One for each column, those of the index included.
    pub columns: Vec<Note>,
    /// The label of the axis of columns.
    pub columns_name: Option<Label>,
    /// The index's frequency, as pandas spells it.
    pub freq: Option<String>,
    /// The number of rows, if the index has one level and never falls. Appending leaves it as it was.
    pub sorted_rows: Option<u64>,
    /// Whether the axis of columns has several levels.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub columns_levels: bool,
    /// The frame's `attrs`, in Python's JSON, which may have NaN in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attrs: Option<String>,
}

impl Frame {
    /// `None` if the file was not made from a frame.
    ///
    /// # Errors
    ///
    /// If the description is damaged.
    pub fn of(schema: &Schema) -> Result<Option<Self>> {
        let Some(json) = schema.source.strip_prefix(&[FRAME_TAG]) else { return Ok(None) };
        let frame = serde_json::from_slice(json).ok().filter(|frame: &Self| frame.fits(schema.fields.len()));
        frame.map(Some).ok_or_else(Error::inconsistent)
    }

    /// The schema to compress or append the frame with, given the name and the type of each column.
    ///
    /// # Errors
    ///
    /// If there are not as many columns as notes.
    pub fn schema(&self, columns: impl IntoIterator<Item = (String, DataType)>) -> Result<Schema> {
        let fields = columns.into_iter().map(|(name, data_type)| Field::exact(name, data_type));
        let mut schema = Schema::new(fields.collect());
        if !self.fits(schema.fields.len()) {
            return Err(Cause::BadInput.with("the frame does not have a note for each column").into());
        }
        schema.source = vec![FRAME_TAG];
        schema.source.extend(in_ascii(&serde_json::to_string(self).map_err(Error::input)?).bytes());
        Ok(schema)
    }

    /// For each column of the `schema` that this describes.
    pub(crate) fn limits(&self, schema: &Schema) -> Vec<Vec<Limit>> {
        self.columns.iter().zip(&schema.fields).map(|(note, field)| note.limits(&field.data_type)).collect()
    }

    /// What it says of each column of its `schema`, beyond the type.
    pub(crate) fn hints(&self, schema: &Schema) -> Vec<Option<Hint>> {
        let hint = |(column, (note, field)): (usize, (&Note, &Field))| match column < self.levels {
            true => Some(Hint::Index),
            false => (!note.is_plain(&field.data_type)).then_some(Hint::SpecialType),
        };
        self.columns.iter().zip(&schema.fields).enumerate().map(hint).collect()
    }

    fn fits(&self, columns: usize) -> bool {
        self.columns.len() == columns && self.levels <= columns
    }
}

/// Refuses a bound that names a column which could not be restored from other values than its own.
pub(crate) fn check_bounds(schema: &Schema) -> Result<()> {
    let Some(frame) = Frame::of(schema)? else { return Ok(()) };
    let is_unfit = |(field, hint): &(&Field, Option<Hint>)| !field.always_exact && hint.is_some();
    let Some((Field { name, .. }, _)) = schema.fields.iter().zip(frame.hints(schema)).find(is_unfit) else {
        return Ok(());
    };
    let sentence = format!("column {name:?} is an index or holds more than numbers, so it is always exact");
    Err(Cause::BadSetting.with(sentence).in_column(name).into())
}

/// One for each column. They are all plain unless the source was a frame.
pub(crate) fn kinds(schema: &Schema) -> Result<Vec<Kind>> {
    let types = schema.fields.iter().map(|field| &field.data_type);
    Ok(match Frame::of(schema)? {
        Some(frame) => frame.columns.iter().zip(types).map(|(note, stored)| note.kind(stored)).collect(),
        None => types.cloned().map(Kind::Plain).collect(),
    })
}

/// The format wants ASCII. Other characters can only be inside strings, where JSON has escapes for them.
fn in_ascii(json: &str) -> String {
    let mut ascii = String::with_capacity(json.len());
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ ..=b'~') => ascii.push(byte.into()),
            _ => drop(write!(ascii, "\\u{unit:04x}")),
        }
    }
    ascii
}
