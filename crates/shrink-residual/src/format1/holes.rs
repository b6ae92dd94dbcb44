//! Rows that are kept out of the segments and the layers, and are exact at every level: missing cells, NaN,
//! infinities and fill values.

use std::ops::Range;

use crate::coding::stream;
use crate::encoder::integers;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::{Cursor, Put};
use crate::{BitSlice, BitVec, Error, Result};

/// A stretch of rows that are all missing, or all hold the value with one ordinal.
#[derive(Clone, Debug, PartialEq)]
struct Hole {
    rows: Range<usize>,
    ordinal: Option<i64>,
}

/// In order of their rows, and not overlapping.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Holes(Vec<Hole>);

impl Holes {
    /// The missing rows, and those whose value is not `ordinary`.
    pub(crate) fn find<T: Number>(values: &[T], missing: Option<&BitSlice>, ordinary: impl Fn(T) -> bool) -> Self {
        let mut holes: Vec<Hole> = Vec::new();
        let mut missing_rows = missing.unwrap_or_default().iter_ones().peekable();
        for (row, &value) in values.iter().enumerate() {
            let ordinal = match missing_rows.next_if_eq(&row) {
                Some(_) => None,
                None if ordinary(value) => continue,
                None => Some(value.ordinal()),
            };
            match holes.last_mut() {
                Some(last) if last.rows.end == row && last.ordinal == ordinal => last.rows.end += 1,
                _ => holes.push(Hole { rows: row..row + 1, ordinal }),
            }
        }
        Self(holes)
    }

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

    /// The values outside the holes.
    pub(crate) fn squeeze<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let mut kept = Vec::with_capacity(self.rows_left(values.len()));
        self.stretches(values.len()).for_each(|stretch| kept.extend_from_slice(&values[stretch]));
        kept
    }

    /// Undoes `squeeze` in place, for values at the start of `values`. The holes are left with any content.
    pub(crate) fn spread<T: Copy>(&self, values: &mut [T]) {
        let mut end = self.rows_left(values.len());
        for stretch in self.stretches(values.len()).rev().filter(|_| !self.is_empty()) {
            values.copy_within(end - stretch.len()..end, stretch.start);
            end -= stretch.len();
        }
    }

    /// A copy in which each hole repeats the ordinary value before it, or else the first one, so that lines can
    /// run through.
    pub(crate) fn bridge<T: Number>(&self, values: &[T]) -> Vec<T> {
        let first = self.stretches(values.len()).find(|stretch| !stretch.is_empty());
        let first = first.map_or_else(T::default, |stretch| values[stretch.start]);
        let mut bridged = values.to_vec();
        for hole in &self.0 {
            let held = hole.rows.start.checked_sub(1).map_or(first, |row| bridged[row]);
            bridged[hole.rows.clone()].fill(held);
        }
        bridged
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

    pub(crate) fn write(&self, out: &mut Vec<u8>, rows: usize) {
        let field = |of: fn(&Hole) -> Option<i64>| self.0.iter().filter_map(of).collect::<Vec<_>>();
        let gaps: Vec<i64> = self.stretches(rows).take(self.0.len()).map(|stretch| stretch.len() as i64).collect();
        out.put_count(self.0.len());
        integers::write_quickly(&gaps, out);
        integers::write(&field(|hole| Some(hole.rows.len() as i64)), out);
        integers::write(&field(|hole| Some(hole.ordinal.is_some().into())), out);
        integers::write(&field(|hole| hole.ordinal), out);
    }

    pub(crate) fn read(cursor: &mut Cursor, rows: usize) -> Result<Self> {
        let count = cursor.count(rows)?;
        let (gaps, lengths) = (stream::read(cursor, count)?, stream::read(cursor, count)?);
        let has_value = stream::read(cursor, count)?;
        let ordinals = stream::read(cursor, has_value.iter().filter(|&&flag| flag != 0).count())?;
        let (mut ordinals, mut end) = (ordinals.iter().copied(), 0u64);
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
    let (mut guesses, mut last) = (Buffer::new(holes.rows_left(rows)), 0.0);
    let mut rest = &mut *guesses;
    for stretch in holes.stretches(rows) {
        let slots;
        (slots, rest) = rest.split_at_mut(stretch.len());
        for (slot, &estimate) in slots.iter_mut().zip(&guide[stretch]) {
            last = if estimate.is_finite() { estimate } else { last };
            *slot = T::nearest(last);
        }
    }
    Ok(guesses)
}
