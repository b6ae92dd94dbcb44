//! Batches to a file.

mod column;
pub(crate) mod encode;
mod similar;
pub(crate) mod sink;

use std::io::Write;
use std::sync::Arc;

use self::encode::{EncodedChunk, encode_batch};
use self::sink::Sink;
use crate::model::schema::Version;
use crate::pipeline::Pipeline;
use crate::{Batch, Error, Info, Result, Schema};

/// Writes a file from front to back, so the output may be a pipe. It holds only a few batches at a time.
///
/// ```
/// use shrink_format::{Batch, Bound, Column, DataType, Field, Schema, Writer};
///
/// let fields = vec![Field::exact("id", DataType::U32), Field::bounded("temp", DataType::F64, [Bound::new(0.1)?])];
/// let mut writer = Writer::new(Vec::new(), Schema::new(fields))?;
/// writer.write(Batch::new(vec![Column::new(vec![1_u32, 2]), Column::new(vec![20.51, 20.74])]))?;
/// let (file, info) = writer.finish()?;
/// assert_eq!((info.rows, info.bytes), (2, file.len() as u64));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer<W: Write> {
    sink: Sink<W>,
    schema: Arc<Schema>,
    encoding: Pipeline<(Result<EncodedChunk>, Batch)>,
    spare: Option<Batch>,
    has_lost_rows: bool,
}

impl<W: Write> Writer<W> {
    /// Checks the schema and writes the header.
    ///
    /// # Errors
    ///
    /// If the schema breaks a rule that its fields state or a limit of the format, or the output fails.
    pub fn new(output: W, schema: Schema) -> Result<Self> {
        let schema = Schema { version: Version::V2, ..schema };
        Ok(Self::onto(Sink::new(output, schema.clone())?, &schema))
    }

    pub(crate) fn onto(sink: Sink<W>, schema: &Schema) -> Self {
        let encoding = Pipeline::new(schema.chunk_rows() * schema.fields.len());
        Self { sink, schema: Arc::new(schema.clone()), encoding, spare: None, has_lost_rows: false }
    }

    /// The schema that batches have to fit.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Adds `batch` as one chunk, of at most [`Schema::chunk_rows`] rows.
    ///
    /// # Errors
    ///
    /// If the batch does not fit the schema. A failure to encode or write it may be reported by a later call, and the
    /// file can then not be finished.
    pub fn write(&mut self, batch: Batch) -> Result<()> {
        self.check_intact()?;
        batch.check(&self.schema)?;
        let schema = Arc::clone(&self.schema);
        self.encoding.push(move || (encode_batch(&batch, &schema), batch));
        if self.encoding.is_full() {
            self.write_oldest()?;
        }
        Ok(())
    }

    pub(crate) fn write_encoded(&mut self, chunk: EncodedChunk) -> Result<()> {
        while self.write_oldest()? {}
        self.sink.write(chunk)
    }

    /// Hands back a batch that has been written, with its old contents, so that its memory can be filled again.
    pub fn spare(&mut self) -> Option<Batch> {
        self.spare.take()
    }

    /// Writes the remaining chunks and the index, and flushes. Without this the file is incomplete.
    ///
    /// # Errors
    ///
    /// If any batch could not be encoded or written.
    pub fn finish(mut self) -> Result<(W, Info)> {
        self.check_intact()?;
        while self.write_oldest()? {}
        self.sink.finish()
    }

    fn write_oldest(&mut self) -> Result<bool> {
        let Some((chunk, batch)) = self.encoding.pop() else { return Ok(false) };
        self.spare = Some(batch);
        chunk.and_then(|chunk| self.sink.write(chunk)).inspect_err(|_| self.has_lost_rows = true)?;
        Ok(true)
    }

    fn check_intact(&self) -> Result<()> {
        if self.has_lost_rows { Err(Error::invalid("an earlier batch could not be written")) } else { Ok(()) }
    }
}
