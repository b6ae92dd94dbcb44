//! More rows for a file that is on the disk.

use std::io::{Read, Seek};
use std::ops::Range;
use std::path::Path;

use shrink_format::{Appender, Schema};

use crate::input::Input;
use crate::source::{self, Batches};
use crate::{Error, Format, FormatError, Options, Result, array, parquet, text};

/// What [`append`] added.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Appended {
    /// The numbers of the new rows in the file.
    pub rows: Range<u64>,
    /// What the user should know about how the input was read.
    pub notices: Vec<String>,
}

/// Adds the rows of `more` to the file at `path`, within the file's own bounds. Other columns are refused.
/// Of `options`, only those that say how to read the input count. See [`Appender`] for what is promised.
pub fn append(path: impl AsRef<Path>, mut more: impl Read + Seek, options: &Options) -> Result<Appended> {
    let appender = open(path.as_ref())?;
    let (schema, first_row) = (appender.schema().clone(), appender.rows());
    let mut input = Input::new(&mut more)?;
    let mut batches = further_rows(&mut input, &schema, options)?;
    let end = appender.append(std::iter::from_fn(|| batches.next(None).transpose()))?;
    Ok(Appended { rows: first_row..end, notices: batches.notices() })
}

/// Makes the rows that were last appended to the file at `path` compact, as [`Appender::repack`] describes.
pub fn repack(path: impl AsRef<Path>) -> Result<()> {
    Ok(open(path.as_ref())?.repack()?)
}

fn open(path: &Path) -> Result<Appender<'static>> {
    let appender = Appender::open(path)?;
    if !text::is_source_of(appender.schema()) {
        return Ok(appender);
    }
    Ok(appender
        .join_with(|_, pieces| text::join(pieces).map_err(|error| FormatError::InvalidArgument(error.to_string()))))
}

/// Reads `input` as further rows of the `stored` file, or says why they could not be written back as part of it.
fn further_rows<'a>(input: &'a mut Input<'_>, stored: &Schema, options: &Options) -> Result<Box<dyn Batches + 'a>> {
    let (first, format) = (Format::of(stored)?, source::recognise(input, options, Some(stored))?);
    let was_text = text::is_source_of(stored);
    match (first, format) {
        (_, Format::Text) if was_text => return text::more(input, stored, &options.dialect),
        (_, Format::Text) => return Err(Error::input("it is text, but the compressed file was not made from text")),
        // A table from memory has no format of its own.
        (Format::Text, _) if !was_text => {}
        (Format::Npy | Format::Raw, Format::Npy | Format::Raw) | (Format::Parquet, Format::Parquet) => {}
        _ => {
            let (format, first) = (format.extension(), first.extension());
            return Err(Error::input(format_args!("it is .{format}, but the compressed file was made from .{first}")));
        }
    }
    let mut found = source::survey(input, options, Some(stored))?;
    if let Some(difference) = source::column_difference(&found, stored) {
        return Err(Error::Input(difference));
    }
    match first {
        Format::Parquet => parquet::check_more(&found, stored)?,
        _ => array::check_more(&found, stored)?,
    }
    // The size of a chunk follows from the mode.
    found.mode = stored.mode;
    source::batches(input, &found)
}
