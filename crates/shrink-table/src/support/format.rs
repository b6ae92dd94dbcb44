//! The kinds of file.

use std::path::Path;
use std::str::FromStr;

use shrink_format::Schema;

use crate::{Error, Result};

pub(crate) const PARQUET_MAGIC: [u8; 4] = *b"PAR1";

// The first byte of `Schema::source` says what a file was made from.
pub(crate) const TEXT_TAG: u8 = b'C';
pub(crate) const NPY_TAG: u8 = b'N';
pub(crate) const RAW_TAG: u8 = b'R';
pub(crate) const PARQUET_TAG: u8 = b'P';
/// The Python package's data frames.
pub(crate) const FRAME_TAG: u8 = b'F';

/// Extensions that promise a format which cannot be written.
const UNSUPPORTED_EXTENSIONS: [&str; 16] = [
    "xlsx", "xls", "ods", "json", "npz", "h5", "nc", "feather", "arrow", "zip", "zst", "xz", "bz2", "png", "svg",
    "shrink",
];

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

    /// The format that an `output`'s name asks for, with or without `.gz`, when the file named `compressed` is
    /// written to it. `None` means the source's format.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if the extension promises a format that cannot be written, such as `.xlsx`.
    pub fn asked_by(output: &Path, compressed: &Path) -> Result<Option<Self>> {
        let asked = extension_before_gz(output);
        let format = asked.parse().ok();
        // Loggers call any text .raw, .tsv or .xls, so the original's own extension asks for no conversion.
        let is_originals = asked == extension_before_gz(&compressed.with_extension(""));
        if is_originals && matches!(format, None | Some(Self::Raw | Self::Tsv)) {
            return Ok(None);
        }
        if UNSUPPORTED_EXTENSIONS.contains(&asked.as_str()) {
            let name = output.to_string_lossy();
            let formats = ".csv, .tsv, .npy, .bin and .parquet";
            return Err(Error::Options(format!("cannot write {}: the formats are {formats}", name.escape_debug())));
        }
        Ok(format)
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

impl FromStr for Format {
    type Err = Error;

    /// Takes a format's name or one of its extensions.
    fn from_str(name: &str) -> Result<Self> {
        match name {
            "csv" | "txt" => Ok(Self::Text),
            "tsv" => Ok(Self::Tsv),
            "npy" => Ok(Self::Npy),
            "raw" | "bin" => Ok(Self::Raw),
            "parquet" | "pq" => Ok(Self::Parquet),
            _ => Err(Error::Options(format!("{name:?} is not a format: give csv, tsv, npy, raw or parquet"))),
        }
    }
}

pub(crate) fn is_gzip(path: &Path) -> bool {
    extension(path) == "gz"
}

/// In lower case, and empty if there is none.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn extension_before_gz(path: &Path) -> String {
    if is_gzip(path) { extension(&path.with_extension("")) } else { extension(path) }
}
