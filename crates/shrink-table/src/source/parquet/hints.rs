//! What a Parquet file or a frame says of its columns, beyond their types.

use shrink_format::{Schema, TimeUnit};

use super::description::Description;
use super::kind::Kind;
use super::kinds;
use crate::Result;
use crate::meaning::facts::Hint;
use crate::support::format::FRAME_TAG;

/// One for each column.
pub(crate) fn hints(schema: &Schema) -> Result<Vec<Option<Hint>>> {
    let json = schema.source.strip_prefix(&[FRAME_TAG]);
    let frame: serde_json::Value = json.and_then(|json| serde_json::from_slice(json).ok()).unwrap_or_default();
    let index = if json.is_some() { Vec::new() } else { Description::stored(schema)?.index_names() };
    let hint = |(at, kind): (usize, Kind)| {
        let note = &frame["columns"][at];
        if (at as u64) < frame["levels"].as_u64().unwrap_or(0) || index.contains(&schema.fields[at].name) {
            Some(Hint::Index)
        } else {
            let is_special =
                !matches!(kind, Kind::Plain(_)) || !note["categories"].is_null() || note["objects"] == true;
            is_special.then_some(Hint::SpecialType)
        }
    };
    Ok(kinds(schema)?.into_iter().enumerate().map(hint).collect())
}

/// For each column, the unit of its integers if they are times of day.
pub(crate) fn times_of_day(schema: &Schema) -> Result<Vec<Option<TimeUnit>>> {
    Ok(kinds(schema)?
        .into_iter()
        .map(|kind| if let Kind::TimeOfDay(unit) = kind { Some(unit) } else { None })
        .collect())
}
