//! A user's file, or a table in memory, to a SHRINK file.

use std::io::{Read, Seek, Write};

use shrink_format::{Batch, Info, Schema, Writer};

use super::plan::{Pass, with_decisions};
use crate::meaning::plan::Decisions;
use crate::meaning::table::{Batches, Table};
use crate::support::input::Input;
use crate::support::message::{Message, sentences};
use crate::{Error, Options, Result, source};

/// What [`compress`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The file's columns, errors and sizes.
    pub info: Info,
    /// What the user should know about how the input was read.
    pub notices: Vec<String>,
    /// The options that are probably mistakes, such as a bound that is wider than a column's usual spread.
    pub warnings: Vec<String>,
}

/// Compresses all of `input`, from its start.
///
/// Text is read once more to find its types, and any input once more if there is a bound, to find its fill values
/// and ranges. After an error, what has been written to `output` is of no use.
///
/// # Errors
///
/// [`Error::Input`] if the input could not be given back as it is,
/// [`Error::Options`] if the options do not fit it, and [`Error::Io`] if
/// reading or writing fails.
pub fn compress(input: impl Read + Seek, output: impl Write, options: &Options) -> Result<Compressed> {
    compress_file(input, output, options).map_err(Error::into_sentence)
}

fn compress_file(mut input: impl Read + Seek, output: impl Write, options: &Options) -> Result<Compressed> {
    let mut input = Input::new(&mut input)?;
    let survey = source::report(&mut input, options)?;
    with_decisions(&mut input, survey, options, |decisions, pass| write(decisions, pass, output))
}

/// Compresses a table that a program holds, with all that [`compress`] does for a file.
///
/// In `schema`, the columns that may hold readings are [`Field::bounded`](crate::Field::bounded) with no bounds, and
/// the others [`Field::exact`](crate::Field::exact). `batches` is called up to five times, and each time
/// gives all the rows, in batches of at most [`Schema::chunk_rows`] of the schema that it is handed.
///
/// ```
/// use shrink_table::{Batch, Column, DataType, Field, Options, Schema, compress_batches};
///
/// let schema = Schema::new(vec![Field::bounded("level", DataType::F64, [])]);
/// let rows = |_: &Schema| [Ok(Batch::new(vec![Column::new(vec![2.0, -9999.0, 3.0, 4.0])]))].into_iter();
/// let done = compress_batches(schema, rows, Vec::new(), &Options::default().bounds("10%".parse()?))?;
/// assert_eq!(done.info.schema.fields[0].bounds[0].get(), 0.2);
/// # Ok::<(), shrink_table::Error>(())
/// ```
///
/// # Errors
///
/// The first error among the batches, or those of [`compress`].
pub fn compress_batches<I: Iterator<Item = Result<Batch>>>(
    schema: Schema,
    batches: impl FnMut(&Schema) -> I,
    output: impl Write,
    options: &Options,
) -> Result<Compressed> {
    let survey = source::report_memory(schema, options).map_err(Error::into_sentence)?;
    with_decisions(&mut InMemory::new(batches), survey, options, |decisions, pass| write(decisions, pass, output))
        .map_err(Error::into_sentence)
}

fn write(decisions: Decisions, mut pass: Pass<'_>, output: impl Write) -> Result<Compressed> {
    let Decisions { schema, mut notices, warnings, .. } = decisions;
    let mut writer = Writer::new(output, schema)?;
    pass.for_each(|batch| {
        writer.write(batch)?;
        Ok(writer.spare())
    })?;
    let (_, info) = writer.finish()?;
    notices.extend(notices_of(&pass, &info.schema)?);
    Ok(Compressed { info, notices: sentences(&notices), warnings: sentences(&warnings) })
}

/// What the source has to say once all its rows have gone by. The remarks on text are those that are stored.
pub(super) fn notices_of(pass: &Pass<'_>, schema: &Schema) -> Result<Vec<Message>> {
    Ok(pass.source().notices().into_iter().chain(source::text::remarks(schema)?).collect())
}

pub(super) struct InMemory<F, I> {
    start: F,
    pass: Option<I>,
}

impl<F, I> InMemory<F, I> {
    pub(super) fn new(start: F) -> Self {
        Self { start, pass: None }
    }
}

impl<F: FnMut(&Schema) -> I, I: Iterator<Item = Result<Batch>>> Table for InMemory<F, I> {
    fn batches(&mut self, schema: &Schema) -> Result<Box<dyn Batches + '_>> {
        Ok(Box::new(Given(self.pass.insert((self.start)(schema)))))
    }
}

struct Given<'a>(&'a mut dyn Iterator<Item = Result<Batch>>);

impl Batches for Given<'_> {
    fn next(&mut self, _: Option<Batch>) -> Result<Option<Batch>> {
        self.0.next().transpose()
    }
}
