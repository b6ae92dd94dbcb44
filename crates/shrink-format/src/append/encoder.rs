//! Joining batches, and choosing whether to keep them exact or to settle them.

use crate::write::encode::{EncodedChunk, encode_batch};
use crate::{Batch, Bound, Error, Result, Schema};

/// A settled chunk of this many bytes for each column spends only a few percent on its fixed costs.
pub(super) const WORTHWHILE_COLUMN_BYTES: u64 = 3000;
/// Rows are also left exact until they make this fraction of the file, or a full chunk, so that a large file has large chunks.
const SETTLED_FILE_SHARE: u64 = 64;
/// But exact rows may only fill the file up to this many bytes for each column, or add this fraction to it.
const SMALL_FILE_COLUMN_BYTES: u64 = 3800;
const EXACT_FILE_SHARE: u64 = 4;
/// Batches are not joined past this much text.
const MAX_JOINED_TEXT_BYTES: usize = 1 << 26;

type Join<'a> = Box<dyn Fn(&Schema, Vec<Batch>) -> Result<Batch> + Send + 'a>;

/// How the last chunk of a rewrite is encoded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Exact,
    SettledIfWorthwhile,
    Settled,
}

/// Batches that will be one chunk.
#[derive(Default)]
pub(super) struct Group {
    pub(super) batches: Vec<Batch>,
    pub(super) rows: u64,
    text_bytes: usize,
}

impl Group {
    pub(super) fn fits(&self, batch: &Batch, most_rows: u64) -> bool {
        self.rows + batch.rows() as u64 <= most_rows && self.text_bytes + batch.text_bytes() <= MAX_JOINED_TEXT_BYTES
    }

    pub(super) fn push(&mut self, batch: Batch) {
        self.rows += batch.rows() as u64;
        self.text_bytes += batch.text_bytes();
        self.batches.push(batch);
    }
}

pub(super) struct Encoder<'a> {
    pub(super) schema: Schema,
    pub(super) join: Join<'a>,
}

impl Encoder<'_> {
    pub(super) fn new(schema: Schema) -> Self {
        Self { schema, join: Box::new(join_without_notes) }
    }

    /// The most rows in the tail. A chunk of paper mode may be far too large to encode again and again.
    pub(super) fn tail_rows(&self) -> u64 {
        self.schema.streamed_chunk_rows() as u64
    }

    pub(super) fn is_lossless(&self) -> bool {
        self.schema.fields.iter().all(|field| field.bounds.last() == Some(&Bound::EXACT))
    }

    pub(super) fn join(&self, Group { mut batches, rows, .. }: Group) -> Result<Batch> {
        let joined = if batches.len() == 1 { batches.remove(0) } else { (self.join)(&self.schema, batches)? };
        joined.check(&self.schema)?;
        if joined.rows() as u64 == rows {
            Ok(joined)
        } else {
            Err(Error::invalid("joining batches changed their rows"))
        }
    }

    /// The most bytes that the tail may take after `settled_bytes` of a lossy file.
    pub(super) fn most_exact_bytes(&self, settled_bytes: u64) -> u64 {
        let room = (SMALL_FILE_COLUMN_BYTES * self.schema.fields.len() as u64).saturating_sub(settled_bytes);
        room.max(settled_bytes / EXACT_FILE_SHARE)
    }

    /// `file_bytes` come before it.
    pub(super) fn last_chunk(&self, batch: &Batch, ending: Ending, file_bytes: u64) -> Result<EncodedChunk> {
        let exact = || {
            let mut exact = self.schema.clone();
            exact.fields.iter_mut().filter_map(|field| field.bounds.last_mut()).for_each(|last| *last = Bound::EXACT);
            encode_batch(batch, &exact)
        };
        if ending == Ending::Exact {
            return exact();
        }
        let settled = encode_batch(batch, &self.schema)?;
        let enough = (WORTHWHILE_COLUMN_BYTES * self.schema.fields.len() as u64).max(file_bytes / SETTLED_FILE_SHARE);
        let is_worthwhile = settled.block_bytes() >= enough || batch.rows() as u64 >= self.tail_rows();
        if ending == Ending::Settled || is_worthwhile || self.is_lossless() {
            return Ok(settled);
        }
        Ok(Some(exact()?).filter(|exact| exact.block_bytes() <= self.most_exact_bytes(file_bytes)).unwrap_or(settled))
    }
}

fn join_without_notes(_: &Schema, batches: Vec<Batch>) -> Result<Batch> {
    let has_notes = |batch: &Batch| !batch.notes.is_empty() || batch.columns.iter().any(|it| !it.notes.is_empty());
    if batches.iter().any(has_notes) {
        return Err(Error::invalid("the rows have notes, and nothing was given to join them"));
    }
    Batch::concat(&batches)
}
