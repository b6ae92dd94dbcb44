//! The operations whose errors and notices are finished sentences, with the flags of the `shrink` command.
//!
//! Callers match on [`Error::Input`], [`Error::Options`] and [`Error::Mismatch`], so no [`Error::Fault`] leaves here.

use std::io::{Read, Seek, Write};
use std::ops::Range;
use std::path::Path;

use shrink_format::{Batch, Info, Reader, Schema, Selection};

use crate::operations::decompress::Export;
use crate::operations::verify::Comparison;
use crate::source::options::Options;
use crate::source::text::{self, DateOrder, TimeAxis};
use crate::support::error::{Error, Result};
use crate::support::message::Message;
use crate::typed;

fn sentences(messages: Vec<Message>) -> Vec<String> {
    messages.iter().map(Message::with_flags).collect()
}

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

impl Compressed {
    fn worded(done: typed::Compressed) -> Self {
        Self { info: done.info, notices: sentences(done.notices), warnings: sentences(done.warnings) }
    }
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
    typed::compress(input, output, options).map(Compressed::worded).map_err(Error::into_sentence)
}

/// Compresses a table that a program holds, with all that [`compress`] does for a file.
///
/// In `schema`, the columns that may hold readings are [`Field::bounded`](crate::Field::bounded) with no
/// bounds, and the others [`Field::exact`](crate::Field::exact). `batches` is called up to six times, and each time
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
    typed::compress_batches(schema, batches, output, options).map(Compressed::worded).map_err(Error::into_sentence)
}

/// Writes a selection, and flushes. Returns a sentence for each thing that the format could not carry.
///
/// Converting a table to an array reads the selection twice, so the reader must then be able to seek.
///
/// # Errors
///
/// [`Error::Format`] if the file is damaged or lacks the level, [`Error::Options`] or [`Error::Input`] if the format
/// cannot hold the selection, and [`Error::Io`] if the output fails.
pub fn decompress(
    reader: &mut Reader<'_>,
    selection: &Selection,
    export: &Export,
    output: impl Write,
) -> Result<Vec<String>> {
    typed::decompress(reader, selection, export, output).map(sentences).map_err(Error::into_sentence)
}

/// Decodes a selection as the table that plain text would show, whatever the source was, and hands over each batch
/// that has rows. Returns a sentence for each thing that the table lacks of the source.
///
/// Unlike [`Reader::read`], it gives only the wanted rows, drops the notes, and puts day and month right. `dates` is
/// needed only if a chosen column's dates could be day-first or month-first. `take` may keep what it takes out of a
/// batch; the memory of the rest is used again.
pub fn for_each_batch(
    reader: &mut Reader<'_>,
    selection: &Selection,
    dates: Option<DateOrder>,
    take: impl FnMut(&mut Batch) -> Result<()>,
) -> Result<Vec<String>> {
    typed::for_each_batch(reader, selection, dates, take).map(sentences).map_err(Error::into_sentence)
}

/// The time of a file's rows, if they have one.
///
/// # Errors
/// If the source's dates could be day-first or month-first and `order` does not say which, or if it was no table.
pub fn time_axis(schema: &Schema, order: Option<DateOrder>) -> Result<Option<TimeAxis>> {
    text::time_axis(schema, order).map_err(Error::into_sentence)
}

/// Checks the file's checksums, and every value of `original` against the base's stored error and each layer's bound.
///
/// It compares values, not their spelling, and answers a difference with [`Error::Mismatch`]. The original is read as
/// the file's source was, so the default `options` will do. The reader must be able to seek.
///
/// # Errors
///
/// [`Error::Mismatch`] names the first column and row that misses. [`Error::Format`] tells of damage to the file, and
/// [`Error::Input`] of an original that cannot be read.
pub fn verify(reader: &mut Reader<'_>, original: impl Read + Seek, options: &Options) -> Result<Info> {
    Ok(compare(reader, original, options)?.info)
}

/// Does what [`verify`] does, and measures the errors of each column and level.
///
/// # Errors
///
/// Those of [`verify`].
pub fn compare(reader: &mut Reader<'_>, original: impl Read + Seek, options: &Options) -> Result<Comparison> {
    typed::compare(reader, original, options).map_err(Error::into_sentence)
}

/// What [`append`] added.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Appended {
    /// The numbers of the new rows in the file.
    pub rows: Range<u64>,
    /// What the user should know about how the input was read.
    pub notices: Vec<String>,
}

impl Appended {
    fn worded(done: typed::Appended) -> Self {
        Self { rows: done.rows, notices: sentences(done.notices) }
    }
}

/// Adds the rows of `more` to the file at `path`, within the file's own bounds. Of `options`, only those that say how
/// to read the input count. See [`Appender`](shrink_format::Appender) for what is promised.
///
/// Text may have its columns in another order, or lack some. Where it has decimals in a column of integers, or times
/// with a finer fraction, the file's column is widened first, which changes no earlier row. The columns of
/// Parquet and of arrays are matched by name, and converted to the file's types where that changes no value.
///
/// # Errors
/// If `more` has a column that the file lacks or is of another format, or if the file is damaged or cannot be written.
/// The file then has the rows that it had.
pub fn append(path: impl AsRef<Path>, more: impl Read + Seek, options: &Options) -> Result<Appended> {
    typed::append(path, more, options).map(Appended::worded).map_err(Error::into_sentence)
}

/// Adds batches of plain values, which have the types and the order of the file's columns and no notes. If the file
/// was made from text, they come back in each column's usual style.
///
/// # Errors
/// If a batch is an error or does not fit the columns, if the file was made from text that has no sure way to spell
/// such values, or if it is damaged or cannot be written. The file then has the rows that it had.
pub fn append_batches(path: impl AsRef<Path>, batches: impl IntoIterator<Item = Result<Batch>>) -> Result<Appended> {
    crate::operations::append::append_batches(path, batches).map(Appended::worded).map_err(Error::into_sentence)
}

/// Makes the rows that were last appended to the file at `path` compact, as
/// [`Appender::repack`](shrink_format::Appender::repack) describes.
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
    typed::repack_with(path, options).map_err(Error::into_sentence)
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, sink};

    use super::*;
    use crate::query::time::Timeline;
    use crate::query::{Crossings, Query, Stats, check_values};
    use crate::{Format, LevelChoice};

    const UNDECIDED: &str = "when,sky,v\n01/02/2024 10:00,fog,1.5\n01/02/2024 11:00,sun,2.5\n";

    fn compressed(text: &str) -> Vec<u8> {
        let mut file = Vec::new();
        compress(Cursor::new(text), &mut file, &Options::default()).unwrap();
        file
    }

    #[test]
    fn a_wrong_request_is_a_sentence_with_flags() {
        let mut reader = Reader::new(Cursor::new(compressed(UNDECIDED))).unwrap();
        let (schema, all) = (reader.schema().clone(), Selection::default());
        let query = Query { columns: vec!["x".to_owned()], by: Some("x".to_owned()), ..Query::default() };
        let unknown = Options::default().bounds("x=1".parse().unwrap());
        let errors = [
            ("--dates", time_axis(&schema, None).err()),
            ("--dates", Timeline::of(&schema, None, None).err()),
            ("--dates", query.timeline(&schema).err()),
            ("--dates", for_each_batch(&mut reader, &all, None, |_| Ok(())).err()),
            ("--dates", decompress(&mut reader, &all, &Export::default().plain(true), sink()).err()),
            ("no column", compress(Cursor::new(UNDECIDED), sink(), &unknown).err()),
            ("no column", compress_batches(schema.clone(), |_| std::iter::empty(), sink(), &unknown).err()),
            ("no column", query.selection(&mut reader).err()),
            ("no column", query.key_column(&schema).err()),
            ("no column", query.value_columns(&schema, &[]).err()),
            ("no column", Stats::new(&mut reader, &query, None).err()),
            ("no column", Crossings::new(&mut reader, &query, &[]).err()),
            ("no column", LevelChoice::resolve(&["x=1".parse().unwrap()], &mut reader).err()),
            ("no numbers", check_values(&schema, &[1]).err()),
        ];
        for (words, error) in errors {
            assert!(matches!(&error, Some(Error::Options(sentence)) if sentence.contains(words)), "{error:?}");
        }
    }

    #[test]
    fn a_wrong_input_is_a_sentence_too() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, compressed("sky,v\nfog,1.5\nsun,2.5\n")).unwrap();
        let mut reader = Reader::new(file.reopen().unwrap()).unwrap();
        let (binary, options) = ([1, 2].repeat(99), Options::default());
        let errors = [
            ("--dtype", compress(Cursor::new(&binary), sink(), &options).err()),
            ("--dtype", verify(&mut reader, Cursor::new(&binary), &options).err()),
            ("--dtype", append(&file, Cursor::new(&binary), &options).err()),
            (
                "holds text",
                decompress(&mut reader, &Selection::default(), &Export::default().format(Format::Raw), sink()).err(),
            ),
        ];
        for (words, error) in errors {
            assert!(matches!(&error, Some(Error::Input(sentence)) if sentence.contains(words)), "{error:?}");
        }
        let error = verify(&mut reader, Cursor::new("sky,v\nfog,1.5\nsun,2.6\n"), &options).unwrap_err();
        assert!(
            matches!(&error, Error::Mismatch(sentence) if sentence == "column \"v\", row 1 is not within 0"),
            "{error:?}"
        );
    }
}
