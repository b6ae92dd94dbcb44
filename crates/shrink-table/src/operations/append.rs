//! More rows for a file that is on the disk.

use std::io::{Read, Seek};
use std::ops::Range;
use std::path::Path;

use shrink_format::{Appender, Batch, Field, Mode, Schema};

use crate::meaning::table::Batches;
use crate::source::audit::Audit;
use crate::source::conform::Conversion;
use crate::source::{array, text};
use crate::support::input::Input;
use crate::{Cause, Format, FormatError, Message, Options, Result, source};

/// What [`append`] added.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Appended {
    /// The numbers of the new rows in the file.
    pub rows: Range<u64>,
    /// What the user should know about how the input was read.
    pub notices: Vec<Message>,
}

/// [`append`](crate::append), with faults and messages.
pub fn append(path: impl AsRef<Path>, mut more: impl Read + Seek, options: &Options) -> Result<Appended> {
    let mut appender = open(path.as_ref(), options)?;
    let mut input = Input::new(&mut more)?;
    let format = source::recognise(&mut input, options, Some(appender.schema()))?;
    source::check_further_settings(options, format, appender.schema())?;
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
    let mut batches = further_rows(&mut input, format, &schema, options)?;
    let appended = add_rows(appender, std::iter::from_fn(|| batches.next(None).transpose()))?;
    Ok(Appended { notices: [notices, batches.notices(), appended.notices].concat(), ..appended })
}

fn add_rows(appender: Appender<'_>, batches: impl IntoIterator<Item = Result<Batch>>) -> Result<Appended> {
    let (first_row, mut audit) = (appender.rows(), Audit::of_further_rows(appender.schema())?);
    let end = appender.append(batches.into_iter().inspect(|batch| batch.iter().for_each(|batch| audit.add(batch))))?;
    Ok(Appended { rows: first_row..end, notices: audit.notices().collect() })
}

fn notice_of_widening(field: &Field) -> Message {
    let held = if field.data_type.is_number() { "decimals" } else { "finer times" };
    format!("column {:?} now holds {held}", field.name).into()
}

/// The batches have the types and the order of the file's columns.
pub(crate) fn append_batches(
    path: impl AsRef<Path>,
    batches: impl IntoIterator<Item = Result<Batch>>,
) -> Result<Appended> {
    let appender = open(path.as_ref(), &Options::default())?;
    text::check_plain_rows(appender.schema())?;
    add_rows(appender, batches)
}

/// Adds the rows of a table in memory, whose columns are those of `offered`. They are matched with the file's by name,
/// and converted to its types where that changes no value. `batches` is told the most rows that a batch may have.
///
/// # Errors
/// A fault with [`Cause::Misfit`] if the columns or values do not fit, and those of
/// [`append_batches`](crate::append_batches).
pub fn append_table<I: IntoIterator<Item = Result<Batch>>>(
    path: impl AsRef<Path>,
    offered: &Schema,
    batches: impl FnOnce(usize) -> I,
    options: &Options,
) -> Result<Appended> {
    let appender = open(path.as_ref(), options)?;
    let stored = appender.schema();
    if array::is_source_of(stored) {
        return Err(Cause::Misfit.with("the file was made from an array, so it takes arrays and no tables").into());
    }
    text::check_plain_rows(stored)?;
    let mut conversion = Conversion::new(offered, stored)?;
    let batches = batches(stored.chunk_rows()).into_iter().map(|batch| conversion.apply(batch?));
    add_rows(appender, batches)
}

/// [`repack_with`](crate::repack_with), with faults and messages.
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
        (_, Format::Text) => {
            return Err(Cause::Misfit.with("it is text, but the compressed file was not made from text").into());
        }
        // A table from memory has no format of its own.
        (Format::Text, _) if !was_text => {}
        (Format::Npy | Format::Raw, Format::Npy | Format::Raw) | (Format::Parquet, Format::Parquet) => {}
        _ => {
            let (format, first) = (format.extension(), first.extension());
            return Err(Cause::Misfit
                .with(format!("it is .{format}, but the compressed file was made from .{first}"))
                .into());
        }
    }
    let mut found = source::survey(input, options, stored)?;
    array::check_shape(&found, stored)?;
    let conversion = Conversion::new(&found, stored)?;
    // The size of a batch follows from the mode. That of `Fast` suits a file of either format.
    found.mode = if stored.mode == Mode::Paper { Mode::Paper } else { Mode::Fast };
    Ok(Box::new(Converted { batches: source::batches(input, &found)?, conversion }))
}

struct Converted<'a> {
    batches: Box<dyn Batches + 'a>,
    conversion: Conversion,
}

impl Batches for Converted<'_> {
    fn next(&mut self, _spare: Option<Batch>) -> Result<Option<Batch>> {
        self.batches.next(None)?.map(|batch| self.conversion.apply(batch)).transpose()
    }

    fn notices(&self) -> Vec<Message> {
        self.batches.notices()
    }
}
