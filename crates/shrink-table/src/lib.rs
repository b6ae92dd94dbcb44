//! Users' files to SHRINK files, and back: delimited text, NumPy arrays, raw numbers and Parquet, gzipped or not.
//!
//! [`compress`] recognises the input by its contents and applies [`Options`]. [`decompress`] writes it again, in
//! the same [`Format`] or another, and [`verify`] checks every bound against the original. All three work one chunk at
//! a time. Parquet needs the `parquet` feature.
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

mod append;
mod array;
mod clean;
mod error;
mod foreign;
mod format;
mod input;
mod options;
#[cfg_attr(not(feature = "parquet"), path = "parquet/absent.rs")]
mod parquet;
mod table;
mod text;
mod verify;

use std::io::{Read, Seek, Write};

pub use append::{Appended, append, repack};
pub use array::Dtype;
pub use clean::Clean;
pub use error::{Error, Result};
pub use format::{Export, Format};
use input::Input;
pub use options::{Bounds, Options};
use shrink_format::Writer;
pub use shrink_format::{
    Batch, Bound, Column, ColumnInfo, DataType, Error as FormatError, Field, Info, Level, LevelInfo, Mode, Reader,
    Schema, Selection, Tolerance, Values,
};
use table::Table;
pub use text::{ColumnType, DateOrder, Detected, Dialect, TimeAxis, time_axis};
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
    let table = Table::survey(&mut input, options, None)?;
    let schema = options.schema(&table, || table.summaries(&mut input))?;
    if Format::of(&schema)? == Format::Parquet {
        parquet::check_bounds(&schema)?;
    }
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
    let format = export.format.unwrap_or(if export.plain { Format::Text } else { source });
    let mut notices = match format {
        Format::Text | Format::Tsv if table::has_text_source(reader.schema()) && !export.plain => {
            text::write(reader, selection, &mut output).map(|()| Vec::new())?
        }
        Format::Text => text::write_plain(reader, selection, export, b',', &mut output)?,
        Format::Tsv => text::write_plain(reader, selection, export, b'\t', &mut output)?,
        _ if export.plain => return Err(Error::Options(format!("plain output is text, not .{}", format.extension()))),
        Format::Npy | Format::Raw => array::write(reader, selection, export, format, &mut output)?,
        Format::Parquet => parquet::write(reader, selection, export, &mut output)?,
    };
    let schema = reader.schema();
    match &schema.layout {
        _ if format == source => {}
        None if source == Format::Parquet => notices.extend(parquet::notices(schema, &selection.chosen(schema)?)?),
        Some(layout)
            if format != Format::Npy
                && schema.fields.len() == 1
                && layout.shape.iter().skip(1).any(|&axis| axis != 1) =>
        {
            let order = if layout.fortran_order { "Fortran" } else { "C" };
            notices.push(format!("the array of shape {:?} is written as one column, in {order} order", layout.shape));
        }
        _ => {}
    }
    output.flush()?;
    Ok(notices)
}
