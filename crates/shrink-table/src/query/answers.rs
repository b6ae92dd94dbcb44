//! Figures and stretches for a query.

use shrink_format::{Group, Grouping, Reader, Schema, Selection, Stretch, Threshold};

use super::request::{Query, require_values};
use crate::meaning::names::column_names;
use crate::query::time::{Every, Timeline};
use crate::source::text;
use crate::support::message::message;
use crate::{Error, Message, Result};

/// What the items of an answer refer to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subject {
    /// The numbers in the schema of the columns that are answered for, in order.
    pub columns: Vec<usize>,
    /// The [names](column_names) of all the file's columns, by their numbers.
    pub names: Vec<String>,
    /// How to read the times of the answer, if it has any.
    pub timeline: Option<Timeline>,
    /// The column whose values are the keys of the answer.
    pub by: Option<usize>,
    /// Sentences for the user about what the answer lacks.
    pub notices: Vec<String>,
    /// The same, for any front end to word.
    pub messages: Vec<Message>,
}

impl Subject {
    /// Without columns as yet. Times that cannot be read are an error only if the answer `needs_times`, or if the
    /// file is no table at all.
    pub(super) fn new(schema: &Schema, query: &Query, needs_times: bool) -> Result<Self> {
        let mut subject = Self {
            columns: Vec::new(),
            names: column_names(schema),
            timeline: None,
            by: None,
            notices: Vec::new(),
            messages: Vec::new(),
        };
        match query.find_timeline(schema) {
            Err(error) if !needs_times && text::is_table(schema)? => {
                subject.remark(message!["no times are shown, because ", error.to_fault().message]);
            }
            timeline => subject.timeline = timeline?,
        }
        subject.by = query.by_column(schema)?;
        Ok(subject)
    }

    /// Says which fill values an answer about `selection` leaves out, and which it counts.
    pub(super) fn remark_on_fills(
        &mut self,
        reader: &mut Reader<'_>,
        query: &Query,
        selection: &Selection,
    ) -> Result<()> {
        super::fills::notices(reader, query, selection)?.into_iter().for_each(|notice| self.remark(notice));
        Ok(())
    }

    /// Says how many rows have no time, if the answer `is_by_time` or the query has limits of time.
    pub(super) fn remark_on_times(&mut self, reader: &mut Reader<'_>, query: &Query, is_by_time: bool) {
        super::timeless::notice(reader, query, is_by_time).into_iter().for_each(|notice| self.remark(notice));
    }

    fn remark(&mut self, message: Message) {
        self.notices.push(message.with_flags());
        self.messages.push(message);
    }
}

/// Counts, extremes, means and sums of the original values: overall, or for each interval and key.
#[derive(Clone, Debug)]
pub struct Stats {
    subject: Subject,
    selection: Selection,
    grouping: Grouping,
}

impl Stats {
    /// Checks the question against the file. Where `query` names no columns, it is about those of numbers, or about all
    /// of them if there are neither intervals nor keys.
    ///
    /// # Errors
    ///
    /// Those of [`Query::selection`], and [`Error::Options`] if `every` does not fit the file's times.
    pub fn new(reader: &mut Reader<'_>, query: &Query, every: Option<Every>) -> Result<Self> {
        Self::ask(reader, query, every).map_err(Error::into_sentence)
    }

    pub(crate) fn ask(reader: &mut Reader<'_>, query: &Query, every: Option<Every>) -> Result<Self> {
        let selection = query.select(reader)?;
        let schema = &text::read_schema_with_time(reader)?;
        let is_by_time = every.is_some_and(Every::is_time);
        let mut subject = Subject::new(schema, query, is_by_time)?;
        let grouping = every.map_or(Ok(Grouping::All), |every| every.grouping(subject.timeline.as_ref()))?;
        subject.columns = if every.is_none() && subject.by.is_none() {
            selection.chosen(schema)?
        } else {
            let time_columns = subject.timeline.iter().filter(|_| is_by_time).flat_map(|it| it.axis().columns());
            query.named_or_numbers(schema, &time_columns.chain(subject.by).collect::<Vec<_>>())?
        };
        let selection = selection.columns(subject.columns.clone());
        subject.remark_on_fills(reader, query, &selection)?;
        subject.remark_on_times(reader, query, is_by_time);
        Ok(Self { selection, subject, grouping })
    }

    /// The columns, times and keys of the groups.
    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// Hands over each group that has rows, by its start and then its key. Memory does not grow with their number.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, or [`Error::Format`] if the file is damaged or lacks the query's level.
    pub fn for_each(&self, reader: &mut Reader<'_>, visit: impl FnMut(Group) -> Result<()>) -> Result<()> {
        reader.for_each_group(&self.selection, &self.grouping, self.subject.by, visit)
    }
}

/// The stretches of rows whose original values are beyond a threshold.
#[derive(Clone, Debug)]
pub struct Crossings {
    subject: Subject,
    selection: Selection,
    thresholds: Vec<Threshold>,
}

impl Crossings {
    /// Checks the question against the file. Where `query` names no columns, it is about those of numbers.
    ///
    /// # Errors
    ///
    /// Those of [`Query::selection`], and [`Error::Options`] if a column holds no numbers.
    pub fn new(reader: &mut Reader<'_>, query: &Query, thresholds: &[Threshold]) -> Result<Self> {
        Self::ask(reader, query, thresholds).map_err(Error::into_sentence)
    }

    pub(crate) fn ask(reader: &mut Reader<'_>, query: &Query, thresholds: &[Threshold]) -> Result<Self> {
        let selection = query.select(reader)?;
        let schema = &text::read_schema_with_time(reader)?;
        let mut subject = Subject::new(schema, query, false)?;
        subject.columns = query.named_or_numbers(schema, subject.by.as_slice())?;
        require_values(schema, &subject.columns)?;
        let selection = selection.columns(subject.columns.clone());
        subject.remark_on_fills(reader, query, &selection)?;
        subject.remark_on_times(reader, query, false);
        Ok(Self { selection, subject, thresholds: thresholds.to_vec() })
    }

    /// The columns, times and keys of the stretches.
    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// Hands over each stretch, by threshold and then by column. Memory does not grow with their number.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, or [`Error::Format`] if the file is damaged or lacks the query's level.
    pub fn for_each(
        &self,
        reader: &mut Reader<'_>,
        mut visit: impl FnMut(Threshold, Stretch) -> Result<()>,
    ) -> Result<()> {
        let clock = self.subject.timeline.as_ref().map(|timeline| timeline.axis().clock());
        self.thresholds.iter().try_for_each(|&threshold| {
            let visit = |stretch| visit(threshold, stretch);
            reader.for_each_stretch(&self.selection, threshold, clock.as_ref(), self.subject.by, visit)
        })
    }
}
