//! A SHRINK file to a user's file.

use std::io::{BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use shrink_format::{Reader, Schema, Selection};

use crate::source::{array, parquet, text};
use crate::support::format::is_gzip;
use crate::{Cause, DateOrder, Detected, Format, Message, Result};

/// Settings for [`decompress`](crate::decompress). The default writes the source's format, in the source's style.
#[derive(Clone, Debug, Default)]
pub struct Export {
    format: Option<Format>,
    plain: bool,
    escape_formulas: bool,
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

    /// Writes clean text as [`Export::plain`] does, with an apostrophe before each cell that a spreadsheet would run as a
    /// formula.
    #[must_use]
    pub fn escape_formulas(self, escape_formulas: bool) -> Self {
        Self { escape_formulas, ..self }
    }

    /// Says how to read the dates of a text source that could be day-first or month-first.
    #[must_use]
    pub fn dates(self, dates: impl Into<Option<DateOrder>>) -> Self {
        Self { dates: dates.into(), ..self }
    }

    /// The format in which the file named `compressed` is written to `output`: the one that is set, or else the one
    /// that the name asks for. `None` means the source's.
    ///
    /// # Errors
    ///
    /// Those of [`Format::asked_by`].
    pub fn format_for(&self, output: &Path, compressed: &Path) -> Result<Option<Format>> {
        let asked = self.format.map_or_else(|| Format::asked_by(output, compressed), |format| Ok(Some(format)))?;
        Ok(match asked {
            None | Some(Format::Tsv) if self.plain => Some(Format::Text),
            None if self.escape_formulas => Some(Format::Text),
            _ => asked,
        })
    }

    /// [Converts](Export::convert) to the format of [`Export::format_for`], with gzip if `output` ends in `.gz`.
    ///
    /// # Errors
    ///
    /// Those of [`Format::asked_by`].
    pub fn suited_to(self, output: &Path, compressed: &Path, schema: &Schema) -> Result<Self> {
        let format = self.format_for(output, compressed)?;
        let export = Self { gzip: self.gzip || is_gzip(output), ..self };
        Ok(match format {
            Some(format) => export.convert(format, schema),
            None => export,
        })
    }
}

/// [`decompress`](crate::decompress), with faults and messages.
pub fn decompress(
    reader: &mut Reader<'_>,
    selection: &Selection,
    export: &Export,
    mut output: impl Write,
) -> Result<Vec<Message>> {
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
) -> Result<Vec<Message>> {
    let &Export { format, dates, escape_formulas, .. } = export;
    let plain = export.plain || escape_formulas;
    let source = Format::of(reader.schema())?;
    let format = format.unwrap_or(if plain { Format::Text } else { source });
    let mut notices = match format {
        Format::Text | Format::Tsv if text::is_source_of(reader.schema()) && !plain => {
            text::write(reader, selection, dates, &mut output)?
        }
        Format::Text => text::write_plain(reader, selection, dates, b',', escape_formulas, &mut output)?,
        Format::Tsv => text::write_plain(reader, selection, dates, b'\t', escape_formulas, &mut output)?,
        _ if plain => {
            return Err(Cause::BadSetting.with(format!("plain output is text, not .{}", format.extension())).into());
        }
        Format::Npy | Format::Raw => array::write(reader, selection, dates, format, &mut output)?,
        Format::Parquet => parquet::write(reader, selection, dates, &mut output)?,
    };
    output.flush()?;

    let schema = reader.schema();
    if format != Format::Parquet {
        notices.extend(parquet::notices(schema, &selection.chosen(schema)?)?);
    }
    if format != source && format != Format::Npy {
        notices.extend(notice_of_lost_shape(schema).map(Message::from));
    }
    Ok(notices)
}

fn notice_of_lost_shape(schema: &Schema) -> Option<String> {
    let layout = schema.layout.as_ref()?;
    let is_flattened = schema.fields.len() == 1 && layout.shape.iter().skip(1).any(|&axis| axis != 1);
    let order = if layout.fortran_order { "Fortran" } else { "C" };
    is_flattened.then(|| format!("the array of shape {:?} is written as one column, in {order} order", layout.shape))
}
