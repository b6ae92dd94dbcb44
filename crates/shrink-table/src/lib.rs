//! Users' files to SHRINK files, and back: NumPy arrays and comma-separated text, gzipped or not.
//!
//! [`compress`] recognises the input by its contents and applies [`Options`]. [`decompress`] writes it again in the
//! same [`Format`], and [`verify`] checks every bound against the original. All three work one chunk at a time.
//!
//! ```
//! use std::io::Cursor;
//! use shrink_table::{Export, Options, Reader, Selection, compress, decompress};
//!
//! let csv = "time,temp\n2024-06-01 00:00:00,11.80\n2024-06-01 00:01:00,11.76\n";
//! let mut file = Vec::new();
//! compress(Cursor::new(csv), &mut file, &Options::default().bounds("temp=0.1,0".parse()?))?;
//!
//! let mut text = Vec::new();
//! decompress(&mut Reader::new(Cursor::new(file))?, &Selection::default(), &Export::default(), &mut text)?;
//! assert_eq!(text, csv.as_bytes());
//! # Ok::<(), shrink_table::Error>(())
//! ```

mod csv;
mod error;
mod format;
mod input;
mod npy;
mod options;
mod table;
mod text_form;
mod verify;

use std::io::{Read, Seek, Write};

pub use error::{Error, Result};
pub use format::{Export, Format};
use input::Input;
pub use options::{Bounds, Options};
use shrink_format::Writer;
pub use shrink_format::{
    Batch, Bound, ColumnInfo, DataType, Error as FormatError, Field, Info, Level, LevelInfo, Mode, Reader, Schema,
    Selection, Tolerance,
};
use table::Table;
pub use verify::verify;

/// What [`compress`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The file's columns, errors and sizes.
    pub info: Info,
    /// What the user should know about how the input was read.
    pub notices: Vec<String>,
}

/// Compresses all of `input`. Text is read once more to find its types, and any input once more for a relative bound.
pub fn compress(mut input: impl Read + Seek, output: impl Write, options: &Options) -> Result<Compressed> {
    let mut input = Input::new(&mut input)?;
    let table = Table::survey(&mut input, options)?;
    let schema = options.schema(&table, || table.summaries(&mut input))?;
    let mut batches = table.batches(&mut input, &schema)?;
    let mut writer = Writer::new(output, schema)?;
    while let Some(batch) = batches.next(writer.spare())? {
        writer.write(batch)?;
    }
    Ok(Compressed { info: writer.finish()?.1, notices: batches.notices() })
}

/// Writes a selection, and flushes. Returns a sentence for each thing that the format could not carry.
pub fn decompress(
    reader: &mut Reader<'_>,
    selection: &Selection,
    export: &Export,
    mut output: impl Write,
) -> Result<Vec<String>> {
    let source = Format::of(reader.schema())?;
    let notices = match export.format.unwrap_or(if export.plain { Format::Text } else { source }) {
        Format::Text | Format::Tsv if source == Format::Text && !export.plain => {
            text_form::write(reader, selection, export, &mut output)?
        }
        Format::Text => text_form::write_plain(reader, selection, export, b',', &mut output)?,
        Format::Tsv => text_form::write_plain(reader, selection, export, b'\t', &mut output)?,
        Format::Npy if source == Format::Npy => npy::write(reader, selection, &mut output).map(|()| Vec::new())?,
        other => return Err(Error::Options(format!("converting to .{} is not supported", other.extension()))),
    };
    output.flush()?;
    Ok(notices)
}

/// Reads `input` as further rows of a file that has `schema`, and hands each batch to `take`. Other columns are
/// refused. Of `options`, only those that say how to read the input count.
pub fn read_more(
    mut input: impl Read + Seek,
    schema: &Schema,
    options: &Options,
    mut take: impl FnMut(Batch) -> Result<()>,
) -> Result<()> {
    let mut input = Input::new(&mut input)?;
    let mut batches = if Format::of(schema)? == Format::Text {
        text_form::more(&mut input, schema, options)?
    } else {
        let table = Table::survey(&mut input, options)?;
        table::check_columns(&table.schema, schema)?;
        table.batches(&mut input, schema)?
    };
    while let Some(batch) = batches.next(None)? {
        take(batch)?;
    }
    Ok(())
}
