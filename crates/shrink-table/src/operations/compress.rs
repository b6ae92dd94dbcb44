//! A user's file, or a table in memory, to a SHRINK file.

use std::io::{Read, Seek, Write};

use shrink_format::{Batch, Info, Schema, Writer};

use super::plan::{Pass, with_decisions};
use crate::meaning::plan::Decisions;
use crate::meaning::table::{Batches, Table};
use crate::source::audit::Audit;
use crate::support::input::Input;
use crate::support::message::Message;
use crate::{Options, Result, source};

/// What [`compress`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The file's columns, errors and sizes.
    pub info: Info,
    /// What the user should know about how the input was read.
    pub notices: Vec<Message>,
    /// The options that are probably mistakes, such as a bound that is wider than a column's usual spread.
    pub warnings: Vec<Message>,
}

/// [`compress`](crate::compress), with faults and messages.
pub fn compress(mut input: impl Read + Seek, output: impl Write, options: &Options) -> Result<Compressed> {
    let mut input = Input::new(&mut input)?;
    let survey = source::report(&mut input, options)?;
    with_decisions(&mut input, survey, options, |decisions, pass| write(decisions, pass, output))
}

/// [`compress_batches`](crate::compress_batches), with faults and messages.
pub fn compress_batches<I: Iterator<Item = Result<Batch>>>(
    schema: Schema,
    batches: impl FnMut(&Schema) -> I,
    output: impl Write,
    options: &Options,
) -> Result<Compressed> {
    let survey = source::report_memory(schema, options)?;
    with_decisions(&mut InMemory::new(batches), survey, options, |decisions, pass| write(decisions, pass, output))
}

fn write(decisions: Decisions, mut pass: Pass<'_>, output: impl Write) -> Result<Compressed> {
    let Decisions { schema, mut notices, warnings, .. } = decisions;
    let mut audit = Audit::new(&schema)?;
    let mut writer = Writer::new(output, schema)?;
    pass.for_each(|batch| {
        audit.add(&batch);
        writer.write(batch)?;
        Ok(writer.spare())
    })?;
    let (_, info) = writer.finish()?;
    notices.extend(notices_of(&pass, audit, &info.schema)?);
    Ok(Compressed { info, notices, warnings })
}

/// What the source has to say once all its rows have gone by. The remarks on text are those that are stored.
pub(super) fn notices_of(pass: &Pass<'_>, audit: Audit, schema: &Schema) -> Result<Vec<Message>> {
    Ok(pass.source().notices().into_iter().chain(audit.notices()).chain(source::text::remarks(schema)?).collect())
}

pub(super) struct InMemory<F, I> {
    start: F,
    pass: Option<I>,
}

impl<F, I> InMemory<F, I> {
    pub(super) fn new(start: F) -> Self {
        Self { start, pass: None }
    }
}

impl<F: FnMut(&Schema) -> I, I: Iterator<Item = Result<Batch>>> Table for InMemory<F, I> {
    fn batches(&mut self, schema: &Schema) -> Result<Box<dyn Batches + '_>> {
        Ok(Box::new(Given(self.pass.insert((self.start)(schema)))))
    }
}

struct Given<'a>(&'a mut dyn Iterator<Item = Result<Batch>>);

impl Batches for Given<'_> {
    fn next(&mut self, _: Option<Batch>) -> Result<Option<Batch>> {
        self.0.next().transpose()
    }
}
