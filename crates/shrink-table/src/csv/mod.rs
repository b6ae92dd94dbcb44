//! Comma-separated UTF-8 text with at most one header row.
//!
//! Besides the values, a file keeps what it takes to write the same bytes:
//! - in [`Schema::source`](shrink_format::Schema::source), after [`TAG`], the text before the first row of values;
//! - in a column's notes, a stream with each cell's style (none if all are plain), and the verbatim cells, each
//!   followed by a comma;
//! - in a batch's notes, each row's line ends followed by a comma (none if all are one line feed).

mod cell;
mod read;
mod records;
mod survey;
mod write;

pub(crate) use read::Rows;
pub(crate) use survey::survey;
pub(crate) use write::write;

pub(crate) const TAG: u8 = b'C';
