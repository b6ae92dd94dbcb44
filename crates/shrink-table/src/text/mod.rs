//! Delimited text, as loggers, spreadsheets and libraries write it.
//!
//! `guess` describes a file, `split` finds its cells, `read` turns them into batches and `write` turns those back.
//! A cell is its value and a style, which `cell` reads and prints. The `description` has each column's usual style,
//! and the `notes` have the exceptions. Reading checks that every cell would be printed as it stood, so a wrong guess
//! of a style costs size and nothing else.

mod axis;
mod cell;
mod description;
mod detected;
mod dialect;
mod encoding;
mod guess;
mod more;
mod notes;
mod read;
mod split;
#[cfg(test)]
mod tests;
mod write;

use shrink_format::Schema;

pub use self::axis::{TimeAxis, time_axis};
use self::description::Description;
pub use self::detected::Detected;
pub use self::dialect::{ColumnType, DateOrder, Dialect};
use self::read::Rows;
pub(crate) use self::read::joiner::join;
pub(crate) use self::write::plain::Plain;
pub(crate) use self::write::{write, write_plain};
use crate::input::Input;
use crate::source::Batches;
use crate::{Options, Result};

/// The first byte of [`Schema::source`].
pub(crate) const TAG: u8 = b'C';

pub(crate) fn is_source_of(schema: &Schema) -> bool {
    schema.source.first() == Some(&TAG)
}

/// Text that starts as the source of a `stored` file did is read as that was, so its flags need no repeating.
pub(crate) fn survey(input: &mut Input<'_>, options: &Options, stored: Option<&Schema>) -> Result<Schema> {
    match stored {
        Some(stored) if more::starts_alike(input, stored)? => Ok(stored.clone()),
        _ => guess::schema(input, &options.dialect),
    }
}

pub(crate) fn batches<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
    let description = Description::of(schema)?;
    let (text, head) = (description.encoding.reader(input.open()?), description.head_text(None));
    Ok(Box::new(Rows::new(text, head.len(), schema, false)?))
}

/// Reads another input as further rows of a file whose source was text.
pub(crate) fn more<'a>(input: &'a mut Input<'_>, schema: &Schema, dialect: &Dialect) -> Result<Box<dyn Batches + 'a>> {
    Ok(Box::new(more::rows(input, schema, dialect)?))
}
