//! Rows of text to batches. Blocks are parsed in parallel, and joined in their order.

mod clock;
pub(super) mod column;
mod exact;
pub(super) mod joiner;
mod lenient;
mod piece;
pub(super) mod reorder;
pub(super) mod runs;
pub(super) mod sieve;
pub(super) mod speller;
pub(super) mod strays;

use std::collections::{BTreeMap, VecDeque};
use std::io::Read;

use shrink_format::{Batch, Column, Field, Schema, Values};

use self::joiner::Joiner;
use self::piece::{Parser, Piece};
use self::reorder::Order;
use self::sieve::Sieve;
use self::speller::Accuracy;
use self::strays::Strays;
use super::split::blocks::{Block, Blocks, map_in_parallel};
use super::stored::cell::form::Form;
use super::stored::description::Description;
use super::wording::over_limit;
use crate::meaning::table::Batches;
use crate::support::error::counted;
use crate::{Message, Result};

/// Ends a chunk early, so that long cells of text cannot fill the memory.
const MAX_CHUNK_TEXT: usize = 1 << 24;
/// Of the lines between two rows.
const MAX_GAP_BYTES: usize = 1 << 26;

/// Where the rows of a text start, and how they relate to the stored ones.
#[derive(Default)]
pub(super) struct Start {
    pub(super) offset: usize,
    pub(super) is_appended: bool,
    /// Set if their cells stand in another order.
    pub(super) order: Option<Order>,
    /// The lines above them that have numbers, and that the stored text does not start with.
    pub(super) left_out_lines: u64,
}

pub(super) struct Rows<'a> {
    blocks: Blocks<'a>,
    parser: Parser,
    order: Option<Order>,
    left_out_lines: u64,
    fields: Vec<Field>,
    chunk_rows: usize,
    parsed: VecDeque<Piece>,
    /// The rows of the first piece that are in an earlier batch.
    taken: usize,
    rows_parsed: u64,
    /// The size of the blocks since the last row.
    gap_bytes: usize,
    strays: Strays,
}

impl<'a> Rows<'a> {
    pub(super) fn new(input: Box<dyn Read + 'a>, start: Start, schema: &Schema) -> Result<Self> {
        let sieve = Sieve::new(Description::of(schema)?);
        let accuracies = schema.fields.iter().map(Accuracy::of).collect();
        Ok(Self {
            blocks: sieve.blocks(input, start.offset)?,
            parser: Parser { sieve, accuracies, is_appended: start.is_appended, is_lenient: false },
            order: start.order,
            left_out_lines: start.left_out_lines,
            fields: schema.fields.clone(),
            chunk_rows: schema.chunk_rows(),
            parsed: VecDeque::new(),
            taken: 0,
            rows_parsed: 0,
            gap_bytes: 0,
            strays: Strays::default(),
        })
    }

    /// Finds the rows as the first versions did.
    pub(super) fn leniently(mut self) -> Self {
        self.parser.is_lenient = true;
        self.parser.sieve.arranger.iter_mut().for_each(|arranger| arranger.needs_label = false);
        self
    }

    /// Reads all rows that are to be appended, and gives a wider form for each column that needs one for them.
    pub(super) fn wider_forms(mut self) -> Result<BTreeMap<usize, Form>> {
        while self.parse_more()? {
            self.parsed.clear();
        }
        Ok(self.strays.wider)
    }

    /// Returns whether there was more.
    fn parse_more(&mut self) -> Result<bool> {
        let Self { parser, order, .. } = self;
        let parse = |_, block: &Block| match order.as_ref() {
            Some(order) => parser.parse(&order.apply(&block.text, &parser.sieve), block.edges),
            None => parser.parse(&block.text, block.edges),
        };
        let pieces = map_in_parallel(&self.blocks.round()?, parse);
        let has_more = !pieces.is_empty();
        for mut piece in pieces {
            self.gap_bytes = if piece.batch.rows() == 0 { self.gap_bytes + piece.lead.len() } else { 0 };
            if self.gap_bytes > MAX_GAP_BYTES {
                let (rows, limit) = (self.rows_parsed, MAX_GAP_BYTES >> 20);
                return Err(over_limit(format!("after {rows} rows come over {limit} MiB of lines that are no rows")));
            }
            self.strays.add(std::mem::take(&mut piece.strays), self.rows_parsed);
            self.rows_parsed += piece.batch.rows() as u64;
            self.parsed.push_back(piece);
        }
        match &self.strays.first_misfit {
            Some(cell) => Err(cell.misfit(&self.fields).into()),
            None => Ok(has_more),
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
            joiner.push_lines(&std::mem::take(&mut piece.lead), &self.parser.sieve.description)?;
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

    fn notices(&self) -> Vec<Message> {
        let reordered = self.order.as_ref().map(Order::notice);
        let left_out = (self.left_out_lines > 0)
            .then(|| format!("left out as a title: {} above the first row", counted(self.left_out_lines, "line")));
        self.strays.notices(&self.fields).chain(reordered).chain(left_out).map(Message::from).collect()
    }

    fn unmet_missing(&self) -> Vec<String> {
        let description = &self.parser.sieve.description;
        let unmet = description.missing.iter().enumerate().filter(|(at, _)| !self.strays.missing_words.contains(at));
        unmet.map(|(_, word)| description.encoding.decode(word).into_owned()).collect()
    }
}
