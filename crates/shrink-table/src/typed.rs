//! The crate's operations for a front end that words errors and notices itself, as `shrink-ts` does.
//!
//! Each does what its namesake does. Notices are [`Message`](crate::Message)s, and no error names a flag:
//! [`Error::to_fault`](crate::Error::to_fault) gives its cause, its place and the settings that would mend it.

use shrink_format::{Level, Reader, Selection, Threshold};

pub use crate::operations::append::{Appended, append, append_table, repack_with};
pub use crate::operations::compress::{Compressed, compress, compress_batches};
pub use crate::operations::decompress::decompress;
pub use crate::operations::verify::compare;
use crate::query::levels::LevelChoice;
use crate::query::time::{Every, Timeline};
use crate::query::{Crossings, Query, Stats};
pub use crate::source::batches::for_each_batch;
use crate::support::error::Result;

/// [`Query::selection`], with faults.
pub fn selection(reader: &mut Reader<'_>, query: &Query) -> Result<Selection> {
    query.select(reader)
}

/// A notice if the query has limits of time, and so leaves out rows that have no time.
pub fn rows_without_time(reader: &mut Reader<'_>, query: &Query) -> Option<crate::Message> {
    crate::query::timeless::notice(reader, query, false)
}

/// [`Query::timeline`], with faults.
pub fn timeline(reader: &mut Reader<'_>, query: &Query) -> Result<Option<Timeline>> {
    query.find_timeline(&crate::source::text::read_schema_with_time(reader)?)
}

/// [`LevelChoice::resolve`], with faults.
pub fn levels(reader: &mut Reader<'_>, choices: &[LevelChoice]) -> Result<Vec<Level>> {
    LevelChoice::levels(choices, reader)
}

/// [`Stats::new`], with faults.
pub fn stats(reader: &mut Reader<'_>, query: &Query, every: Option<Every>) -> Result<Stats> {
    Stats::ask(reader, query, every)
}

/// [`Crossings::new`], with faults.
pub fn crossings(reader: &mut Reader<'_>, query: &Query, thresholds: &[Threshold]) -> Result<Crossings> {
    Crossings::ask(reader, query, thresholds)
}
