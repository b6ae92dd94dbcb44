//! Text that is no table. Its bytes are the notes of batches that have a row for each line and nothing in their one
//! column, so the container's general compressor takes them.

use std::io::{BufRead, Read, Write};

use memchr::memchr_iter;
use shrink_format::{Batch, Column, DataType, Field, Notes, Reader, Schema, Selection};

use super::Syntax;
use super::stored::description::{Description, NoTable, Remark};
use crate::meaning::table::Batches;
use crate::{Cause, Error, Result};

/// Large enough for the window of the general compressor to pay.
const BATCH_BYTES: u64 = 1 << 23;

pub(super) fn schema(cause: NoTable) -> Result<Schema> {
    let description = Description {
        syntax: Syntax::Unstructured,
        remarks: vec![(None, Remark::NoTable(cause))],
        ..Description::default()
    };
    description.schema(vec![Field::exact("", DataType::I64)])
}

/// For a question that only a table can answer.
pub(crate) fn refusal() -> Error {
    let sentence = "the file holds text that is not a table, so it has no columns, rows or times: it can only be decompressed whole";
    Cause::NoTable.with(sentence).into()
}

pub(super) struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    most_lines: usize,
    /// What has been read after the last batch.
    rest: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(input: Box<dyn BufRead + 'a>, schema: &Schema) -> Self {
        Self { input, most_lines: schema.chunk_rows(), rest: Vec::new() }
    }
}

impl Batches for Lines<'_> {
    fn next(&mut self, _: Option<Batch>) -> Result<Option<Batch>> {
        let mut bytes = std::mem::take(&mut self.rest);
        self.input.by_ref().take(BATCH_BYTES - bytes.len() as u64).read_to_end(&mut bytes)?;
        let is_last = (bytes.len() as u64) < BATCH_BYTES;
        let ends = memchr_iter(b'\n', &bytes).take(self.most_lines);
        let (mut lines, end) = ends.fold((0, 0), |(lines, _), at| (lines + 1, at + 1));
        // The last line may lack its end, and a line that is longer than a batch is cut.
        if lines == 0 || is_last && lines < self.most_lines {
            lines += usize::from(end < bytes.len());
        } else {
            self.rest = bytes.split_off(end);
        }
        let notes = Notes { streams: Vec::new(), bytes };
        Ok((lines > 0).then(|| Batch { columns: vec![Column::new(vec![0_i64; lines])], notes }))
    }
}

pub(super) fn join(pieces: &[Batch]) -> Result<Batch> {
    let mut joined = Batch::concat(pieces)?;
    pieces.iter().for_each(|piece| joined.notes.bytes.extend_from_slice(&piece.notes.bytes));
    Ok(joined)
}

pub(super) fn write(reader: &mut Reader<'_>, selection: &Selection, output: &mut impl Write) -> Result<()> {
    if !selection.has_all_rows() || selection.chosen(reader.schema())? != [0] {
        return Err(refusal());
    }
    for part in reader.read(&Selection::default())? {
        output.write_all(&part?.batch.notes.bytes)?;
    }
    Ok(())
}
