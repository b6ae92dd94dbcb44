//! A file to batches.

pub(crate) mod chunk;
pub(crate) mod clock;
pub(crate) mod decode;
mod fetch;
pub(crate) mod keys;
mod level_names;
pub(crate) mod parts;
pub(crate) mod ranges;
pub(crate) mod salvage;
pub(crate) mod selection;
pub(crate) mod source;
mod survey;
pub(crate) mod time_range;
pub(crate) mod walk;

use std::io::{Read, Seek};
use std::ops::Range;
use std::sync::Arc;

use self::ranges::{RangeSource, Ranges};
use self::salvage::Salvage;
use self::source::{Input, Source};
use crate::layout::index::ChunkSize;
use crate::layout::{MAGIC, read_header};
use crate::{Part, Parts, Result, Schema, Selection};

/// Reads a file, fetching and checking only the blocks that each call needs. The input needs no buffer.
///
/// ```
/// use shrink_format::{Options, Reader, Selection, Values, compress};
///
/// let file = compress(&[3_i32, 1, 4, 1, 5], &Options::default())?;
/// let mut reader = Reader::new(std::io::Cursor::new(file))?;
/// for part in reader.read(&Selection::default().rows(2..4))? {
///     assert_eq!(part?.into_wanted().columns[0].values, Values::I32(vec![4, 1]));
/// }
/// # Ok::<(), shrink_format::Error>(())
/// ```
pub struct Reader<'a> {
    source: Source<'a>,
    schema: Arc<Schema>,
    /// The body of its frame, as it is stored.
    pub(crate) header: Vec<u8>,
    /// Where the first chunk starts.
    pub(crate) header_bytes: u64,
    /// `None` for a stream, and when salvaging.
    pub(crate) index: Option<Vec<ChunkSize>>,
    salvage: Option<Salvage>,
    /// Of a stream, known only at its end.
    file_bytes: u64,
    pub(crate) limit: Option<u64>,
}

impl<'a> Reader<'a> {
    /// Reads the header and the index of a file that takes up all of `input`.
    ///
    /// # Errors
    ///
    /// If the input fails, is no SHRINK file, is from a later release, or is damaged at its start or its end.
    pub fn new(input: impl Read + Seek + Send + 'a) -> Result<Self> {
        Self::with_index(Input::File(Box::new(input)))
    }

    /// Like [`Reader::new`], for a file that is far away. Each call then requests only the directories and blocks that
    /// it needs, with neighbouring blocks in one request.
    ///
    /// # Errors
    ///
    /// As for [`Reader::new`].
    pub fn from_ranges(input: impl RangeSource + 'a) -> Result<Self> {
        Self::with_index(Input::Ranges(Ranges::new(input)?))
    }

    /// Reads the header from an input that cannot seek, such as a pipe. Only one call can then go over the chunks.
    ///
    /// # Errors
    ///
    /// If the input fails, is no SHRINK file, is from a later release, or is damaged at its start.
    pub fn from_stream(input: impl Read + Send + 'a) -> Result<Self> {
        Self::start(Source::new(Input::Stream(Box::new(input))))
    }

    pub(crate) fn with_index(input: Input<'a>) -> Result<Self> {
        let mut reader = Self::start(Source::new(input))?;
        reader.load_index()?;
        Ok(reader)
    }

    fn start(mut source: Source<'a>) -> Result<Self> {
        let version = source.signature(MAGIC)?;
        source.read_state()?;
        let header = source.frame("the header")?;
        let schema = read_header(version, &header)?;
        Ok(Self::after_header(source, schema, header))
    }

    fn after_header(source: Source<'a>, schema: Schema, header: Vec<u8>) -> Self {
        let header_bytes = source.position;
        let schema = Arc::new(schema);
        Self { source, schema, header, header_bytes, index: None, salvage: None, file_bytes: 0, limit: None }
    }

    /// Refuses to decode more than `bytes` at once: the values, dictionaries and notes of one chunk, or all values for
    /// [`Reader::read_series`].
    ///
    /// By default only chunks are limited, to 192 MiB plus 1,024 times their stored size. That stops a tiny file from
    /// demanding much memory. Of real data, only a very long and nearly constant series in paper mode needs more.
    #[must_use]
    pub fn limit(self, bytes: u64) -> Self {
        Self { limit: Some(bytes), ..self }
    }

    /// The columns and their bounds.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The number of rows, which neither a stream nor a file that is being salvaged tells in advance.
    pub fn rows(&self) -> Option<u64> {
        self.index.as_ref().map(|index| index.iter().map(|size| size.rows).sum())
    }

    /// The rows of each chunk, which neither a stream nor a file that is being salvaged tells in advance.
    pub fn chunk_ranges(&self) -> Option<Vec<Range<u64>>> {
        let range = |end: &mut u64, size: &ChunkSize| Some(std::mem::replace(end, *end + size.rows)..*end);
        self.index.as_ref().map(|index| index.iter().scan(0, range).collect())
    }

    /// Whether the input cannot seek, so that only one call can go over the chunks.
    pub fn is_stream(&self) -> bool {
        self.index.is_none() && self.salvage.is_none()
    }

    /// Decodes a selection, chunk by chunk.
    ///
    /// # Errors
    ///
    /// If the selection names a column that is not there or not fit for its part. Damage, and a level that the file
    /// lacks, are reported by the chunk that has them.
    pub fn read(&mut self, selection: &Selection) -> Result<Parts<'_, 'a>> {
        Parts::new(self, selection)
    }

    /// The number of rows that [`Reader::read`] would give. The input cannot be a stream that is to be read afterwards.
    ///
    /// # Errors
    ///
    /// As for [`Reader::read`] and its parts.
    pub fn count(&mut self, selection: &Selection) -> Result<u64> {
        let deciding = match (&selection.time_range, &selection.keys, self.rows()) {
            (None, None, Some(rows)) => return Ok(selection.rows.end.min(rows).saturating_sub(selection.rows.start)),
            // Which chunks are lost depends on the columns.
            _ if self.salvage.is_some() => selection.clone(),
            _ => selection.clone().columns([]).notes(false),
        };
        let rows_of = |part: Part| part.wanted.iter().map(|run| run.len() as u64).sum::<u64>();
        self.read(&deciding)?.map(|part| part.map(rows_of)).sum()
    }
}
