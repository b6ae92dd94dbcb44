//! A user's file to a SHRINK file.

use std::io::{Read, Seek, Write};

use shrink_format::{Info, Schema, Summary, Writer};

use crate::input::Input;
use crate::{Format, Options, Result, parquet, source};

/// What [`compress`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The file's columns, errors and sizes.
    pub info: Info,
    /// What the user should know about how the input was read.
    pub notices: Vec<String>,
}

/// Compresses all of `input`, from its start.
///
/// Text is read once more to find its types, and any input once more for a relative bound. After an error, what has
/// been written to `output` is of no use.
pub fn compress(mut input: impl Read + Seek, output: impl Write, options: &Options) -> Result<Compressed> {
    let mut input = Input::new(&mut input)?;
    let mut schema = source::survey(&mut input, options, None)?;
    options.check(&schema)?;
    let summaries = if options.has_relative_bound() {
        measure(&mut input, &schema)?
    } else {
        vec![Summary::default(); schema.fields.len()]
    };
    options.apply(&mut schema, &summaries);
    if Format::of(&schema)? == Format::Parquet {
        parquet::check_bounds(&schema)?;
    }

    let mut batches = source::batches(&mut input, &schema)?;
    let mut writer = Writer::new(output, schema)?;
    while let Some(batch) = batches.next(writer.spare())? {
        writer.write(batch)?;
    }
    let (_, info) = writer.finish()?;
    Ok(Compressed { info, notices: batches.notices() })
}

/// The summary of each whole column.
fn measure(input: &mut Input<'_>, schema: &Schema) -> Result<Vec<Summary>> {
    let mut summaries = vec![Summary::default(); schema.fields.len()];
    let mut batches = source::batches(input, schema)?;
    let mut spare = None;
    while let Some(batch) = batches.next(spare)? {
        for (summary, column) in summaries.iter_mut().zip(&batch.columns) {
            summary.merge(&Summary::of(column));
        }
        spare = Some(batch);
    }
    Ok(summaries)
}
