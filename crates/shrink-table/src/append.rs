//! More rows for a file that is on the disk.

use std::io::{Read, Seek};
use std::ops::Range;
use std::path::Path;

use shrink_format::Appender;

use crate::input::Input;
use crate::{FormatError, Options, Result, table, text};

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
    let mut batches = table::more(&mut input, &schema, options)?;
    let end = appender.append(std::iter::from_fn(|| batches.next(None).transpose()))?;
    Ok(Appended { rows: first_row..end, notices: batches.notices() })
}

/// Makes the rows that were last appended to the file at `path` compact, as [`Appender::repack`] describes.
pub fn repack(path: impl AsRef<Path>) -> Result<()> {
    Ok(open(path.as_ref())?.repack()?)
}

fn open(path: &Path) -> Result<Appender<'static>> {
    let appender = Appender::open(path)?;
    if !table::has_text_source(appender.schema()) {
        return Ok(appender);
    }
    Ok(appender
        .join_with(|_, pieces| text::join(pieces).map_err(|error| FormatError::InvalidArgument(error.to_string()))))
}
