//! More rows for a file.
//!
//! The *tail* of a file is its last chunks, as far as they are without error and would fit in one. Only those are ever
//! encoded again, so error cannot accumulate. New rows join the tail exactly, whatever the bounds, and the tail is
//! *settled*, which is encoded within the bounds, once that makes a chunk of a worthwhile size.

mod encoder;
pub(crate) mod journal;
#[cfg(test)]
mod tests;
mod widen;

use std::fs::File;
use std::path::Path;

use self::encoder::{Encoder, Ending, Group};
use self::journal::{NewEnd, Storage};
use crate::layout::index::ChunkSize;
use crate::write::sink::Sink;
use crate::{Batch, Error, Reader, Result, Schema, Selection, Writer};

/// A chunk of the tail takes in those after it once they have this fraction of its rows. That keeps the tail to a few
/// chunks, and the work for each row to a few dozen encodings.
const MERGE_RATIO: u64 = 8;
/// Chunks of the tail are left as they are once the later ones' dictionaries and notes take this much memory.
const MAX_TAIL_SIDE_BYTES: u64 = 1 << 28;

/// Adds rows to a file, within the file's own bounds: all of them or none.
///
/// Whenever the process is killed or the disk fills up, the file still opens, with every earlier row. An appender
/// holds the file's exclusive [lock](File::lock), so a program that reads at the same time should take the shared one.
///
/// ```
/// use shrink_format::{Appender, Batch, Column, Error, Level, Options, compress, decompress};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("log.shrink");
/// std::fs::write(&path, compress(&[1.5, 2.5], &Options::default())?)?;
/// Appender::open(&path)?.append([Ok::<_, Error>(Batch::new(vec![Column::new(vec![3.5])]))])?;
/// assert_eq!(decompress::<f64>(&std::fs::read(&path)?, Level::Finest)?, [1.5, 2.5, 3.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Appender<'a> {
    storage: Box<dyn Storage>,
    encoder: Encoder<'a>,
    /// The body of its frame.
    header: Vec<u8>,
    header_bytes: u64,
    index: Vec<ChunkSize>,
    tail_chunks: usize,
    limit: Option<u64>,
}

impl<'a> Appender<'a> {
    /// Waits for the file's lock, and clears away what an interrupted append has left.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let file = File::options().read(true).write(true).open(path)?;
        if !file.metadata()?.is_file() {
            return Err(Error::invalid("only a regular file can be changed in place"));
        }
        file.lock()?;
        Self::new(Box::new(file))
    }

    fn new(mut storage: Box<dyn Storage>) -> Result<Self> {
        let mut reader = Reader::new(&mut storage)?;
        let encoder = Encoder::new(reader.schema().clone());
        let (header_bytes, index) = (reader.header_bytes, reader.index.clone().unwrap_or_default());
        let (mut tail_chunks, mut tail_rows) = (0, 0);
        for (number, size) in index.iter().enumerate().rev() {
            tail_rows += size.rows;
            if tail_rows > encoder.tail_rows() {
                break;
            }
            let columns = reader.chunk(number)?.directory.columns;
            if !columns.iter().all(|entry| entry.is_without_error()) {
                break;
            }
            tail_chunks += 1;
        }
        let header = std::mem::take(&mut reader.header);
        drop(reader);
        storage.bring_to_rest()?;
        Ok(Self { storage, encoder, header, header_bytes, index, tail_chunks, limit: None })
    }

    /// The schema that batches have to fit.
    pub fn schema(&self) -> &Schema {
        &self.encoder.schema
    }

    /// The number of rows so far.
    pub fn rows(&self) -> u64 {
        rows_of(&self.index)
    }

    /// Sets the [limit](Reader::limit) on decoding the file's last chunks.
    #[must_use]
    pub fn limit(self, bytes: u64) -> Self {
        Self { limit: Some(bytes), ..self }
    }

    /// Sets how consecutive batches become one, which a file with [`Notes`](crate::Notes) needs since only their author
    /// knows what they mean. [`Batch::concat`] joins all the rest.
    #[must_use]
    pub fn join_with(mut self, join: impl Fn(&Schema, Vec<Batch>) -> Result<Batch> + Send + 'a) -> Self {
        self.encoder.join = Box::new(join);
        self
    }

    /// Adds the batches, each of at most [`Schema::chunk_rows`] rows, and returns the file's new number of rows. They
    /// are on the disk by then. At the first error, the file is put back as it was.
    pub fn append<E: From<Error>>(self, batches: impl IntoIterator<Item = Result<Batch, E>>) -> Result<u64, E> {
        let schema = self.schema().clone();
        if let Some(field) = schema.fields.iter().find(|field| field.bounds.is_empty()) {
            let name = &field.name;
            return Err(
                Error::invalid(format!("column {name:?} has only its base, and so no bound for new rows")).into()
            );
        }
        let check = |batch: Result<Batch, E>| batch.and_then(|batch| Ok(batch.check(&schema).map(|()| batch)?));
        let mut batches = batches.into_iter().map(check).peekable();
        let (room, mut first) = (self.encoder.tail_rows() - rows_of(self.tail()), Group::default());
        while let Some(batch) = batches.next_if(|next| next.as_ref().map_or(true, |batch| first.fits(batch, room))) {
            first.push(batch?);
        }
        let taken = match batches.peek() {
            Some(_) => self.chunks_to_settle(first.batches.len()),
            None if first.batches.is_empty() => return Ok(self.rows()),
            None => self.chunks_to_merge(first.rows),
        };
        // A settled chunk would strand the exact ones before it.
        let may_settle = batches.peek().is_some() || taken == self.tail_chunks;
        let ending = if may_settle { Ending::SettledIfWorthwhile } else { Ending::Exact };
        self.rewrite(taken, first.batches.into_iter().map(Ok).chain(batches), ending)
    }

    /// Encodes the rows that appends have left exact or in small chunks as one chunk, within the file's bounds. Appends
    /// do that by themselves from time to time. In a lossy file it is final, so doing it often makes small chunks.
    pub fn repack(self) -> Result<()> {
        match self.chunks_to_settle(0) {
            0 => Ok(()),
            taken => self.rewrite(taken, std::iter::empty::<Result<Batch>>(), Ending::Settled).map(drop),
        }
    }

    fn tail(&self) -> &[ChunkSize] {
        &self.index[self.index.len() - self.tail_chunks..]
    }

    fn chunks_to_settle(&self, new_batches: usize) -> usize {
        let is_settled = self.tail_chunks + new_batches == 1 && self.encoder.is_lossless();
        if is_settled { 0 } else { self.tail_chunks }
    }

    fn chunks_to_merge(&self, mut rows: u64) -> usize {
        let is_taken = |size: &&ChunkSize| {
            let is_small = size.rows <= MERGE_RATIO * rows;
            rows += size.rows;
            is_small
        };
        self.tail().iter().rev().take_while(is_taken).count()
    }

    /// Replaces the last `taken` chunks with their rows and those of `batches`.
    fn rewrite<E: From<Error>>(
        self,
        taken: usize,
        batches: impl Iterator<Item = Result<Batch, E>>,
        ending: Ending,
    ) -> Result<u64, E> {
        let Self { mut storage, encoder, header, header_bytes, mut index, limit, .. } = self;
        let mut reader = Reader::new(&mut storage)?;
        reader.limit = limit;
        let old = reader.last_batches(index.len(), taken)?;
        drop(reader);
        index.truncate(index.len() - old.len());
        let cut = header_bytes + index.iter().map(|size| size.bytes).sum::<u64>();
        let new_end = NewEnd::begin(&mut *storage, cut).map_err(Error::Io)?;
        let mut writer =
            Writer::onto(Sink::resume(new_end, encoder.schema.clone(), header, index, cut), &encoder.schema);
        let mut group = Group::default();
        for batch in old.into_iter().map(Ok).chain(batches) {
            let batch = batch?;
            if !group.batches.is_empty() && !group.fits(&batch, encoder.tail_rows()) {
                writer.write(encoder.join(std::mem::take(&mut group))?)?;
            }
            group.push(batch);
        }
        writer.write_encoded(encoder.last_chunk(&encoder.join(group)?, ending, cut)?)?;
        let (new_end, info) = writer.finish()?;
        new_end.commit(encoder.schema.format_version()).map_err(Error::Io)?;
        Ok(info.rows)
    }
}

impl Reader<'_> {
    /// The last `count` of `chunks` chunks, or as many of them as the memory allows.
    fn last_batches(&mut self, chunks: usize, count: usize) -> Result<Vec<Batch>> {
        let (columns, mut batches, mut memory) = (Selection::default().resolve(self.schema())?, Vec::new(), 0);
        for number in (chunks - count..chunks).rev() {
            let chunk = self.chunk(number)?;
            let fetched = self.fetch_columns(chunk, &columns, true)?;
            memory += fetched.side_memory;
            if memory > MAX_TAIL_SIDE_BYTES && !batches.is_empty() {
                break;
            }
            batches.push(fetched.decode(Batch::default())?);
        }
        batches.reverse();
        Ok(batches)
    }
}

fn rows_of(chunks: &[ChunkSize]) -> u64 {
    chunks.iter().map(|size| size.rows).sum()
}
