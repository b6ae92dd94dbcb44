//! Telling the user of the rows that a question about times leaves out, since they have none.

use shrink_format::{Reader, Selection};

use super::request::Query;
use crate::source::text::read_schema_with_time;
use crate::support::error::counted;
use crate::support::message::Message;

/// Counts from the summaries. A stream can be read only once, and damage is for the answer itself to report.
pub(crate) fn notice(reader: &mut Reader<'_>, query: &Query, is_by_time: bool) -> Option<Message> {
    let uses_time = is_by_time || query.from.is_some() || query.to.is_some();
    reader.rows().filter(|_| uses_time)?;
    let timeline = query.find_timeline(&read_schema_with_time(reader).ok()?).ok()??;
    let columns = Some(timeline.axis()).filter(|axis| !axis.borrows())?.columns();
    let mut rows = 0;
    let counting = reader.for_each_summary(&Selection::default().columns(columns.clone()), |_, summaries| {
        rows += summaries.iter().map(|summary| summary.missing + summary.non_finite).max().unwrap_or(0);
    });
    let least = if columns.len() > 1 { "at least " } else { "" };
    (counting.is_ok() && rows > 0)
        .then(|| format!("left out for lack of a time: {least}{} of the file", counted(rows, "row")).into())
}
