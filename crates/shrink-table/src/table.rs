//! Recognising an input, and reading it in batches.

use shrink_format::{Batch, DataType, Field, Schema, Summary};

use crate::format::PARQUET_MAGIC;
use crate::input::Input;
use crate::{Error, Format, Options, Result, array, foreign, parquet, text};

/// One pass over the rows of an input.
pub(crate) trait Batches {
    /// The next chunk, which may reuse the memory of `spare`.
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>>;

    /// What the user should know about the rows so far.
    fn notices(&self) -> Vec<String> {
        Vec::new()
    }
}

/// What an input holds.
pub(crate) struct Table {
    /// Lossless. The columns that bounds leave alone unless they name them are always exact.
    pub(crate) schema: Schema,
}

/// Goes by the contents. Raw numbers have no mark, so the options or a `stored` file must say that they are.
fn recognise(input: &mut Input<'_>, options: &Options, stored: Option<&Schema>) -> Result<Format> {
    let is_raw = options.dtype.is_some() || stored.map(Format::of).transpose()? == Some(Format::Raw);
    if is_raw {
        input.ignore_false_gzip_mark();
    }
    let start = input.start(foreign::START_BYTES)?;
    // Text may start with these letters too, but then no page or footer follows.
    let is_parquet = start
        .strip_prefix(&PARQUET_MAGIC)
        .is_some_and(|rest| rest.iter().take(8).any(|&byte| byte < 9 || byte == 0x15));
    let format = match () {
        () if start.starts_with(array::NPY_MAGIC) => Format::Npy,
        () if is_parquet => Format::Parquet,
        () if is_raw => return Ok(Format::Raw),
        () => return foreign::refuse(&start).map(|()| Format::Text),
    };
    if options.dtype.is_some() {
        return Err(Error::Options(format!("a .{} file says its own types: leave out --dtype", format.extension())));
    }
    Ok(format)
}

impl Table {
    /// Where the input leaves a choice, it is read as the source of the `stored` file was.
    pub(crate) fn survey(input: &mut Input<'_>, options: &Options, stored: Option<&Schema>) -> Result<Self> {
        let schema = match recognise(input, options, stored)? {
            Format::Npy => array::survey_npy(input, stored)?,
            Format::Raw => array::survey_raw(options.dtype.as_ref(), stored)?,
            Format::Parquet => parquet::survey(input)?,
            Format::Text | Format::Tsv => text::survey(input, options, stored)?,
        };
        Ok(Self { schema })
    }

    /// Reads from the start, with the chunk size and the bounds of `schema`, which has this table's columns.
    pub(crate) fn batches<'a>(&self, input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
        match Format::of(&self.schema)? {
            Format::Npy | Format::Raw => array::batches(input, &self.schema, schema.chunk_rows()),
            Format::Parquet => parquet::batches(input, schema.chunk_rows()),
            Format::Text | Format::Tsv => text::batches(input, schema),
        }
    }

    /// A series that was compressed from memory has no name to compare.
    pub(crate) fn take_series_name(&mut self, stored: &Schema) {
        if let ([found], [stored]) = (&mut self.schema.fields[..], &stored.fields[..])
            && stored.name.is_empty()
        {
            found.name.clear();
        }
    }

    /// Measures each column, for relative bounds.
    pub(crate) fn summaries(&self, input: &mut Input<'_>) -> Result<Vec<Summary>> {
        let columns = self.schema.fields.len();
        if columns == 1 && self.schema.layout.as_ref().is_some_and(|layout| matches!(layout.shape[..], [_, n] if n > 1))
        {
            let fault = "this array is stored as one series, so its columns have no ranges: give an absolute bound";
            return Err(Error::Options(fault.to_owned()));
        }
        let (mut summaries, mut spare) = (vec![Summary::default(); columns], None);
        let mut batches = self.batches(input, &self.schema)?;
        while let Some(batch) = batches.next(spare)? {
            summaries.iter_mut().zip(&batch.columns).for_each(|(summary, column)| summary.merge(&Summary::of(column)));
            spare = Some(batch);
        }
        Ok(summaries)
    }
}

/// Reads `input` as further rows of the `stored` file, or says why they could not be written back as part of it.
pub(crate) fn more<'a>(input: &'a mut Input<'_>, stored: &Schema, options: &Options) -> Result<Box<dyn Batches + 'a>> {
    let (format, found) = (Format::of(stored)?, recognise(input, options, Some(stored))?);
    let is_array = |format| matches!(format, Format::Npy | Format::Raw);
    match (format, found) {
        (Format::Text, Format::Text) if has_text_source(stored) => return text::more(input, stored, options),
        (_, Format::Text) if !has_text_source(stored) => {
            return Err(Error::input("it is text, but the compressed file was not made from text"));
        }
        (Format::Text, _) if !has_text_source(stored) => {}
        _ if format == found || (is_array(format) && is_array(found)) => {}
        _ => {
            let [found, format] = [found, format].map(Format::extension);
            return Err(Error::input(format_args!("it is .{found}, but the compressed file was made from .{format}")));
        }
    }
    let mut table = Table::survey(input, options, Some(stored))?;
    table.take_series_name(stored);
    check_columns(&table.schema, stored)?;
    match format {
        Format::Parquet => parquet::check_more(&table.schema, stored)?,
        _ => array::check_more(&table.schema, stored)?,
    }
    table.batches(input, stored)
}

pub(crate) fn has_text_source(schema: &Schema) -> bool {
    schema.source.first() == Some(&text::TAG)
}

/// Lets bounds for all columns apply to the floats among the candidates, and to an integer if it is the only number.
pub(crate) fn free_value_columns(fields: &mut [Field], is_candidate: impl Fn(usize) -> bool) {
    let numbers: Vec<_> =
        (0..fields.len()).filter(|&at| fields[at].data_type.is_number() && is_candidate(at)).collect();
    for &at in &numbers {
        fields[at].always_exact = numbers.len() > 1 && !matches!(fields[at].data_type, DataType::F64 | DataType::F32);
    }
}

/// Refuses an input whose columns are not those of a stored file.
pub(crate) fn check_columns(found: &Schema, stored: &Schema) -> Result<()> {
    let describe = |schema: &Schema| -> Vec<_> {
        schema.fields.iter().map(|Field { name, data_type, .. }| format!("{name:?} ({data_type:?})")).collect()
    };
    let (found, stored) = (describe(found), describe(stored));
    if found == stored {
        return Ok(());
    }
    Err(Error::input(format_args!("it has the columns {}, not {}", found.join(", "), stored.join(", "))))
}
