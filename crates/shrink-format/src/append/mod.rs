//! More rows for a file.
//!
//! The *tail* of a file is its last chunks, as far as they are without error and would fit in one. Only those are ever
//! rounded, so error cannot accumulate. New rows join the tail exactly, whatever the bounds. The tail is *settled*,
//! which is encoded within the bounds, once that makes a chunk of a worthwhile size or its exact values take too much
//! room. A settled chunk that is still small is merged with the next.

mod encoder;
pub(crate) mod journal;
mod merge;
#[cfg(test)]
mod tests;
mod widen;

use std::fs::File;
use std::path::Path;

use self::encoder::{Encoder, Ending, Group, WORTHWHILE_COLUMN_BYTES};
use self::journal::{NewEnd, Storage};
use crate::layout::directory::Directory;
use crate::layout::frame::FRAMING_BYTES;
use crate::layout::index::ChunkSize;
use crate::layout::write_directory;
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
    ///
    /// # Errors
    ///
    /// If the path is no regular file that can be written, or as for [`Reader::new`].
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
            if !reader.chunk(number)?.directory.is_without_error() {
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
    /// are on the disk by then.
    ///
    /// # Errors
    ///
    /// The first error among the batches, or if one does not fit the schema, the file has only its base, its last chunks
    /// are damaged, or it cannot be written. The file is then put back as it was.
    pub fn append<E: From<Error>>(mut self, batches: impl IntoIterator<Item = Result<Batch, E>>) -> Result<u64, E> {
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
            None if self.is_tail_too_large(first.rows) => self.tail_chunks,
            None => self.chunks_to_merge(first.rows),
        };
        // A settled chunk would strand the exact ones before it.
        let may_settle = batches.peek().is_some() || taken == self.tail_chunks;
        let ending = if may_settle { Ending::SettledIfWorthwhile } else { Ending::Exact };
        let rows = self.rewrite(taken, first.batches.into_iter().map(Ok).chain(batches), ending)?;
        // The rows are on the disk. If this fails, the file is only a little larger than it could be.
        let _ = self.merge_settled();
        Ok(rows)
    }

    /// Encodes the rows that appends have left exact or in small chunks as one chunk, within the file's bounds. Appends
    /// do that by themselves from time to time.
    ///
    /// # Errors
    ///
    /// If the file's last chunks are damaged, or it cannot be written. It is then put back as it was.
    pub fn repack(mut self) -> Result<()> {
        if let taken @ 1.. = self.chunks_to_settle(0) {
            self.rewrite(taken, std::iter::empty::<Result<Batch>>(), Ending::Settled)?;
            // As after an append.
            let _ = self.merge_settled();
        }
        Ok(())
    }

    fn tail(&self) -> &[ChunkSize] {
        &self.index[self.index.len() - self.tail_chunks..]
    }

    /// Whether the tail of a lossy file would outgrow its room with these rows, at its present bytes for a row.
    fn is_tail_too_large(&self, new_rows: u64) -> bool {
        let tail_bytes = bytes_of(self.tail());
        let expected = tail_bytes + tail_bytes * new_rows / rows_of(self.tail()).max(1);
        !self.encoder.is_lossless() && expected > self.encoder.most_exact_bytes(bytes_of(&self.index) - tail_bytes)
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
        &mut self,
        taken: usize,
        batches: impl Iterator<Item = Result<Batch, E>>,
        ending: Ending,
    ) -> Result<u64, E> {
        let old = self.last_chunks(taken)?;
        self.replace_last(old.len(), |writer, encoder, cut| {
            let mut group = Group::default();
            for batch in old.into_iter().map(|(_, batch)| Ok(batch)).chain(batches) {
                let batch = batch?;
                if !group.batches.is_empty() && !group.fits(&batch, encoder.tail_rows()) {
                    writer.write(encoder.join(std::mem::take(&mut group))?)?;
                }
                group.push(batch);
            }
            Ok(writer.write_encoded(encoder.last_chunk(&encoder.join(group)?, ending, cut)?)?)
        })
    }

    /// Makes one chunk of the last two, if both are settled and the earlier one is small.
    fn merge_settled(&mut self) -> Result<()> {
        let Some(schema) = merge::schema_for_decoded(self.schema()).filter(|_| !self.encoder.is_lossless()) else {
            return Ok(());
        };
        let mut reader = Reader::new(&mut self.storage)?;
        self.index = reader.index.clone().unwrap_or_default();
        let [.., earlier, later] = self.index[..] else { return Ok(()) };
        let is_small = earlier.bytes.max(later.bytes) < WORTHWHILE_COLUMN_BYTES * schema.fields.len() as u64;
        if !is_small || reader.chunk(self.index.len() - 1)?.directory.is_without_error() {
            return Ok(());
        }
        drop(reader);

        let mut group = Group::default();
        let mut directories = Vec::new();
        for (directory, batch) in self.last_chunks(2)? {
            if !group.fits(&batch, self.encoder.tail_rows()) {
                return Ok(());
            }
            group.push(batch);
            directories.push(directory);
        }
        let merged = merge::encode(&self.encoder.join(group)?, &directories, &schema)?;
        let directory_bytes = write_directory(&schema, &merged.directory, &merged.blocks)?.len() as u64;
        let merged_bytes = FRAMING_BYTES + directory_bytes + merged.directory.outer_bytes();
        if directories.len() == 2 && merged_bytes < earlier.bytes + later.bytes {
            self.replace_last(2, |writer, _, _| writer.write_encoded(merged))?;
        }
        Ok(())
    }

    /// Puts what `write` writes in the place of the last `count` chunks, and returns the file's number of rows. `write` is
    /// told how many bytes come before.
    fn replace_last<E: From<Error>>(
        &mut self,
        count: usize,
        write: impl FnOnce(&mut Writer<NewEnd>, &Encoder, u64) -> Result<(), E>,
    ) -> Result<u64, E> {
        let schema = &self.encoder.schema;
        let kept = self.index[..self.index.len() - count].to_vec();
        let cut = self.header_bytes + bytes_of(&kept);
        let new_end = NewEnd::begin(&mut *self.storage, cut).map_err(Error::Io)?;
        let mut writer = Writer::onto(Sink::resume(new_end, schema.clone(), self.header.clone(), kept, cut), schema);
        write(&mut writer, &self.encoder, cut)?;
        let (new_end, info) = writer.finish()?;
        new_end.commit(schema.format_version()).map_err(Error::Io)?;
        Ok(info.rows)
    }

    /// The last `count` chunks at their finest level, or as many of them as the memory allows.
    fn last_chunks(&mut self, count: usize) -> Result<Vec<(Directory, Batch)>> {
        let mut reader = Reader::new(&mut self.storage)?;
        reader.limit = self.limit;
        let columns = Selection::default().resolve(reader.schema())?;
        let mut chunks = Vec::new();
        let mut memory = 0;
        for number in (self.index.len() - count..self.index.len()).rev() {
            let chunk = reader.chunk(number)?;
            let fetched = reader.fetch_columns(chunk, &columns, true)?;
            memory += fetched.side_memory;
            if memory > MAX_TAIL_SIDE_BYTES && !chunks.is_empty() {
                break;
            }
            let batch = fetched.decode(Batch::default())?;
            chunks.push((fetched.directory, batch));
        }
        chunks.reverse();
        Ok(chunks)
    }
}

fn bytes_of(chunks: &[ChunkSize]) -> u64 {
    chunks.iter().map(|size| size.bytes).sum()
}

fn rows_of(chunks: &[ChunkSize]) -> u64 {
    chunks.iter().map(|size| size.rows).sum()
}
