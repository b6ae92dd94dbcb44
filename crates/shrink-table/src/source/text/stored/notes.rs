//! What a row's value does not say of its text. A column's notes are about its cells, and a batch's about what
//! follows each row's last cell, or about its template. Both are one stream with an integer for each row, and the rows'
//! bytes in order.

use std::ops::Range;

use shrink_format::Notes;

use crate::{Error, Result};

/// Why bytes are kept as they were. The order is part of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kept {
    /// No style gives them.
    Spelling,
    /// They are not what the column holds, and the row is missing there.
    Stray,
    /// The row ends before this column. There are no bytes.
    Absent,
    /// They are a value that no level changes: a number that `f64` cannot hold or that is in doubt, or the time `24:00`.
    Exact,
}

const KEPT: [Kept; 4] = [Kept::Spelling, Kept::Stray, Kept::Absent, Kept::Exact];
/// Leaves room for more reasons.
const KEPT_BITS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Note<'a> {
    /// The bits in which the style differs from the usual one. In a batch, the number of a template.
    Style(u64),
    Bytes(Kept, &'a [u8]),
}

fn byte_count(code: i64) -> usize {
    if code < 0 { (!code >> KEPT_BITS) as usize } else { 0 }
}

/// The stream, with zeros up to `rows`.
fn stream(notes: &mut Notes, rows: usize) -> &mut Vec<i64> {
    notes.streams.resize(1, Vec::new());
    notes.streams[0].resize(rows, 0);
    &mut notes.streams[0]
}

/// Notes a row that comes after all that have a note so far.
pub(crate) fn add(notes: &mut Notes, row: usize, note: Note<'_>) {
    match note {
        Note::Style(0) => {}
        Note::Style(difference) => stream(notes, row).push(difference as i64),
        Note::Bytes(kept, bytes) => {
            stream(notes, row).push(!((bytes.len() as i64) << KEPT_BITS | kept as i64));
            notes.bytes.extend_from_slice(bytes);
        }
    }
}

/// Gives the last rows their zeros.
pub(crate) fn finish(notes: &mut Notes, rows: usize) {
    if !notes.is_empty() {
        stream(notes, rows);
    }
}

/// Adds `more` to the bytes of the last of `rows` rows. `listed` gives those of a row whose note has none.
pub(crate) fn extend_last<'a>(notes: &mut Notes, rows: usize, listed: impl Fn(u64) -> &'a [u8], more: &[u8]) {
    let code = stream(notes, rows).pop().unwrap_or(0);
    if code < 0 {
        notes.streams[0].push(code - ((more.len() as i64) << KEPT_BITS));
        notes.bytes.extend_from_slice(more);
    } else {
        add(notes, rows - 1, Note::Bytes(Kept::Spelling, &[listed(code as u64), more].concat()));
    }
}

/// Adds the notes of some rows of `from` to those of `rows` rows.
pub(crate) fn append(notes: &mut Notes, rows: usize, from: &Notes, range: Range<usize>) -> Result<()> {
    let mut cursor = Cursor::new(from)?;
    cursor.skip(range.start)?;
    let start = cursor;
    cursor.skip(range.len())?;
    if let Some(codes) = start.codes.map(|codes| &codes[..range.len()]) {
        stream(notes, rows).extend_from_slice(codes);
        notes.bytes.extend_from_slice(&start.bytes[..start.bytes.len() - cursor.bytes.len()]);
    }
    Ok(())
}

/// Reads notes row by row.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor<'a> {
    /// `None` stands for zeros.
    codes: Option<&'a [i64]>,
    bytes: &'a [u8],
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(notes: &'a Notes) -> Result<Self> {
        if notes.streams.len() > 1 {
            return Err(Error::unknown("second stream of notes on text"));
        }
        Ok(Self { codes: notes.streams.first().map(Vec::as_slice), bytes: &notes.bytes })
    }

    pub(crate) fn skip(&mut self, rows: usize) -> Result<()> {
        let Some(codes) = &mut self.codes else { return Ok(()) };
        let skipped = codes.split_off(..rows).ok_or_else(Error::inconsistent)?;
        let bytes = skipped.iter().fold(0, |sum: usize, &code| sum.saturating_add(byte_count(code)));
        self.bytes.split_off(..bytes).map(drop).ok_or_else(Error::inconsistent)
    }

    /// How many of the next `rows` rows come before the first that has a note.
    pub(crate) fn rows_without_notes(&self, rows: usize) -> usize {
        self.codes.map_or(rows, |codes| codes.iter().take(rows).take_while(|&&code| code == 0).count())
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Note<'a>> {
        let Some(codes) = &mut self.codes else { return Ok(Note::Style(0)) };
        let code = *codes.split_off_first().ok_or_else(Error::inconsistent)?;
        if code >= 0 {
            return Ok(Note::Style(code as u64));
        }
        let kept = KEPT.get(!code as usize % (1 << KEPT_BITS));
        let kept = *kept.ok_or_else(|| Error::unknown("kind of note on text"))?;
        Ok(Note::Bytes(kept, self.bytes.split_off(..byte_count(code)).ok_or_else(Error::inconsistent)?))
    }
}
