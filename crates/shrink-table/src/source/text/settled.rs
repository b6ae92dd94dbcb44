//! The time of a file that stores none, and whose first timestamps never change, as a day of installation does not.

use std::borrow::Cow;

use shrink_format::{Info, Reader, Schema, Selection, Summary};

use super::axis::timestamps;
use super::stored::description::Description;
use super::stored::time::{self, TimeSpelling};
use crate::Result;
use crate::meaning::time::parts::TimePart;

/// The file's schema, with the time that its summaries show it to have. It is for reading only.
pub(crate) fn schema_with_time(info: &Info) -> Cow<'_, Schema> {
    let columns = candidates(&info.schema);
    let changing = columns.iter().position(|&column| changes(&info.columns[column].summary)).filter(|&at| at > 0);
    let stored = changing.and_then(|at| time::store(&vec![(columns[at], TimePart::Stamp, TimeSpelling::Typed)]).ok());
    let Some(stored) = stored else { return Cow::Borrowed(&info.schema) };
    let mut schema = info.schema.clone();
    schema.time = stored;
    Cow::Owned(schema)
}

/// [`schema_with_time`] for an open file. A stream cannot be looked through beforehand, and keeps its first timestamps.
pub(crate) fn read_schema_with_time(reader: &mut Reader<'_>) -> Result<Schema> {
    let columns = candidates(reader.schema());
    let mut is_settled = columns.len() < 2 || reader.rows().is_none();
    if !is_settled {
        let first_chunk = Selection::default().columns([columns[0]]).rows(0..1);
        reader.for_each_summary(&first_chunk, |_, summaries| is_settled = changes(&summaries[0]))?;
    }
    Ok(if is_settled { reader.schema().clone() } else { schema_with_time(&reader.info()?).into_owned() })
}

/// The columns of timestamps, unless the file says which are its time.
fn candidates(schema: &Schema) -> Vec<usize> {
    match Description::load(schema).map(Option::unwrap_or_default) {
        Ok(description) if schema.time.is_empty() && description.time.is_empty() => {
            // Times of day would need the date beside them.
            let has_date = |column: &usize| !description.forms.get(*column).is_some_and(|form| form.is_clock());
            timestamps(schema, &description.forms).into_iter().filter(has_date).collect()
        }
        _ => Vec::new(),
    }
}

fn changes(summary: &Summary) -> bool {
    summary.range.is_some_and(|(least, greatest)| least != greatest)
}
