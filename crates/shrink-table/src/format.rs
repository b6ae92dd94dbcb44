//! The kinds of file.

use shrink_format::Schema;

use crate::{Error, Result};

pub(crate) const PARQUET_MAGIC: [u8; 4] = *b"PAR1";

// The first byte of `Schema::source` says what a file was made from.
pub(crate) const TEXT_TAG: u8 = b'C';
pub(crate) const NPY_TAG: u8 = b'N';
pub(crate) const RAW_TAG: u8 = b'R';
pub(crate) const PARQUET_TAG: u8 = b'P';
/// The Python package's data frames. Only it reads their description.
const FRAME_TAG: u8 = b'F';

/// A kind of file that can be compressed and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Delimited text: in the source's style if that was text, and otherwise with commas.
    Text,
    /// Like [`Format::Text`], but with tabs if the source was not text or the output is plain.
    Tsv,
    /// A NumPy array.
    Npy,
    /// Binary numbers with no header, row after row.
    Raw,
    /// Apache Parquet. It needs the `parquet` feature.
    Parquet,
}

impl Format {
    /// The format of a file's source. What was compressed from memory counts as an array if it is one series, and
    /// otherwise as text.
    pub fn of(schema: &Schema) -> Result<Self> {
        match schema.source.first() {
            None if schema.fields.len() == 1 => Ok(Self::Npy),
            None | Some(&(FRAME_TAG | TEXT_TAG)) => Ok(Self::Text),
            Some(&NPY_TAG) => Ok(Self::Npy),
            Some(&RAW_TAG) => Ok(Self::Raw),
            Some(&PARQUET_TAG) => Ok(Self::Parquet),
            Some(tag) => Err(Error::unknown(format_args!("source format {tag}"))),
        }
    }

    /// The usual file extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "csv",
            Self::Tsv => "tsv",
            Self::Npy => "npy",
            Self::Raw => "bin",
            Self::Parquet => "parquet",
        }
    }
}
