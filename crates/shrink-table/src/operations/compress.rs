//! A user's file, or a table in memory, to a SHRINK file.

use std::io::{Read, Seek, Write};

use shrink_format::{Batch, Info, Schema, Writer};

use crate::meaning::key;
use crate::meaning::plan::Plan;
use crate::meaning::table::{Batches, Table};
use crate::source::parquet;
use crate::support::input::Input;
use crate::support::message::sentences;
use crate::{Error, Format, Options, Result, source};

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
    let mut schema = source::survey(&mut input, options, None)?;
    let plan = Plan::make(&mut input, &mut schema, options)?;
    if Format::of(&schema)? == Format::Parquet {
        parquet::check_bounds(&schema)?;
    }
    write(&mut input, schema, &plan, output, options)
}

/// Compresses a table that a program holds, with all that [`compress`] does for a file.
///
/// In `schema`, the columns that bounds for all columns apply to are [`Field::bounded`](crate::Field::bounded) with no
/// bounds, and the others [`Field::exact`](crate::Field::exact). `batches` is called up to four times, and each time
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
    mut schema: Schema,
    batches: impl FnMut(&Schema) -> I,
    output: impl Write,
    options: &Options,
) -> Result<Compressed> {
    let mut table = InMemory { start: batches, pass: None };
    let plan = Plan::make(&mut table, &mut schema, options)?;
    write(&mut table, schema, &plan, output, options)
}

fn write(
    table: &mut dyn Table,
    mut schema: Schema,
    plan: &Plan,
    output: impl Write,
    options: &Options,
) -> Result<Compressed> {
    let mut batches = table.batches(&schema)?;
    let mut next = batches.next(None)?;
    let key_notice = key::choose(&mut schema, next.as_ref().unwrap_or(&Batch::default()), &options.key)?;
    if let Some(mut ranges) = key::Ranges::new(&schema, &plan.relative) {
        // Bounds that are relative to each key's range take a pass of their own.
        while let Some(batch) = next {
            ranges.add(&batch)?;
            next = batches.next(Some(batch))?;
        }
        ranges.apply(&mut schema);
        drop(batches);
        batches = table.batches(&schema)?;
        next = batches.next(None)?;
    }

    let mut writer = Writer::new(output, schema)?;
    while let Some(batch) = next {
        writer.write(batch)?;
        next = batches.next(writer.spare())?;
    }
    let (_, info) = writer.finish()?;
    let notices = plan.notices.iter().cloned().chain(key_notice).chain(sentences(&batches.notices())).collect();
    Ok(Compressed { warnings: plan.warnings(&info.schema), info, notices })
}

impl Table for Input<'_> {
    fn batches(&mut self, schema: &Schema) -> Result<Box<dyn Batches + '_>> {
        source::batches(self, schema)
    }
}

struct InMemory<F, I> {
    start: F,
    pass: Option<I>,
}

impl<F: FnMut(&Schema) -> I, I: Iterator<Item = Result<Batch>>> Table for InMemory<F, I> {
    fn batches(&mut self, schema: &Schema) -> Result<Box<dyn Batches + '_>> {
        Ok(Box::new(Pass(self.pass.insert((self.start)(schema)))))
    }
}

struct Pass<'a>(&'a mut dyn Iterator<Item = Result<Batch>>);

impl Batches for Pass<'_> {
    fn next(&mut self, _: Option<Batch>) -> Result<Option<Batch>> {
        self.0.next().transpose()
    }
}
