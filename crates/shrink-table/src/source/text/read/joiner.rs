//! Small batches to one, with their notes.

use std::collections::HashMap;
use std::ops::Range;

use shrink_format::{Batch, BitVec, Column, Notes, Text, Values};

use crate::source::text::stored::description::Description;
use crate::source::text::stored::notes;
use crate::source::text::stored::pattern::push_literal;
use crate::{Error, Result};

pub(super) struct Joiner {
    batch: Batch,
    /// For each column, the numbers of its texts.
    ids: Vec<HashMap<String, u32>>,
    dictionary_bytes: usize,
}

/// Consecutive batches of a table, as one.
pub(crate) fn join(pieces: Vec<Batch>) -> Result<Batch> {
    let mut joiner = Joiner::new(pieces.first().cloned().unwrap_or_default());
    pieces.iter().try_for_each(|piece| joiner.push(piece, 0..piece.rows()))?;
    Ok(joiner.finish())
}

impl Joiner {
    /// Starts with the types and the memory of `batch`, but none of its rows.
    pub(super) fn new(mut batch: Batch) -> Self {
        for column in &mut batch.columns {
            column.values.resize(0);
            (column.missing, column.notes) = (None, Notes::default());
        }
        Self { ids: vec![HashMap::new(); batch.columns.len()], batch: Batch::new(batch.columns), dictionary_bytes: 0 }
    }

    pub(super) fn rows(&self) -> usize {
        self.batch.rows()
    }

    /// The size of the dictionaries and the notes' bytes.
    pub(super) fn text_bytes(&self) -> usize {
        let notes = self.batch.columns.iter().map(|column| &column.notes).chain([&self.batch.notes]);
        self.dictionary_bytes + notes.map(|notes| notes.bytes.len()).sum::<usize>()
    }

    pub(super) fn push(&mut self, piece: &Batch, range: Range<usize>) -> Result<()> {
        let rows = self.rows();
        for ((column, ids), from) in self.batch.columns.iter_mut().zip(&mut self.ids).zip(&piece.columns) {
            match (&mut column.values, &from.values) {
                (Values::F64(ours), Values::F64(theirs)) => ours.extend_from_slice(&theirs[range.clone()]),
                (Values::I64(ours), Values::I64(theirs)) => ours.extend_from_slice(&theirs[range.clone()]),
                (Values::U64(ours), Values::U64(theirs)) => ours.extend_from_slice(&theirs[range.clone()]),
                (Values::Text(ours), Values::Text(theirs)) => {
                    self.dictionary_bytes += push_text(ours, ids, theirs, from, range.clone());
                }
                _ => return Err(Error::inconsistent()),
            }
            if let Some(mask) = &from.missing {
                let ours = column.missing.get_or_insert_with(BitVec::new);
                ours.resize(rows, false);
                ours.extend_from_bitslice(&mask[range.clone()]);
            }
            notes::append(&mut column.notes, rows, &from.notes, range.clone())?;
        }
        notes::append(&mut self.batch.notes, rows, &piece.notes, range)
    }

    /// Adds lines that are no rows after the last row.
    pub(super) fn push_lines(&mut self, lines: &[u8], description: &Description) -> Result<()> {
        match self.rows() {
            _ if lines.is_empty() => {}
            0 => return Err(Error::input("the file changed while it was read")),
            rows if description.syntax.has_templates() => {
                let mut more = Vec::new();
                push_literal(lines, &mut more);
                notes::extend_last(
                    &mut self.batch.notes,
                    rows,
                    |number| &description.templates[number as usize],
                    &more,
                );
            }
            rows => notes::extend_last(&mut self.batch.notes, rows, |_| &description.row_end, lines),
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Batch {
        let rows = self.rows();
        for (column, ids) in self.batch.columns.iter_mut().zip(self.ids) {
            column.missing.iter_mut().for_each(|mask| mask.resize(rows, false));
            notes::finish(&mut column.notes, rows);
            if let Values::Text(text) = &mut column.values {
                text.dictionary = vec![String::new(); ids.len()];
                ids.into_iter().for_each(|(entry, id)| text.dictionary[id as usize] = entry);
            }
        }
        notes::finish(&mut self.batch.notes, rows);
        self.batch
    }
}

/// Returns the bytes of the new entries.
fn push_text(
    ours: &mut Text,
    ids: &mut HashMap<String, u32>,
    theirs: &Text,
    from: &Column,
    range: Range<usize>,
) -> usize {
    let (mut renumbered, mut bytes) = (vec![None; theirs.dictionary.len()], 0);
    ours.ids.extend(range.map(|row| {
        if from.is_missing(row) {
            return 0;
        }
        let id = theirs.ids[row] as usize;
        *renumbered[id].get_or_insert_with(|| {
            let (entry, count) = (&theirs.dictionary[id], ids.len() as u32);
            ids.get(entry).copied().unwrap_or_else(|| {
                bytes += size_of::<String>() + entry.len();
                ids.insert(entry.clone(), count);
                count
            })
        })
    }));
    bytes
}
