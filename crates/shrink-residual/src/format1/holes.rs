//! Rows that are kept out of the segments and the layers, and are exact at every level: missing cells, NaN,
//! infinities and fill values.

use std::ops::Range;

use crate::coding::stream;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::support::simd;
use crate::support::wire::Cursor;
use crate::{BitVec, Error, Result};

/// A stretch of rows that are all missing, or all hold the value with one ordinal.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hole {
    pub(crate) rows: Range<usize>,
    pub(crate) ordinal: Option<i64>,
}

/// In order of their rows, and not overlapping.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Holes(pub(crate) Vec<Hole>);

impl Holes {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// How many of `rows` rows are no hole.
    pub(crate) fn rows_left(&self, rows: usize) -> usize {
        rows - self.0.iter().map(|hole| hole.rows.len()).sum::<usize>()
    }

    /// The stretches between the holes, some of which may be empty.
    pub(crate) fn stretches(&self, rows: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
        (0..=self.0.len()).map(move |index| {
            let start = index.checked_sub(1).map_or(0, |before| self.0[before].rows.end);
            start..self.0.get(index).map_or(rows, |hole| hole.rows.start)
        })
    }

    /// Moves the values at the start of `values` to the rows between the holes. The holes are left with any content.
    pub(crate) fn spread<T: Copy>(&self, values: &mut [T]) {
        let mut end = self.rows_left(values.len());
        for stretch in self.stretches(values.len()).rev().filter(|_| !self.is_empty()) {
            values.copy_within(end - stretch.len()..end, stretch.start);
            end -= stretch.len();
        }
    }

    /// Writes the holes' values, with NaN or zero where one is missing, and returns the mask of those, if any.
    pub(crate) fn restore<T: Number>(&self, values: &mut [T]) -> Option<BitVec> {
        let mut missing = None;
        for hole in &self.0 {
            values[hole.rows.clone()].fill(hole.ordinal.map_or(T::BLANK, T::from_ordinal));
            if hole.ordinal.is_none() {
                missing.get_or_insert_with(|| BitVec::repeat(false, values.len()))[hole.rows.clone()].fill(true);
            }
        }
        missing
    }

    pub(crate) fn read(cursor: &mut Cursor, rows: usize) -> Result<Self> {
        let count = cursor.count(rows)?;
        let gaps = stream::read(cursor, count)?;
        let lengths = stream::read(cursor, count)?;
        let has_value = stream::read(cursor, count)?;
        let ordinals = stream::read(cursor, has_value.iter().filter(|&&flag| flag != 0).count())?;
        let mut ordinals = ordinals.iter().copied();
        let mut end = 0u64;
        let holes = (0..count).map(|index| {
            let start = end.saturating_add(gaps[index] as u64);
            end = start.saturating_add(lengths[index] as u64);
            ensure(end <= rows as u64, "a hole lies past the last row")?;
            let ordinal = if has_value[index] != 0 { ordinals.next() } else { None };
            Ok(Hole { rows: start as usize..end as usize, ordinal })
        });
        holes.collect::<Result<_>>().map(Self)
    }
}

/// The guide as values of the series' type, outside the holes. Where it is not finite, it stays as it last was.
pub(crate) fn guesses<T: Number>(guide: &[f64], holes: &Holes, rows: usize) -> Result<Buffer<T>> {
    if guide.is_empty() {
        return Ok(Buffer::new(0));
    }
    if guide.len() != rows {
        return Err(Error::InvalidArgument("the guide and the values differ in length"));
    }
    let mut guesses = Buffer::new(holes.rows_left(rows));
    let mut last = 0.0;
    let mut rest = &mut *guesses;
    for stretch in holes.stretches(rows) {
        let slots;
        (slots, rest) = rest.split_at_mut(stretch.len());
        let estimates = &guide[stretch];
        if let Some(&end) = estimates.last()
            && Extent::of(estimates).is_finite
        {
            simd::map(estimates, slots, T::nearest);
            last = end;
            continue;
        }
        for (slot, &estimate) in slots.iter_mut().zip(estimates) {
            last = if estimate.is_finite() { estimate } else { last };
            *slot = T::nearest(last);
        }
    }
    Ok(guesses)
}
