//! Rows of text to batches. Blocks are parsed in parallel, and joined in their order.

mod clock;
pub(super) mod column;
pub(super) mod joiner;
mod piece;
pub(super) mod sieve;
mod speller;
pub(super) mod strays;

use std::collections::VecDeque;
use std::io::Read;

use shrink_format::{Batch, Bound, Column, Field, Schema, Values};

use self::joiner::Joiner;
use self::piece::Piece;
use self::sieve::Sieve;
use self::strays::Strays;
use super::description::Description;
use super::split::blocks::{Blocks, map_in_parallel};
use crate::source::Batches;
use crate::{Error, Result};

/// Ends a chunk early, so that long cells of text cannot fill the memory.
const MAX_CHUNK_TEXT: usize = 1 << 24;
/// Of the lines between two rows.
const MAX_GAP_BYTES: usize = 1 << 26;

pub(super) struct Rows<'a> {
    blocks: Blocks<'a>,
    sieve: Sieve,
    fields: Vec<Field>,
    chunk_rows: usize,
    /// Whether the forms come from other text, and may be too narrow for this.
    is_appended: bool,
    parsed: VecDeque<Piece>,
    /// The rows of the first piece that are in an earlier batch.
    taken: usize,
    rows_parsed: u64,
    /// The size of the blocks since the last row.
    gap_bytes: usize,
    strays: Strays,
}

impl<'a> Rows<'a> {
    /// Reads what follows the first `skip` bytes.
    pub(super) fn new(input: Box<dyn Read + 'a>, skip: usize, schema: &Schema, is_appended: bool) -> Result<Self> {
        let description = Description::of(schema)?;
        Ok(Self {
            blocks: Blocks::new(input, skip, description.separator, schema.fields.len())?,
            sieve: Sieve::new(description),
            fields: schema.fields.clone(),
            chunk_rows: schema.chunk_rows(),
            is_appended,
            parsed: VecDeque::new(),
            taken: 0,
            rows_parsed: 0,
            gap_bytes: 0,
            strays: Strays::default(),
        })
    }

    fn parse_more(&mut self) -> Result<()> {
        let bounds: Vec<_> =
            self.fields.iter().map(|field| field.bounds.last().copied().unwrap_or(Bound::EXACT)).collect();
        let (sieve, is_start) = (&self.sieve, self.rows_parsed == 0);
        let parse = |at: usize, block: &Vec<u8>| Piece::parse(block, is_start && at == 0, sieve, &bounds);
        for mut piece in map_in_parallel(&self.blocks.round()?, parse) {
            self.gap_bytes = if piece.batch.rows() == 0 { self.gap_bytes + piece.lead.len() } else { 0 };
            if self.gap_bytes > MAX_GAP_BYTES {
                let (rows, limit) = (self.rows_parsed, MAX_GAP_BYTES >> 20);
                return Err(Error::input(format_args!(
                    "after {rows} rows come over {limit} MiB of lines that are no rows"
                )));
            }
            self.strays.add(std::mem::take(&mut piece.strays), self.rows_parsed);
            self.rows_parsed += piece.batch.rows() as u64;
            self.parsed.push_back(piece);
        }
        match self.strays.first_misfit.as_ref().filter(|_| self.is_appended) {
            Some(cell) => Err(Error::input(format_args!(
                "{} does not fit the type that the column was stored with: compress the rows together, or choose \
                 the type with --type from the start",
                cell.describe(&self.fields)
            ))),
            None => Ok(()),
        }
    }
}

impl Batches for Rows<'_> {
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>> {
        let empty = |field: &Field| Column::new(Values::empty(&field.data_type));
        let mut joiner = Joiner::new(spare.unwrap_or_else(|| Batch::new(self.fields.iter().map(empty).collect())));
        loop {
            if self.parsed.is_empty() {
                self.parse_more()?;
            }
            let Some(piece) = self.parsed.front_mut() else { break };
            joiner.push_lines(&std::mem::take(&mut piece.lead), &self.sieve.description.row_end)?;
            let rows = piece.batch.rows();
            if rows > 0 && (joiner.rows() == self.chunk_rows || joiner.text_bytes() > MAX_CHUNK_TEXT) {
                break;
            }
            let end = rows.min(self.taken + self.chunk_rows - joiner.rows());
            joiner.push(&piece.batch, self.taken..end)?;
            if end == rows {
                self.parsed.pop_front();
                self.taken = 0;
            } else {
                self.taken = end;
            }
        }
        Ok((joiner.rows() > 0).then(|| joiner.finish()))
    }

    fn notices(&self) -> Vec<String> {
        let remarks = if self.is_appended { Vec::new() } else { self.sieve.description.all_remarks(&self.fields) };
        self.strays.notice(&self.fields).into_iter().chain(remarks).collect()
    }
}
