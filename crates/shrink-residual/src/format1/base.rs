//! The base of `fast` and `best`: cones whose ends are snapped to a grid, so that a line is three small integers.

use std::ops::Range;

use crate::coding::stream;
use crate::encoder::integers;
use crate::format1::patches::{self, Patches};
use crate::model::lattice::Linear;
use crate::support::error::ensure;
use crate::support::number::{Number, nearest_integer};
use crate::support::simd;
use crate::support::wire::{Cursor, Put};
use crate::{Bound, Error, Result, Segment};

/// A line from `first` to `last`, both in grid steps.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub(crate) rows: usize,
    pub(crate) first: i64,
    pub(crate) last: i64,
}

pub(crate) struct Base {
    /// Every value is rounded to this lattice.
    pub(crate) unit: Linear,
    /// The grid step, in units.
    pub(crate) grid: f64,
    pub(crate) lines: Vec<Line>,
}

impl Base {
    /// Writes the lines, and patches for the `values` that they miss by more than `bound`. Returns the measured error.
    pub(crate) fn write<T: Number>(&self, values: &[T], bound: Bound, out: &mut Vec<u8>) -> f64 {
        self.unit.write(out);
        out.put_count(self.grid as usize);
        out.put_count(self.lines.len());
        let ends_before = [0].into_iter().chain(self.lines.iter().map(|line| line.last));
        let rows = self.lines.iter().map(|line| line.rows as i64).collect();
        let jumps = self.lines.iter().zip(ends_before).map(|(line, before)| line.first - before).collect();
        let rises = self.lines.iter().map(|line| line.last - line.first).collect();
        [rows, jumps, rises].iter().for_each(|field: &Vec<i64>| integers::write_quickly(field, out));
        let (mut patches, mut place) = (Patches::new(bound), Place::default());
        patches.check_with(values, |rows, decoded| self.evaluate(&mut place, rows, decoded));
        patches.write(out)
    }

    fn read(cursor: &mut Cursor, rows: usize) -> Result<Self> {
        let (unit, grid, count) = (Linear::read(cursor)?, cursor.count(1 << 20)? as f64, cursor.count(rows)?);
        let (lengths, jumps, rises) =
            (stream::read(cursor, count)?, stream::read(cursor, count)?, stream::read(cursor, count)?);
        let (mut rows_left, mut last) = (rows, 0i64);
        let lines = (0..count).map(|index| {
            let rows = usize::try_from(lengths[index]).ok().filter(|rows| (1..=rows_left).contains(rows));
            let (rows, first) =
                (rows.ok_or(Error::Damaged("a segment goes past the last row"))?, last.wrapping_add(jumps[index]));
            (rows_left, last) = (rows_left - rows, first.wrapping_add(rises[index]));
            Ok(Line { rows, first, last })
        });
        let lines = lines.collect::<Result<_>>()?;
        ensure(rows_left == 0, "the segments end before the last row")?;
        Ok(Self { unit, grid, lines })
    }

    /// The origin and the slope, in units.
    #[inline(always)]
    fn in_units(&self, line: Line) -> (f64, f64) {
        (
            line.first as f64 * self.grid,
            line.last.wrapping_sub(line.first) as f64 * self.grid / (line.rows - 1).max(1) as f64,
        )
    }

    /// `place` is at or before `rows`, and moves along.
    fn evaluate<T: Number>(&self, place: &mut Place, rows: Range<usize>, mut out: &mut [T]) {
        let (mut row, unit) = (rows.start, self.unit);
        simd::widest(
            #[inline(always)]
            || {
                while row < rows.end {
                    let line = self.lines[place.line];
                    let ((origin, slope), end) = (self.in_units(line), place.first_row + line.rows);
                    let (own, offset);
                    (own, out) =
                        std::mem::take(&mut out).split_at_mut((end.min(rows.end) - row).min(i32::MAX as usize));
                    offset = (row - place.first_row) as f64;
                    for (index, value) in own.iter_mut().enumerate() {
                        *value = T::nearest(
                            unit.value(nearest_integer(origin + slope * (offset + f64::from(index as i32)))),
                        );
                    }
                    row += own.len();
                    if row == end {
                        *place = Place { line: place.line + 1, first_row: end };
                    }
                }
            },
        );
    }
}

#[derive(Default)]
struct Place {
    line: usize,
    first_row: usize,
}

pub(crate) fn decode<T: Number>(cursor: &mut Cursor, out: &mut [T]) -> Result<()> {
    Base::read(cursor, out.len())?.evaluate(&mut Place::default(), 0..out.len(), out);
    patches::apply(cursor, out)?;
    cursor.finish()
}

pub(crate) fn segments(cursor: &mut Cursor, rows: usize) -> Result<Vec<Segment>> {
    let (base, mut end) = (Base::read(cursor, rows)?, 0);
    let to_value = |units: f64| f64::nearest(units * base.unit.step / base.unit.divisor);
    let segments = base.lines.iter().map(|&line| {
        let (origin, slope) = base.in_units(line);
        end += line.rows;
        Segment::new(end - line.rows..end, to_value(origin), to_value(slope))
    });
    Ok(segments.collect())
}
