//! The rows that a question is about, with their times and keys.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::layout::directory::{Directory, Target};
use crate::read::chunk::Chunk;
use crate::read::keys::KeyFilter;
use crate::read::parts::within;
use crate::read::selection::FillChoice;
use crate::read::time_range::TimeRange;
use crate::read::walk::Walk;
use crate::{
    Batch, Clock, Column, DataType, Error, Key, KeyGroups, Reader, Result, Scalar, Schema, Selection, Summary,
};

/// How to find the selected rows of each chunk, and what to tell of them.
#[derive(Clone)]
pub(super) struct Scan {
    pub(super) schema: Arc<Schema>,
    pub(super) rows: Range<u64>,
    time_range: Option<TimeRange>,
    keys: Option<KeyFilter>,
    /// Tells the time of each row.
    clock: Option<Clock>,
    /// The column that tells the key of each row.
    pub(super) by: Option<usize>,
    pub(super) fills: FillChoice,
    /// The file's key column, if some fills hold for only some of its keys.
    key_of_fills: Option<usize>,
}

/// How much of a chunk is selected, as far as its directory shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    Nothing,
    Unknown,
    Everything,
}

pub(super) struct ChunkRows {
    /// The selected rows, in order.
    pub(super) runs: Vec<Range<usize>>,
    /// For every row of the chunk, if the scan has a clock.
    times: Option<(Clock, Column)>,
    pub(super) keys: ChunkKeys,
    /// The file's key in every row, if the fills depend on it.
    pub(super) keys_of_fills: Option<Column>,
}

pub(super) struct ChunkKeys {
    /// The chunk's keys in order, or one `None` if the scan has no column of keys.
    pub(super) values: Vec<Option<Key>>,
    /// For every row, the place of its key among `values`. It is empty without a column of keys.
    places: Vec<u32>,
}

impl Scan {
    pub(super) fn new(
        schema: &Schema,
        selection: &Selection,
        clock: Option<&Clock>,
        by: Option<usize>,
    ) -> Result<Self> {
        selection.chosen(schema)?;
        clock.map(|clock| clock.field(schema)).transpose()?;
        if let Some(field) = by.map(|column| schema.field(column)).transpose()?.filter(|field| !field.can_be_key()) {
            return Err(Error::invalid(format_args!("column {:?} holds no exact integers or text", field.name)));
        }
        Ok(Self {
            schema: Arc::new(schema.clone()),
            rows: selection.rows.clone(),
            time_range: selection.time_range.clone(),
            keys: selection.keys.clone(),
            clock: clock.cloned(),
            by,
            fills: selection.fills.clone(),
            key_of_fills: schema.key.filter(|_| schema.fields.iter().any(|field| !field.key_fills.is_empty())),
        })
    }

    pub(super) fn coverage(&self, directory: &Directory) -> Coverage {
        let rows = within(&directory.row_range(), &self.rows);
        match self.deciding_range(directory) {
            _ if rows.is_empty() => Coverage::Nothing,
            Some(time_range) if !time_range.may_hold_any(directory) => Coverage::Nothing,
            None if rows.len() as u64 == directory.rows && self.keys.is_none() => Coverage::Everything,
            _ => Coverage::Unknown,
        }
    }

    /// The range of time, unless it is known to hold the whole chunk.
    fn deciding_range(&self, directory: &Directory) -> Option<&TimeRange> {
        self.time_range.as_ref().filter(|time_range| !time_range.holds_all(directory))
    }

    /// The earliest and the latest time of a chunk, if its summary tells them and every row has a time.
    pub(super) fn summarised_times(&self, directory: &Directory) -> Option<RangeInclusive<i128>> {
        let clock = self.clock.as_ref()?;
        let summary = &directory.columns[clock.column].summary;
        match clock.extent(summary).filter(|_| summary.finite() == summary.rows)? {
            (Scalar::Integer(first), Scalar::Integer(last)) => Some(first..=last),
            _ => None,
        }
    }

    /// Adds to `targets` the exact columns that [`Scan::rows_of`] needs.
    pub(super) fn include(&self, targets: &mut Vec<Target>, directory: &Directory) {
        let clocks = self.deciding_range(directory).map(|time_range| &time_range.clock).into_iter().chain(&self.clock);
        let keys = self.keys.iter().map(|keys| keys.column).chain(self.by).chain(self.key_of_fills);
        for target in clocks.flat_map(Clock::columns).copied().chain(keys).map(|column| self.exact(column)) {
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
    }

    fn exact(&self, column: usize) -> Target {
        (column, self.schema.fields[column].bounds.len())
    }

    /// `columns` are what `targets` decoded to.
    pub(super) fn rows_of(&self, directory: &Directory, targets: &[Target], columns: &[Column]) -> ChunkRows {
        let decoded = |column: usize| {
            let place = targets.iter().position(|&target| target == self.exact(column));
            &columns[place.expect("the scan's columns were included")]
        };
        let rows = within(&directory.row_range(), &self.rows);
        let mut runs = match self.deciding_range(directory) {
            Some(time_range) => time_range.runs(&time_range.clock.times(decoded), rows),
            None => vec![rows],
        };
        if let Some(keys) = &self.keys {
            runs = keys.narrow(decoded(keys.column), runs);
        }
        let times = self.clock.as_ref().map(|clock| (clock.clone(), clock.times(decoded).into_owned()));
        let keys_of_fills = self.key_of_fills.map(decoded).cloned();
        ChunkRows { runs, times, keys: ChunkKeys::of(self.by.map(decoded)), keys_of_fills }
    }

    /// Reads no more of a chunk than its rows' times and keys.
    pub(super) fn read(&self, reader: &mut Reader<'_>, chunk: &Chunk) -> Result<ChunkRows> {
        let mut targets = Vec::new();
        self.include(&mut targets, &chunk.directory);
        let fetched = reader.fetch_targets(chunk.clone(), targets, false)?;
        Ok(self.rows_of(&chunk.directory, &fetched.targets, &fetched.decode(Batch::default())?.columns))
    }

    /// For each of a chunk's keys, a bound on the errors of its selected rows. A key with a small range has a tighter
    /// bound than the chunk's measured error shows.
    pub(super) fn largest_errors(&self, (column, layers): Target, keys: &ChunkKeys) -> Vec<f64> {
        let field = &self.schema.fields[column];
        let layer = layers.checked_sub(1).filter(|&layer| layer < field.bounds.len() && !field.pointwise);
        let bound = |key: &Key| layer.map_or(f64::INFINITY, |layer| field.bound_for(layer, key).get());
        let selected = self.keys.as_ref().filter(|selected| Some(selected.column) == self.schema.key);
        let of_selected =
            selected.map_or(f64::INFINITY, |selected| selected.keys.iter().map(bound).fold(0.0, f64::max));
        let of_key = |key: &Option<Key>| key.as_ref().filter(|_| self.by == self.schema.key).map_or(of_selected, bound);
        keys.values.iter().map(of_key).collect()
    }
}

impl ChunkRows {
    /// The time of a row, unless it is missing or not finite.
    #[inline]
    pub(super) fn time(&self, row: usize) -> Option<Scalar> {
        let (clock, times) = self.times.as_ref()?;
        clock.time(times, row)
    }

    /// The same for a clock of integers.
    #[inline]
    pub(super) fn ticks(&self, row: usize) -> Option<i128> {
        if let Scalar::Integer(ticks) = self.time(row)? { Some(ticks) } else { None }
    }
}

impl ChunkKeys {
    fn of(column: Option<&Column>) -> Self {
        let Some(column) = column else { return Self { values: vec![None], places: Vec::new() } };
        let groups = KeyGroups::of(column);
        let of_groups: Vec<_> = (0..groups.len()).map(|group| Some(groups.key(column, group))).collect();
        let mut values = of_groups.clone();
        values.sort_unstable();
        values.dedup();
        let place_of_groups: Vec<_> =
            of_groups.iter().map(|key| values.partition_point(|it| it < key) as u32).collect();
        Self { values, places: groups.group_of_rows().iter().map(|&group| place_of_groups[group as usize]).collect() }
    }

    /// The place of a row's key among `values`.
    #[inline]
    pub(super) fn of_row(&self, row: usize) -> usize {
        self.places.get(row).map_or(0, |&place| place as usize)
    }

    /// Cuts `run` wherever its key changes, and hands each piece over with the place of its key.
    pub(super) fn cut(&self, run: Range<usize>, mut take: impl FnMut(usize, Range<usize>)) {
        let Some(places) = self.places.get(run.clone()) else { return take(0, run) };
        let mut start = run.start;
        for same in places.chunk_by(PartialEq::eq) {
            take(same[0] as usize, start..start + same.len());
            start += same.len();
        }
    }
}

/// The times of the selected rows of one chunk.
pub(super) struct ChunkTimes {
    pub(super) first_row: u64,
    pub(super) times: RangeInclusive<i128>,
}

impl Reader<'_> {
    /// The earliest and the latest time of the selected rows, or `None` if none of them has a time. Where summaries
    /// tell that, no block is read.
    ///
    /// # Errors
    ///
    /// If `clock` is not of timestamps or exact integers, the selection does not fit the file, or a block that is
    /// needed is damaged.
    pub fn time_span(&mut self, selection: &Selection, clock: &Clock) -> Result<Option<RangeInclusive<i128>>> {
        let spans = self.times_by_chunk(selection, clock)?.into_iter().map(|chunk| chunk.times);
        Ok(spans.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end())))
    }

    /// Hands over the rows of each chunk that may have some of the selection, with the summary of each chosen column
    /// there. It reads only the directories.
    ///
    /// # Errors
    ///
    /// If the selection does not fit the file, or a directory is damaged.
    pub fn for_each_summary(
        &mut self,
        selection: &Selection,
        mut visit: impl FnMut(Range<u64>, &[Summary]),
    ) -> Result<()> {
        let chosen = selection.chosen(self.schema())?;
        let scan = Scan::new(self.schema(), selection, None, None)?;
        let mut walk = Walk::new(selection.rows.clone());
        while let Some(Chunk { directory, .. }) = self.next_chunk(&mut walk)? {
            if scan.coverage(&directory) != Coverage::Nothing {
                let summaries: Vec<_> = chosen.iter().map(|&column| directory.columns[column].summary).collect();
                visit(directory.row_range(), &summaries);
            }
        }
        Ok(())
    }

    /// For each chunk in which a selected row has a time, in order.
    pub(super) fn times_by_chunk(&mut self, selection: &Selection, clock: &Clock) -> Result<Vec<ChunkTimes>> {
        check_whole_times(self.schema(), clock)?;
        let scan = Scan::new(self.schema(), selection, Some(clock), None)?;
        let mut chunks = Vec::new();
        let mut walk = Walk::new(selection.rows.clone());
        while let Some(chunk) = self.next_chunk(&mut walk)? {
            let times = match (scan.coverage(&chunk.directory), scan.summarised_times(&chunk.directory)) {
                (Coverage::Nothing, _) => None,
                (Coverage::Everything, Some(times)) => Some(times),
                _ => {
                    let rows = scan.read(self, &chunk)?;
                    let times = rows.runs.iter().cloned().flatten().filter_map(|row| rows.ticks(row));
                    let ends = times.map(|time| (time, time)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
                    ends.map(|(first, last)| first..=last)
                }
            };
            chunks.extend(times.map(|times| ChunkTimes { first_row: chunk.directory.first_row, times }));
        }
        Ok(chunks)
    }
}

pub(super) fn check_whole_times(schema: &Schema, clock: &Clock) -> Result<()> {
    match clock.field(schema)?.data_type {
        DataType::F32 | DataType::F64 if !clock.is_computed() => {
            Err(Error::invalid("rows can be grouped only by timestamps or integers"))
        }
        _ => Ok(()),
    }
}
