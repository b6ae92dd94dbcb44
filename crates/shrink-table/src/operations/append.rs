//! More rows for a file that is on the disk.

use std::io::{Read, Seek};
use std::ops::Range;
use std::path::Path;

use shrink_format::{Appender, Batch, Field, Mode, Schema};

use crate::meaning::table::Batches;
use crate::source::{array, parquet, text};
use crate::support::input::Input;
use crate::support::message::sentences;
use crate::{Error, Format, FormatError, Options, Result, source};

/// What [`append`] added.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Appended {
    /// The numbers of the new rows in the file.
    pub rows: Range<u64>,
    /// What the user should know about how the input was read.
    pub notices: Vec<String>,
}

/// Adds the rows of `more` to the file at `path`, within the file's own bounds. Of `options`, only those that say how
/// to read the input count. See [`Appender`] for what is promised.
///
/// Text may have its columns in another order, or lack some. Where it has decimals in a column of integers, or times
/// with a finer fraction, the file's column is widened first, which changes no earlier row.
///
/// # Errors
/// If `more` has a column that the file lacks or is of another format, or if the file is damaged or cannot be written.
/// The file then has the rows that it had.
pub fn append(path: impl AsRef<Path>, more: impl Read + Seek, options: &Options) -> Result<Appended> {
    append_file(path.as_ref(), more, options).map_err(Error::into_sentence)
}

fn append_file(path: &Path, mut more: impl Read + Seek, options: &Options) -> Result<Appended> {
    let mut appender = open(path, options)?;
    let mut input = Input::new(&mut more)?;
    let format = source::recognise(&mut input, options, Some(appender.schema()))?;
    let mut notices = Vec::new();
    if format == Format::Text
        && text::is_source_of(appender.schema())
        && let Some(wider) = text::wider_schema(&mut input, appender.schema(), &options.dialect)?
    {
        let changed = wider.fields.iter().zip(&appender.schema().fields).filter(|(new, old)| new != old);
        notices.extend(changed.map(|(field, _)| notice_of_widening(field)));
        appender = appender.widen(wider, |_| Ok(()))?;
    }
    let schema = appender.schema().clone();
    let first_row = appender.rows();
    let mut batches = further_rows(&mut input, format, &schema, options)?;
    let end = appender.append(std::iter::from_fn(|| batches.next(None).transpose()))?;
    notices.extend(sentences(&batches.notices()));
    Ok(Appended { rows: first_row..end, notices })
}

fn notice_of_widening(field: &Field) -> String {
    let held = if field.data_type.is_number() { "decimals" } else { "finer times" };
    format!("column {:?} now holds {held}", field.name)
}

/// Adds batches of plain values, which have the types and the order of the file's columns and no notes. If the file
/// was made from text, they come back in each column's usual style.
///
/// # Errors
/// If a batch is an error or does not fit the columns, if the file was made from text that has no sure way to spell
/// such values, or if it is damaged or cannot be written. The file then has the rows that it had.
pub fn append_batches(path: impl AsRef<Path>, batches: impl IntoIterator<Item = Result<Batch>>) -> Result<Appended> {
    let appender = open(path.as_ref(), &Options::default())?;
    text::check_plain_rows(appender.schema()).map_err(Error::into_sentence)?;
    let first_row = appender.rows();
    Ok(Appended { rows: first_row..appender.append(batches)?, notices: Vec::new() })
}

/// Makes the rows that were last appended to the file at `path` compact, as [`Appender::repack`] describes.
///
/// # Errors
/// If the file is damaged or cannot be written. It is then as it was.
pub fn repack(path: impl AsRef<Path>) -> Result<()> {
    repack_with(path, &Options::default())
}

/// Like [`repack`], with the limit of [`Options::max_decoded`].
///
/// # Errors
/// Those of [`repack`], or if the last chunks are over that limit.
pub fn repack_with(path: impl AsRef<Path>, options: &Options) -> Result<()> {
    Ok(open(path.as_ref(), options)?.repack()?)
}

fn open(path: &Path, options: &Options) -> Result<Appender<'static>> {
    let mut appender = Appender::open(path)?;
    if let Some(bytes) = options.max_decoded {
        appender = appender.limit(bytes);
    }
    if !text::is_source_of(appender.schema()) {
        return Ok(appender);
    }
    Ok(appender.join_with(|schema, pieces| {
        text::join(schema, pieces).map_err(|error| FormatError::InvalidArgument(error.to_string()))
    }))
}

/// Reads `input` as further rows of the `stored` file, or says why they could not be written back as part of it.
fn further_rows<'a>(
    input: &'a mut Input<'_>,
    format: Format,
    stored: &Schema,
    options: &Options,
) -> Result<Box<dyn Batches + 'a>> {
    let first = Format::of(stored)?;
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
    let mut found = source::survey(input, options, stored)?;
    if let Some(difference) = source::column_difference(&found, stored) {
        return Err(Error::Input(difference));
    }
    match first {
        Format::Parquet => parquet::check_more(&found, stored)?,
        _ => array::check_more(&found, stored)?,
    }
    // The size of a batch follows from the mode. That of `Fast` suits a file of either format.
    found.mode = if stored.mode == Mode::Paper { Mode::Paper } else { Mode::Fast };
    source::batches(input, &found)
}
