//! Recognising an input, and reading it in batches.

use std::io::{self, BufRead, BufReader, Read, Seek};

use flate2::bufread::MultiGzDecoder;
use shrink_format::{Batch, Schema, Summary};

use crate::{Error, Result, csv, npy};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// A kind of file that can be compressed and written again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A NumPy array.
    Npy,
    /// Comma-separated text.
    Csv,
}

impl Format {
    /// The format of a file's source. A series that was compressed from memory counts as an array.
    pub fn of(schema: &Schema) -> Result<Self> {
        match schema.source.first() {
            None | Some(&npy::TAG) => Ok(Self::Npy),
            Some(&csv::TAG) => Ok(Self::Csv),
            Some(tag) => Err(shrink_format::Error::Unsupported(format!("source format {tag}")).into()),
        }
    }

    /// The usual file extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Npy => "npy",
            Self::Csv => "csv",
        }
    }
}

/// One pass over the rows of an input.
pub(crate) trait Batches {
    /// The next chunk, which may reuse the memory of `spare`.
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>>;
}

/// What an input holds.
pub(crate) struct Table {
    /// Lossless. The columns that bounds leave alone unless they name them are always exact.
    pub(crate) schema: Schema,
}

impl Table {
    pub(crate) fn survey(input: &mut (impl Read + Seek)) -> Result<Self> {
        let is_npy = starts_with(open(input)?, npy::MAGIC)?;
        let schema = if is_npy { npy::survey(open(input)?)? } else { csv::survey(open(input)?)? };
        Ok(Self { schema })
    }

    /// Reads from the start, with the chunk size and the bounds of `schema`, which has this table's columns.
    pub(crate) fn batches<'a>(
        &self,
        input: &'a mut (impl Read + Seek),
        schema: &Schema,
    ) -> Result<Box<dyn Batches + 'a>> {
        Ok(match Format::of(&self.schema)? {
            Format::Npy => Box::new(npy::Rows::new(open(input)?, schema.chunk_rows())?),
            Format::Csv => Box::new(csv::Rows::new(open(input)?, schema)?),
        })
    }

    /// Measures each column, for relative bounds.
    pub(crate) fn summaries(&self, input: &mut (impl Read + Seek)) -> Result<Vec<Summary>> {
        let columns = self.schema.fields.len();
        if self.schema.layout.as_ref().is_some_and(|layout| matches!(layout.shape[..], [_, n] if n > columns as u64)) {
            let fault = "this array is stored as one series, so its columns have no ranges: give an absolute bound";
            return Err(Error::Options(fault.to_owned()));
        }
        let (mut summaries, mut spare) = (vec![Summary::default(); columns], None);
        let mut batches = self.batches(input, &self.schema)?;
        while let Some(batch) = batches.next(spare)? {
            summaries.iter_mut().zip(&batch.columns).for_each(|(summary, column)| summary.merge(&Summary::of(column)));
            spare = Some(batch);
        }
        Ok(summaries)
    }
}

/// The contents from the start, gunzipped if need be.
fn open<'a>(input: &'a mut (impl Read + Seek)) -> io::Result<Box<dyn BufRead + 'a>> {
    input.rewind()?;
    let is_gzip = starts_with(&mut *input, GZIP_MAGIC)?;
    input.rewind()?;
    let input = BufReader::new(input);
    Ok(if is_gzip { Box::new(BufReader::new(MultiGzDecoder::new(input))) } else { Box::new(input) })
}

fn starts_with(input: impl Read, magic: &[u8]) -> io::Result<bool> {
    let mut start = Vec::new();
    input.take(magic.len() as u64).read_to_end(&mut start)?;
    Ok(start == magic)
}
