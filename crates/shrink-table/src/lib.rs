//! Users' files to SHRINK files, and back: NumPy arrays and comma-separated text, gzipped or not.
//!
//! [`compress`] recognises the input by its contents and applies [`Options`]. [`decompress`] writes it again in the
//! same [`Format`], and [`verify`] checks every bound against the original. All three work one chunk at a time.
//!
//! ```
//! use std::io::Cursor;
//! use shrink_table::{Level, Options, Reader, compress, decompress};
//!
//! let csv = "time,temp\n2024-06-01 00:00:00,11.80\n2024-06-01 00:01:00,11.76\n";
//! let mut file = Vec::new();
//! compress(Cursor::new(csv), &mut file, &Options::default().bounds("temp=0.1,0".parse()?))?;
//!
//! let mut text = Vec::new();
//! decompress(&mut Reader::new(Cursor::new(file))?, Level::Finest, &mut text)?;
//! assert_eq!(text, csv.as_bytes());
//! # Ok::<(), shrink_table::Error>(())
//! ```

mod csv;
mod error;
mod npy;
mod options;
mod table;
mod verify;

use std::io::{Read, Seek, Write};

pub use error::{Error, Result};
pub use options::{Bounds, Options};
use shrink_format::Writer;
pub use shrink_format::{
    Bound, ColumnInfo, DataType, Error as FormatError, Field, Info, Level, LevelInfo, Mode, Reader, Schema, Tolerance,
};
pub use table::Format;
use table::Table;
pub use verify::verify;

/// Compresses all of `input`. Text is read once more to find its types, and any input once more for a relative bound.
pub fn compress(mut input: impl Read + Seek, output: impl Write, options: &Options) -> Result<Info> {
    let table = Table::survey(&mut input)?;
    let schema = options.schema(&table, || table.summaries(&mut input))?;
    let mut batches = table.batches(&mut input, &schema)?;
    let mut writer = Writer::new(output, schema)?;
    while let Some(batch) = batches.next(writer.spare())? {
        writer.write(batch)?;
    }
    Ok(writer.finish()?.1)
}

/// Writes the values at `level` in the format that [`Format::of`] names, and flushes.
pub fn decompress(reader: &mut Reader<'_>, level: Level, mut output: impl Write) -> Result<()> {
    match Format::of(reader.schema())? {
        Format::Npy => npy::write(reader, level, &mut output)?,
        Format::Csv => csv::write(reader, level, &mut output)?,
    }
    Ok(output.flush()?)
}
