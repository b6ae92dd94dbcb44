//! What the columns of a pandas frame mean, from the description that the Python package stores with it.

use shrink_format::{DataType, Schema, TimeUnit};

use super::kind::Kind;
use crate::support::format::FRAME_TAG;

/// The units by NumPy's names for them.
pub(super) const UNITS: [(&str, TimeUnit); 4] = [
    ("s", TimeUnit::Second),
    ("ms", TimeUnit::Millisecond),
    ("us", TimeUnit::Microsecond),
    ("ns", TimeUnit::Nanosecond),
];

/// One for each column. They are all plain unless the source was a frame.
pub(super) fn kinds(schema: &Schema) -> Vec<Kind> {
    let json = schema.source.strip_prefix(&[FRAME_TAG]).unwrap_or_default();
    let description: serde_json::Value = serde_json::from_slice(json).unwrap_or_default();
    let kind_of = |(at, field): (usize, &shrink_format::Field)| {
        let dtype = description["columns"][at]["dtype"].as_str();
        dtype.and_then(|dtype| kind(dtype, &field.data_type)).unwrap_or_else(|| Kind::Plain(field.data_type.clone()))
    };
    schema.fields.iter().enumerate().map(kind_of).collect()
}

/// For a `dtype` such as `date` or `timedelta64[ns]`.
fn kind(dtype: &str, stored: &DataType) -> Option<Kind> {
    let (name, parameter) = dtype.strip_suffix(']').and_then(|dtype| dtype.split_once('[')).unwrap_or((dtype, ""));
    let unit = UNITS.iter().find(|entry| entry.0 == parameter).map(|entry| entry.1);
    let kind = match name {
        "date" => Kind::Date,
        "timedelta64" => Kind::Duration(unit?),
        "time" => Kind::TimeOfDay(unit.filter(|unit| matches!(unit, TimeUnit::Microsecond | TimeUnit::Nanosecond))?),
        "period" => Kind::Period(parameter.to_owned()),
        _ => return None,
    };
    (kind.data_type() == *stored).then_some(kind)
}
