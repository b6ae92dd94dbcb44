//! Putting rows into a compressed file.

use std::path::Path;

use shrink_format::{Batch, Schema};
use shrink_table::typed::{self, Appended};
use shrink_table::{Contents, Message, Options, Plan};

use crate::error::{About, Error, Result};
use crate::input::Input;
use crate::output::Output;

/// What [`compress`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The new file's columns, errors and sizes.
    pub contents: Contents,
    /// The size of the input, if that was a file.
    pub input_bytes: Option<u64>,
    /// What the user should know about how the input was read.
    pub notices: Vec<Message>,
    /// The options that are probably mistakes, such as a bound that is wider than a column's usual spread.
    pub warnings: Vec<Message>,
}

impl Compressed {
    fn new(done: typed::Compressed, input_bytes: Option<u64>) -> Self {
        Self { contents: Contents::of(&done.info), input_bytes, notices: done.notices, warnings: done.warnings }
    }
}

/// Compresses a text, `.npy`, Parquet or raw file, gzipped or not. Its contents tell which it is.
///
/// # Errors
///
/// If the input could not be given back as it is, the options do not fit it, or reading or writing fails.
pub fn compress<'i, 'o>(
    input: impl Into<Input<'i>>,
    output: impl Into<Output<'o>>,
    options: &Options,
) -> Result<Compressed> {
    let input = input.into().open()?;
    let origin = input.origin()?;
    // The output comes first, so that a pipe is not read to its end in vain.
    output.into().write(origin.file.as_ref().as_slice(), |writer| {
        let (_, contents) = input.into_seekable()?;
        let bytes = contents.length;
        Ok(Compressed::new(typed::compress(contents, writer, options).about(origin.name())?, bytes))
    })
}

/// Compresses a table that a program holds, with the same decisions as for a file.
///
/// In `schema`, the columns that may hold readings are [`Field::bounded`](crate::Field::bounded) with no
/// bounds, and the others [`Field::exact`](crate::Field::exact). `batches` is called for each pass, and gives all the
/// rows, in batches of at most the number of rows that it is told.
///
/// ```
/// use shrink_ts::{Batch, Column, DataType, Field, Options, Output, Schema};
///
/// let schema = Schema::new(vec![Field::bounded("level", DataType::F64, [])]);
/// let levels = [2.0, 2.5, 3.0, 4.0];
/// let batches = |rows| levels.chunks(rows).map(|part| Ok(Batch::new(vec![Column::new(part.to_vec())])));
/// let mut file = Vec::new();
/// let done = shrink_ts::compress_batches(schema, batches, Output::writer(&mut file), &Options::default())?;
/// assert_eq!(done.contents.rows, 4);
/// # Ok::<(), shrink_ts::Error>(())
/// ```
///
/// # Errors
///
/// The first error among the batches, or those of [`compress`].
pub fn compress_batches<'a, I: IntoIterator<Item = Result<Batch>>>(
    schema: Schema,
    mut batches: impl FnMut(usize) -> I,
    output: impl Into<Output<'a>>,
    options: &Options,
) -> Result<Compressed> {
    let pass = |schema: &Schema| carried(batches(schema.chunk_rows()));
    output
        .into()
        .write(&[], |writer| Ok(Compressed::new(typed::compress_batches(schema, pass, writer, options)?, None)))
}

/// Reads all of `input` as [`compress`] would, and writes nothing. The plan has each decision with its reason.
///
/// # Errors
///
/// If the input cannot be read, or the options do not fit it.
pub fn plan<'i>(input: impl Into<Input<'i>>, options: &Options) -> Result<Plan> {
    let (origin, contents) = input.into().open()?.into_seekable()?;
    shrink_table::plan(contents, options).about(origin.name())
}

/// Like [`plan`], for a table as [`compress_batches`] takes it.
///
/// # Errors
///
/// The first error among the batches, or those of [`plan`].
pub fn plan_batches<I: IntoIterator<Item = Result<Batch>>>(
    schema: Schema,
    mut batches: impl FnMut(usize) -> I,
    options: &Options,
) -> Result<Plan> {
    Ok(shrink_table::plan_batches(schema, |schema| carried(batches(schema.chunk_rows())), options)?)
}

fn carried(batches: impl IntoIterator<Item = Result<Batch>>) -> impl Iterator<Item = shrink_table::Result<Batch>> {
    batches.into_iter().map(|batch| batch.map_err(|error| error.into_io().into()))
}

/// Adds the rows of `more` to the file at `path`, within that file's own bounds: all of them or none. Of `options`, only
/// those that say how to read the input count.
///
/// It waits until no [`File`](crate::File) has the path open, so drop any of your own first.
///
/// # Errors
///
/// If the rows have other columns or values than the file can hold, or the file is damaged or cannot be written.
pub fn append<'a>(path: impl AsRef<Path>, more: impl Into<Input<'a>>, options: &Options) -> Result<Appended> {
    // A pipe is read to its end before the file is locked, so a slow one keeps nobody waiting.
    let (origin, contents) = more.into().open()?.into_seekable()?;
    let done = typed::append(&path, contents, options);
    done.map_err(|error| Error::from(error).about_either(origin.name(), Some(path.as_ref())))
}

/// Like [`append`], for a table that a program holds. The columns of `schema` are matched with the file's by name, and
/// converted to its types where that changes no value. `batches` is told the most rows that a batch may have.
///
/// # Errors
///
/// The first error among the batches, or those of [`append`].
pub fn append_batches<I: IntoIterator<Item = Result<Batch>>>(
    path: impl AsRef<Path>,
    schema: &Schema,
    batches: impl FnOnce(usize) -> I,
    options: &Options,
) -> Result<Appended> {
    typed::append_table(&path, schema, |rows| carried(batches(rows)), options).about(Some(path.as_ref()))
}

/// Makes the rows that were last appended compact, in a file that is finished. Of `options`, only
/// [`max_decoded`](Options::max_decoded) counts.
///
/// # Errors
///
/// If the file is damaged or cannot be written. It is then as it was.
pub fn repack(path: impl AsRef<Path>, options: &Options) -> Result<()> {
    typed::repack_with(&path, options).about(Some(path.as_ref()))
}
