//! Telling the user of the rows that a question about times leaves out, since they have none.

use shrink_format::{Reader, Selection};

use super::request::Query;
use crate::source::text::read_schema_with_time;
use crate::support::error::counted;
use crate::support::message::Message;

/// The summaries tell their number, unless the times must be computed. A stream can be read only once, and damage is for
/// the answer itself to report.
pub(crate) fn notice(reader: &mut Reader<'_>, query: &Query, is_by_time: bool) -> Option<Message> {
    let uses_time = is_by_time || query.from.is_some() || query.to.is_some();
    reader.rows().filter(|_| uses_time)?;
    let timeline = query.find_timeline(&read_schema_with_time(reader).ok()?).ok()??;
    let axis = timeline.axis();
    let all = Selection::default().columns([axis.column]);
    let mut rows = 0;
    if axis.is_computed() {
        rows = reader.rows()?.saturating_sub(reader.count(&all.between(axis.clock(), None, None)).ok()?);
    } else {
        reader
            .for_each_summary(&all, |_, summaries| rows += summaries.iter().map(|it| it.missing).sum::<u64>())
            .ok()?;
    }
    (rows > 0).then(|| format!("left out for lack of a time: {} of the file", counted(rows, "row")).into())
}
