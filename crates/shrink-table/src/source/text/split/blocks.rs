//! Cutting a stream into blocks of whole lines, at places that depend on its bytes alone.

use std::io::Read;

use memchr::{memchr, memrchr2};
use rayon::prelude::*;

use super::quotes::{Quote, closing_quote, quote};
use crate::source::text::wording::over_limit;
use crate::{Error, Result};

/// Also the limit of a cell.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 24;
/// With the places of its cells and their values, it fits a second-level cache.
const BLOCK_BYTES: usize = 1 << 17;
/// Gives each column of a wide table enough rows to pay for visiting it.
const BLOCK_BYTES_PER_COLUMN: usize = 512;
/// The most text that is parsed at once, on any number of threads.
const ROUND_BYTES: usize = 1 << 23;
/// So much of the end of a text stands in one block with the rows before it, which tell a footer from more rows.
const TAIL_BYTES: usize = 1 << 13;

pub(crate) struct Block {
    pub(crate) text: Vec<u8>,
    pub(crate) edges: Edges,
}

/// Where a block stands in its text.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    /// The first block starts with a row, whatever that looks like.
    pub(crate) is_first: bool,
    pub(crate) is_last: bool,
}

pub(crate) struct Blocks<'a> {
    input: Box<dyn Read + 'a>,
    /// `None` where no quotes hold a line end.
    separator: Option<u8>,
    size: usize,
    /// What has been read after the last block.
    rest: Vec<u8>,
    /// Of the next block.
    offset: u64,
    is_at_start: bool,
    /// The place of a quote that found no end within the limit, until the next quote shows whether it opened a cell.
    open_quote: Option<u64>,
}

impl<'a> Blocks<'a> {
    /// The blocks after the first `skip` bytes, for a table of so many columns.
    pub(crate) fn new(
        mut input: Box<dyn Read + 'a>,
        skip: usize,
        separator: Option<u8>,
        columns: usize,
    ) -> Result<Self> {
        let offset = std::io::copy(&mut input.by_ref().take(skip as u64), &mut std::io::sink())?;
        let size = (columns * BLOCK_BYTES_PER_COLUMN).clamp(BLOCK_BYTES, ROUND_BYTES / 2);
        Ok(Self { input, separator, size, rest: Vec::new(), offset, is_at_start: true, open_quote: None })
    }

    pub(crate) fn next(&mut self) -> Result<Option<Block>> {
        let (mut block, mut size) = (std::mem::take(&mut self.rest), self.size);
        let mut unclosed = None;
        let end = loop {
            let wanted = (size + TAIL_BYTES).saturating_sub(block.len());
            block.reserve(wanted);
            if self.input.by_ref().take(wanted as u64).read_to_end(&mut block)? < wanted {
                break block.len();
            }
            let is_full = size > MAX_LINE_BYTES;
            match whole_lines(&block[..size], self.separator, false) {
                0 if is_full => {
                    unclosed = memchr(b'"', &block).map(|at| self.offset + at as u64);
                    let end = whole_lines(&block[..size], self.separator, true);
                    break Some(end).filter(|&end| end > 0).ok_or_else(|| too_long("line", self.offset))?;
                }
                0 => size = (2 * size).min(MAX_LINE_BYTES + 2),
                end => break end,
            }
        };
        self.rest = Vec::with_capacity(self.size + TAIL_BYTES);
        self.rest.extend_from_slice(&block[end..]);
        block.truncate(end);
        self.check_open_quote(&block)?;
        self.open_quote = unclosed.or(self.open_quote);
        self.offset += end as u64;
        let edges = Edges { is_first: std::mem::take(&mut self.is_at_start), is_last: self.rest.is_empty() };
        Ok((end > 0).then_some(Block { text: block, edges }))
    }

    /// Fails if the first quote of `block` closes the open one, and so a cell that is over the limit.
    fn check_open_quote(&mut self, block: &[u8]) -> Result<()> {
        let (Some(start), Some(separator)) = (self.open_quote, self.separator) else { return Ok(()) };
        match closing_quote(block, 0, separator) {
            Quote::ClosedAt(_) => return Err(too_long("quoted cell", start)),
            Quote::Ordinary => self.open_quote = None,
            Quote::Unclosed => {}
        }
        Ok(())
    }

    /// The next few blocks, enough to keep the threads busy. None at the end.
    pub(crate) fn round(&mut self) -> Result<Vec<Block>> {
        let count = match rayon::current_num_threads() {
            1 => 1,
            threads => 8 * threads,
        };
        let (mut blocks, start) = (Vec::new(), self.offset);
        while blocks.len() < count
            && self.offset - start < ROUND_BYTES as u64
            && let Some(block) = self.next()?
        {
            blocks.push(block);
        }
        Ok(blocks)
    }
}

/// Does `work` for each item and its number, on rayon's threads if there are several of both.
pub(crate) fn map_in_parallel<T: Sync, U: Send>(items: &[T], work: impl Fn(usize, &T) -> U + Sync) -> Vec<U> {
    if items.len() == 1 || rayon::current_num_threads() == 1 {
        items.iter().enumerate().map(|(at, item)| work(at, item)).collect()
    } else {
        items.par_iter().enumerate().map(|(at, item)| work(at, item)).collect()
    }
}

fn too_long(what: &str, offset: u64) -> Error {
    let limit = MAX_LINE_BYTES >> 20;
    over_limit(format!("the {what} at byte {offset} is longer than the limit of {limit} MiB"))
}

/// The length of the lines in `text` that surely end in it. With `is_final`, an unclosed quote is an ordinary one.
fn whole_lines(text: &[u8], separator: Option<u8>, is_final: bool) -> usize {
    // A last carriage return may be half of a line end.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    let text = &text[..memrchr2(b'\n', b'\r', text).map_or(0, |at| at + 1)];
    let Some(separator) = separator else { return text.len() };
    let (mut cells, mut from) = (Vec::new(), 0);
    while let Some(at) = memchr(b'"', &text[from..]).map(|offset| from + offset) {
        from = at + 1;
        match quote(text, at, separator) {
            Quote::ClosedAt(close) => {
                cells.push(at..close);
                from = close + 1;
            }
            Quote::Unclosed if !is_final => {
                let mut end = at;
                // Back to the last line end that is in no quoted cell.
                loop {
                    let Some(line_end) = memrchr2(b'\n', b'\r', &text[..end]) else { return 0 };
                    cells.truncate(cells.partition_point(|cell| cell.start < line_end));
                    match cells.pop_if(|cell| cell.end > line_end) {
                        Some(cell) => end = cell.start,
                        None => return line_end + 1,
                    }
                }
            }
            _ => {}
        }
    }
    text.len()
}
