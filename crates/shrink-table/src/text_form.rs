//! All that the rest of the crate asks of delimited text.

use std::io::Write;

use shrink_format::{Reader, Schema, Selection};

use crate::input::Input;
use crate::table::Batches;
use crate::{Error, Export, Options, Result, csv};

pub(crate) const TAG: u8 = csv::TAG;

/// A lossless schema, in which the columns that bounds leave alone unless they name them are always exact.
pub(crate) fn survey(input: &mut Input<'_>, _options: &Options) -> Result<Schema> {
    csv::survey(input.open()?)
}

/// Reads the input that was surveyed. `schema` is the survey's, with the mode and bounds that will be stored.
pub(crate) fn batches<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
    Ok(Box::new(csv::Rows::new(input.open()?, schema)?))
}

/// Reads another input as further rows of a file whose source was text.
pub(crate) fn more<'a>(input: &'a mut Input<'_>, schema: &Schema, options: &Options) -> Result<Box<dyn Batches + 'a>> {
    let mut own = survey(input, options)?;
    crate::table::check_columns(&own, schema)?;
    (own.fields, own.mode) = (schema.fields.clone(), schema.mode);
    batches(input, &own)
}

/// Writes a file whose source was text, in that source's style.
pub(crate) fn write(
    reader: &mut Reader<'_>,
    selection: &Selection,
    _export: &Export,
    output: &mut impl Write,
) -> Result<Vec<String>> {
    csv::write(reader, selection, output).map(|()| Vec::new())
}

/// Writes any file as clean text.
pub(crate) fn write_plain(
    _reader: &mut Reader<'_>,
    _selection: &Selection,
    _export: &Export,
    _separator: u8,
    _output: &mut impl Write,
) -> Result<Vec<String>> {
    Err(Error::Options("converting to text is not supported".to_owned()))
}
