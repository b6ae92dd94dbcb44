//! Pairing the columns of further rows with a file's, by name. Every kind of source does it in this way.

use std::collections::{HashMap, VecDeque};

use crate::{Cause, Result};

/// The columns of the further rows that have no partner yet. Those of one name keep their order.
pub(crate) struct Unpaired<'a>(HashMap<&'a str, VecDeque<usize>>);

impl<'a> FromIterator<(usize, &'a String)> for Unpaired<'a> {
    fn from_iter<I: IntoIterator<Item = (usize, &'a String)>>(columns: I) -> Self {
        let mut by_name: HashMap<_, VecDeque<_>> = HashMap::new();
        columns.into_iter().for_each(|(column, name)| by_name.entry(name.as_str()).or_default().push_back(column));
        Self(by_name)
    }
}

impl Unpaired<'_> {
    /// The first column of this name.
    pub(crate) fn take(&mut self, name: &str) -> Option<usize> {
        self.0.get_mut(name)?.pop_front()
    }

    /// The first column of this name that passes `test`.
    pub(crate) fn take_if(&mut self, name: &str, test: impl Fn(usize) -> bool) -> Option<usize> {
        let namesakes = self.0.get_mut(name)?;
        namesakes.remove(namesakes.iter().position(|&column| test(column))?)
    }

    /// Fails if any is left, since a file with the `stored` columns would lose its values.
    pub(crate) fn finish(self, stored: &[String]) -> Result<()> {
        let mut left: Vec<_> =
            self.0.iter().filter_map(|(name, namesakes)| Some((namesakes.front()?, *name))).collect();
        left.sort_unstable();
        let new: Vec<_> = left.into_iter().map(|(_, name)| name).collect();
        let Some(first) = new.first() else { return Ok(()) };
        let sentence = format!(
            "it has the columns {new:?}, which are not among the stored {stored:?}: compress it as a new file, or leave \
             them out"
        );
        Err(Cause::Misfit.with(sentence).in_column(first).into())
    }
}
