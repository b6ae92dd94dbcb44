//! Questions about the original values, which take little decoding.

use std::io;

use shrink_format::{Group, Stretch, Threshold};
use shrink_table::query::{self, Overview, Query, Subject};
use shrink_table::time::Every;
use shrink_table::typed;

use crate::error::{Error, Result};
use crate::file::File;

impl<'a> File<'a> {
    /// Asks for counts, extremes, means and sums: overall, or for `every` interval, and for each value of the query's
    /// `by`. Each figure comes with an interval that is certain to hold that of the original values.
    ///
    /// # Errors
    ///
    /// If the query or the intervals do not fit the file.
    pub fn stats(&mut self, query: &Query, every: Option<Every>) -> Result<Stats<'_, 'a>> {
        Ok(Stats { question: self.with_reader(|reader| typed::stats(reader, query, every))?, file: self })
    }

    /// Asks for the stretches of rows whose original values are beyond a threshold. No crossing is missed.
    ///
    /// # Errors
    ///
    /// If the query does not fit the file.
    pub fn crossings(&mut self, query: &Query, thresholds: &[Threshold]) -> Result<Crossings<'_, 'a>> {
        Ok(Crossings { question: self.with_reader(|reader| typed::crossings(reader, query, thresholds))?, file: self })
    }

    /// Reads the course of some columns, coarse enough to draw.
    ///
    /// # Errors
    ///
    /// If the query does not fit the file or selects no row, or the file is damaged.
    pub fn overview(&mut self, query: &Query) -> Result<Overview> {
        self.with_reader(|reader| Overview::read(reader, query))
    }
}

/// The answer of [`File::stats`], which is worked out as it is read.
#[derive(Debug)]
#[must_use]
pub struct Stats<'f, 'a> {
    file: &'f mut File<'a>,
    question: query::Stats,
}

impl Stats<'_, '_> {
    /// The columns, times and keys of the groups, and what the answer leaves out.
    pub fn subject(&self) -> &Subject {
        self.question.subject()
    }

    /// Hands over each group that has rows, by its start and then its key. Memory does not grow with their number.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, or if the file is damaged or lacks the query's level.
    pub fn for_each<E: From<Error>>(self, mut visit: impl FnMut(Group) -> Result<(), E>) -> Result<(), E> {
        let mut outcome = Visit::default();
        let done = self.file.with_reader(|reader| self.question.for_each(reader, |group| outcome.note(visit(group))));
        outcome.or(done)
    }

    /// All the groups at once.
    ///
    /// # Errors
    ///
    /// If the file is damaged or lacks the query's level.
    pub fn into_vec(self) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        self.for_each(|group| -> Result<()> {
            groups.push(group);
            Ok(())
        })?;
        Ok(groups)
    }
}

/// The answer of [`File::crossings`], which is worked out as it is read.
#[derive(Debug)]
#[must_use]
pub struct Crossings<'f, 'a> {
    file: &'f mut File<'a>,
    question: query::Crossings,
}

impl Crossings<'_, '_> {
    /// The columns, times and keys of the stretches, and what the answer leaves out.
    pub fn subject(&self) -> &Subject {
        self.question.subject()
    }

    /// Hands over each stretch, by threshold and then by column. Memory does not grow with their number.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, or if the file is damaged or lacks the query's level.
    pub fn for_each<E: From<Error>>(self, mut visit: impl FnMut(Threshold, Stretch) -> Result<(), E>) -> Result<(), E> {
        let mut outcome = Visit::default();
        let noting = |threshold, stretch| outcome.note(visit(threshold, stretch));
        let done = self.file.with_reader(|reader| self.question.for_each(reader, noting));
        outcome.or(done)
    }

    /// All the stretches at once, each with its threshold.
    ///
    /// # Errors
    ///
    /// If the file is damaged or lacks the query's level.
    pub fn into_vec(self) -> Result<Vec<(Threshold, Stretch)>> {
        let mut stretches = Vec::new();
        self.for_each(|threshold, stretch| -> Result<()> {
            stretches.push((threshold, stretch));
            Ok(())
        })?;
        Ok(stretches)
    }
}

/// Keeps the error of a caller's function, which the layers below have no type for.
pub(crate) struct Visit<E>(Option<E>);

impl<E> Default for Visit<E> {
    fn default() -> Self {
        Self(None)
    }
}

impl<E: From<Error>> Visit<E> {
    /// Gives an error of theirs in its place, to make them stop.
    pub(crate) fn note(&mut self, outcome: Result<(), E>) -> shrink_table::Result<()> {
        outcome.map_err(|error| {
            self.0 = Some(error);
            io::Error::other("stopped by the caller").into()
        })
    }

    pub(crate) fn or<T>(self, done: Result<T>) -> Result<T, E> {
        self.0.map_or_else(|| Ok(done?), Err)
    }
}
