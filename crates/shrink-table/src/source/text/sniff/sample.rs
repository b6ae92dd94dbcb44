//! The start of a file, from which its layout is guessed.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Read};

use crate::source::text::split::blocks::MAX_LINE_BYTES;
use crate::source::text::split::lines::line_starts;
use crate::source::text::stored::description::NoTable;
use crate::source::text::stored::encoding::{Encoding, MARK};
use crate::support::input::Input;
use crate::{Cause, Result};

const SAMPLE_BYTES: usize = 1 << 20;
/// The sample of a wide table grows until it has so many lines.
const SAMPLE_LINES: usize = 32;
const PROBE_BYTES: usize = 4096;

/// A part of a table, or why the text has none.
pub(crate) type Found<T> = std::result::Result<T, NoTable>;

#[derive(Clone)]
pub(crate) struct Sample {
    /// Whole lines.
    pub(crate) text: Vec<u8>,
    /// Whether the file ends with it.
    pub(crate) is_whole: bool,
    pub(crate) encoding: Encoding,
    /// Where the table may start, after a byte-order mark and the lines that the user skips.
    pub(crate) start: usize,
}

impl Sample {
    /// The inner error is for a file that can be read, but not as lines.
    pub(crate) fn take(input: &mut Input<'_>, encoding: Option<Encoding>, skip_lines: usize) -> Result<Found<Self>> {
        let probe = input.start(PROBE_BYTES)?;
        if encoding.is_none() && Encoding::is_utf32(&probe) {
            return Ok(Err(NoTable::Encoding));
        }
        let known = encoding.or_else(|| Encoding::of_start(&probe));
        let (mut reader, mut text) = (known.unwrap_or(Encoding::UTF_8).reader(input.open()?), Vec::new());
        let (mut is_whole, wanted_lines) = (false, SAMPLE_LINES.saturating_add(skip_lines));
        while !is_whole && text.len() <= MAX_LINE_BYTES && line_starts(&text).count() < wanted_lines {
            is_whole = match reader.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut text) {
                Err(error) if error.kind() == ErrorKind::InvalidData => return Ok(Err(NoTable::Encoding)),
                read => read? < SAMPLE_BYTES,
            };
        }
        if !is_whole {
            let Some(end) = line_starts(&text[..text.len() - 1]).last() else { return Ok(Err(NoTable::LongLine)) };
            text.truncate(end);
        }
        let start = match skip_lines.checked_sub(1) {
            Some(last) => line_starts(&text).nth(last).ok_or_else(|| {
                Cause::BadSetting
                    .with(format!("cannot skip {skip_lines} lines: there are fewer, or they take over 16 MiB"))
            })?,
            None if text.starts_with(MARK) => MARK.len(),
            None => 0,
        };
        Ok(Ok(Self { encoding: known.unwrap_or_else(|| Encoding::of_sample(&text)), text, is_whole, start }))
    }

    /// The cause to give if it shows no rows.
    pub(crate) fn no_rows(&self) -> NoTable {
        if self.is_whole { NoTable::NoRows } else { NoTable::NoRowsInSample }
    }

    pub(crate) fn table(&self) -> &[u8] {
        &self.text[self.start..]
    }
}

/// Up to `count` of the first items, and about as many from all over the rest.
pub(crate) fn spread<T: Copy>(items: &[T], count: usize) -> Vec<T> {
    let (first, rest) = items.split_at(count.min(items.len()));
    // An odd step does not fall in with rows that alternate.
    first.iter().chain(rest.iter().step_by((rest.len() / count) | 1)).copied().collect()
}

/// The item with the greatest sum of weights, and the least of those that tie.
pub(crate) fn commonest<T: Ord>(items: impl IntoIterator<Item = (T, usize)>) -> Option<T> {
    let mut sums = BTreeMap::new();
    items.into_iter().for_each(|(item, weight)| *sums.entry(item).or_insert(0) += weight);
    sums.into_iter().rev().max_by_key(|&(_, sum)| sum).map(|(item, _)| item)
}
