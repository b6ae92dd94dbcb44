//! A SHRINK file to a user's file.

use std::io::{BufWriter, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use shrink_format::{Reader, Schema, Selection};

use crate::source::{array, parquet, text};
use crate::support::message::sentences;
use crate::{DateOrder, Detected, Error, Format, Result};

/// Settings for [`decompress`]. The default writes the source's format, in the source's style.
#[derive(Clone, Debug, Default)]
pub struct Export {
    format: Option<Format>,
    plain: bool,
    dates: Option<DateOrder>,
    gzip: bool,
}

impl Export {
    /// Converts to this format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Like [`Export::format`] for the file of this `schema`, but [`Format::Tsv`] always has tabs: text that had
    /// another separator is written plain.
    #[must_use]
    pub fn convert(self, format: Format, schema: &Schema) -> Self {
        let lacks_tabs = || matches!(Detected::of(schema), Ok(Some(detected)) if detected.separator != '\t');
        Self { plain: self.plain || (format == Format::Tsv && lacks_tabs()), ..self.format(format) }
    }

    /// Compresses the output with gzip.
    #[must_use]
    pub fn gzip(self, gzip: bool) -> Self {
        Self { gzip, ..self }
    }

    /// Writes clean text whatever the source was: UTF-8, one header row, ISO timestamps and shortest numbers.
    #[must_use]
    pub fn plain(self, plain: bool) -> Self {
        Self { plain, ..self }
    }

    /// Says how to read the dates of a text source that could be day-first or month-first.
    #[must_use]
    pub fn dates(self, dates: impl Into<Option<DateOrder>>) -> Self {
        Self { dates: dates.into(), ..self }
    }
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
    mut output: impl Write,
) -> Result<Vec<String>> {
    if !export.gzip {
        return write(reader, selection, export, &mut output);
    }
    let mut gzip = GzEncoder::new(output, Compression::default());
    let notices = write(reader, selection, export, &mut BufWriter::new(&mut gzip))?;
    gzip.finish()?.flush()?;
    Ok(notices)
}

fn write(
    reader: &mut Reader<'_>,
    selection: &Selection,
    export: &Export,
    mut output: &mut dyn Write,
) -> Result<Vec<String>> {
    let &Export { format, plain, dates, .. } = export;
    let source = Format::of(reader.schema())?;
    let format = format.unwrap_or(if plain { Format::Text } else { source });
    let mut notices = match format {
        Format::Text | Format::Tsv if text::is_source_of(reader.schema()) && !plain => {
            sentences(&text::write(reader, selection, dates, &mut output).map_err(Error::into_sentence)?)
        }
        Format::Text => {
            sentences(&text::write_plain(reader, selection, dates, b',', &mut output).map_err(Error::into_sentence)?)
        }
        Format::Tsv => {
            sentences(&text::write_plain(reader, selection, dates, b'\t', &mut output).map_err(Error::into_sentence)?)
        }
        _ if plain => return Err(Error::Options(format!("plain output is text, not .{}", format.extension()))),
        Format::Npy | Format::Raw => array::write(reader, selection, dates, format, &mut output)?,
        Format::Parquet => parquet::write(reader, selection, dates, &mut output)?,
    };
    output.flush()?;

    let schema = reader.schema();
    if format != Format::Parquet {
        notices.extend(parquet::notices(schema, &selection.chosen(schema)?)?);
    }
    if format != source && format != Format::Npy {
        notices.extend(notice_of_lost_shape(schema));
    }
    Ok(notices)
}

fn notice_of_lost_shape(schema: &Schema) -> Option<String> {
    let layout = schema.layout.as_ref()?;
    let is_flattened = schema.fields.len() == 1 && layout.shape.iter().skip(1).any(|&axis| axis != 1);
    let order = if layout.fortran_order { "Fortran" } else { "C" };
    is_flattened.then(|| format!("the array of shape {:?} is written as one column, in {order} order", layout.shape))
}
