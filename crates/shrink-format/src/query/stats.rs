//! Counts, extremes, means and sums, overall or for each interval and key.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::chunk_groups::{ChunkGroups, Job};
use super::grouping::Grouping;
use super::ledger::{GroupId, Ledger, Total};
use super::scan::{ChunkTimes, Coverage, Scan, check_whole_times};
use super::tally::{Figures, Tally};
use crate::layout::directory::Directory;
use crate::pipeline::Pipeline;
use crate::read::chunk::Chunk;
use crate::read::walk::Walk;
use crate::{DataType, Error, Key, Level, Reader, Result, Selection};

/// The figures of some rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The row or the time at which the group's interval starts, and 0 for [`Grouping::All`].
    pub start: i128,
    /// The value that its rows have in the column that they are grouped by, if there is one.
    pub key: Option<Key>,
    /// How many of the selected rows are in it.
    pub rows: u64,
    /// One for each chosen column.
    pub columns: Vec<Figures>,
}

/// What is asked, and what is known of the chunks before their values are read.
struct Question {
    chosen: Vec<(usize, Level)>,
    scan: Scan,
    grouping: Grouping,
    /// By a chunk's first row, for intervals of time in an input that can be read more than once.
    reaches: Option<BTreeMap<u64, Reach>>,
}

/// The groups that a chunk may add to, by their starts.
#[derive(Clone)]
struct Reach {
    starts: RangeInclusive<i128>,
    /// No later chunk adds to a group that starts before this.
    complete_before: i128,
}

impl Question {
    /// Whether the chunk's summaries leave out the same fills as the question does.
    fn agrees_with(&self, directory: &Directory) -> bool {
        let Scan { schema, fills, .. } = &self.scan;
        self.chosen.iter().all(|&(at, _)| fills.agrees_with(&schema.fields[at], &directory.columns[at].summary))
    }

    /// `None` if none of the chunk's rows is in a group.
    fn reach(&self, directory: &Directory) -> Option<Reach> {
        let start = |place: i128| self.grouping.interval(place).start;
        let rows = directory.row_range();
        match (self.grouping.clock(), &self.reaches) {
            (None, _) => Some(Reach {
                starts: start(rows.start.into())..=start(i128::from(rows.end) - 1),
                complete_before: start(rows.end.into()),
            }),
            (Some(_), Some(reaches)) => reaches.get(&rows.start).cloned(),
            (Some(_), None) => {
                let starts = self.scan.summarised_times(directory).map(|it| start(*it.start())..=start(*it.end()));
                Some(Reach { starts: starts.unwrap_or(i128::MIN..=i128::MAX), complete_before: i128::MIN })
            }
        }
    }
}

impl Reader<'_> {
    /// The figures of the selected rows' original values, for each group that has rows, in order.
    ///
    /// A chunk that lies wholly in one group is answered from its summaries. The others are decoded at the selection's
    /// level, so [`Level::Base`] is quickest and a finer one gives narrower intervals.
    ///
    /// ```
    /// use shrink_format::{Bound, Grouping, Level, Options, Reader, Selection, compress};
    ///
    /// let file = compress(&[3.0, 1.0, 4.0, 1.0, 5.0], &Options::default().bounds([Bound::new(0.5)?]))?;
    /// let selection = Selection::default().rows(0..3).level(Level::Base);
    /// let groups = Reader::new(std::io::Cursor::new(file))?.stats(&selection, &Grouping::All)?;
    /// let max = groups[0].columns[0].max.expect("there are values");
    /// assert!(max.low.to_f64() <= 4.0 && 4.0 <= max.high.to_f64());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the selection or the clock does not fit the file, the file lacks the level, or a block that is needed is
    /// damaged.
    pub fn stats(&mut self, selection: &Selection, grouping: &Grouping) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        self.for_each_group(selection, grouping, None, |group| {
            groups.push(group);
            Ok::<(), Error>(())
        })?;
        Ok(groups)
    }

    /// Hands the groups of [`Reader::stats`] to `visit` as they become complete. With `by`, each interval has a group
    /// for each value that its rows have in that column, in the order of [`Key`].
    ///
    /// Memory does not grow with the number of groups: where times go back a long way, the file is read several times
    /// instead. Only a stream has to keep all its intervals of time until it ends.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, and those of [`Reader::stats`].
    pub fn for_each_group<E: From<Error>>(
        &mut self,
        selection: &Selection,
        grouping: &Grouping,
        by: Option<usize>,
        mut visit: impl FnMut(Group) -> Result<(), E>,
    ) -> Result<(), E> {
        let question = self.question(selection, grouping, by)?;
        let mut ledger = Ledger::new(question.chosen.len(), self.rows().is_some());
        if matches!(grouping, Grouping::All) && by.is_none() {
            ledger.add((0, None), Total { rows: 0, tallies: vec![Tally::default(); question.chosen.len()] });
        }
        let mut finish = |((start, key), total): (GroupId, Total)| {
            visit(Group { start, key, rows: total.rows, columns: total.tallies.iter().map(Tally::figures).collect() })
        };
        loop {
            self.pass(&question, &mut ledger, &mut finish)?;
            if !ledger.start_next_pass() {
                return Ok(());
            }
        }
    }

    fn question(&mut self, selection: &Selection, grouping: &Grouping, by: Option<usize>) -> Result<Question> {
        let chosen = selection.resolve(self.schema())?;
        let scan = Scan::new(self.schema(), selection, grouping.clock(), by)?;
        let mut reaches = None;
        if let Some(clock) = grouping.clock() {
            check_whole_times(self.schema(), clock)?;
            if self.rows().is_some() {
                let start = |time: &i128| grouping.interval(*time).start;
                let mut earliest = i128::MAX;
                let reach = |ChunkTimes { first_row, times }| {
                    let starts = start(times.start())..=start(times.end());
                    let complete_before = earliest;
                    earliest = earliest.min(*starts.start());
                    (first_row, Reach { starts, complete_before })
                };
                reaches = Some(self.times_by_chunk(selection, clock)?.into_iter().rev().map(reach).collect());
            }
        }
        Ok(Question { chosen, scan, grouping: grouping.clone(), reaches })
    }

    /// Goes over the file once, and finishes the groups that the ledger has room for.
    fn pass<E: From<Error>>(
        &mut self,
        question: &Question,
        ledger: &mut Ledger,
        finish: &mut dyn FnMut((GroupId, Total)) -> Result<(), E>,
    ) -> Result<(), E> {
        // Besides the chosen columns there are their bases, the clock and the runs of rows.
        let mut decoding = Pipeline::new(self.schema().chunk_rows() * (2 * question.chosen.len() + 5));
        let mut walk = Walk::new(question.scan.rows.clone());
        while let Some(chunk) = self.next_chunk(&mut walk)? {
            let coverage = question.scan.coverage(&chunk.directory);
            let reach = question.reach(&chunk.directory).filter(|_| coverage != Coverage::Nothing);
            let Some(Reach { starts, complete_before }) = reach else { continue };
            if !ledger.may_want(*starts.start(), *starts.end()) {
                continue;
            }
            let has_all_times =
                question.grouping.clock().is_none() || question.scan.summarised_times(&chunk.directory).is_some();
            let is_one_group = has_all_times && starts.start() == starts.end() && question.scan.by.is_none();
            if coverage == Coverage::Everything && is_one_group && question.agrees_with(&chunk.directory) {
                let groups = ChunkGroups::Summarised(*starts.start(), self.summarised(&chunk, &question.chosen)?);
                // In line with the rest, so that the order of the additions does not depend on the threads.
                decoding.push_done((Ok(groups), complete_before));
            } else {
                let job = Job::fetch(self, chunk, &question.chosen, &question.scan, &question.grouping)?;
                decoding.push_heavy(job.side_memory(), move || (job.decode(), complete_before));
            }
            while let Some((groups, complete_before)) = decoding.pop_if_full() {
                groups?.enter(ledger, complete_before, finish)?;
            }
        }
        while let Some((groups, complete_before)) = decoding.pop() {
            groups?.enter(ledger, complete_before, finish)?;
        }
        std::iter::from_fn(|| ledger.pop_before(i128::MAX)).try_for_each(finish)
    }

    fn summarised(&self, chunk: &Chunk, chosen: &[(usize, Level)]) -> Result<Total> {
        let tally = |&(column, level): &(usize, Level)| {
            let field = &self.schema().fields[column];
            let entry = &chunk.directory.columns[column];
            // A level that the file lacks is refused whether or not this chunk needs it.
            level.layers(field, entry)?;
            let tally = Tally::of_summary(&entry.summary);
            Ok(if field.data_type == DataType::Text { tally.counts_only() } else { tally })
        };
        Ok(Total { rows: chunk.directory.rows, tallies: chosen.iter().map(tally).collect::<Result<_>>()? })
    }
}
