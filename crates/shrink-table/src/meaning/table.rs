//! What every kind of source gives: its rows, in batches.

use shrink_format::{Batch, Schema};

use crate::{Message, Result};

/// One pass over the rows of an input.
pub(crate) trait Batches {
    /// The next chunk, which may reuse the memory of `spare`.
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>>;

    /// What the user should know about the rows so far.
    fn notices(&self) -> Vec<Message> {
        Vec::new()
    }

    /// The user's spellings of a missing value that no cell of text has had so far.
    fn unmet_missing(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Rows that can be gone over any number of times.
pub(crate) trait Table {
    /// A pass from the start, in the chunks that `schema` asks for.
    fn batches(&mut self, schema: &Schema) -> Result<Box<dyn Batches + '_>>;
}
