//! The kinds of file, and the choice of one to write.

use shrink_format::Schema;

use crate::{Result, npy, text_form};

/// A kind of file that can be compressed and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Delimited text: in the source's style if that was text, and otherwise with commas.
    Text,
    /// Like [`Format::Text`], but with tabs if the source was not text.
    Tsv,
    /// A NumPy array.
    Npy,
    /// Binary numbers with no header, row after row.
    Raw,
    /// Apache Parquet. It needs the `parquet` feature.
    Parquet,
}

impl Format {
    /// The format of a file's source. A series that was compressed from memory counts as an array.
    pub fn of(schema: &Schema) -> Result<Self> {
        match schema.source.first() {
            None | Some(&npy::TAG) => Ok(Self::Npy),
            Some(&text_form::TAG) => Ok(Self::Text),
            Some(tag) => Err(shrink_format::Error::Unsupported(format!("source format {tag}")).into()),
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

/// Settings for [`decompress`](crate::decompress). The default writes the source's format, in the source's style.
#[derive(Clone, Debug, Default)]
pub struct Export {
    pub(crate) format: Option<Format>,
    pub(crate) plain: bool,
}

impl Export {
    /// Converts to this format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Writes clean text whatever the source was: UTF-8, one header row, ISO timestamps and shortest numbers.
    #[must_use]
    pub fn plain(self, plain: bool) -> Self {
        Self { plain, ..self }
    }
}
