//! The lines of a base. Their ends are snapped to a grid, so that a line is three small integers.

use std::ops::Range;

use super::{lattice, patches};
use crate::coding::stream;
use crate::model::lattice::Linear;
use crate::model::limits::Limits;
use crate::support::error::ensure;
use crate::support::number::{Number, nearest_integer};
use crate::support::simd;
use crate::support::wire::Cursor;
use crate::{Error, Result, Segment};

pub(crate) const MAX_GRID: usize = 1 << 20;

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
    pub(crate) fn read(cursor: &mut Cursor, rows: usize) -> Result<Self> {
        let unit = lattice::read_linear(cursor)?;
        let grid = cursor.count(MAX_GRID)? as f64;
        let count = cursor.count(rows)?;
        let lengths = stream::read(cursor, count)?;
        let jumps = stream::read(cursor, count)?;
        let rises = stream::read(cursor, count)?;
        Self::from_fields(unit, grid, [&lengths, &jumps, &rises], rows)
    }

    /// A line starts `jump` above the end of the one before, and ends `rise` above its start. They must cover `rows`.
    pub(crate) fn from_fields(
        unit: Linear,
        grid: f64,
        [lengths, jumps, rises]: [&[i64]; 3],
        rows: usize,
    ) -> Result<Self> {
        let mut rows_left = rows;
        let mut last = 0i64;
        let lines = lengths.iter().zip(jumps).zip(rises).map(|((&length, &jump), &rise)| {
            let rows = usize::try_from(length).ok().filter(|rows| (1..=rows_left).contains(rows));
            let rows = rows.ok_or(Error::Damaged("a segment goes past the last row"))?;
            let first = last.wrapping_add(jump);
            rows_left -= rows;
            last = first.wrapping_add(rise);
            Ok(Line { rows, first, last })
        });
        let lines = lines.collect::<Result<_>>()?;
        ensure(rows_left == 0, "the segments end before the last row")?;
        Ok(Self { unit, grid, lines })
    }

    /// The rows of each line.
    pub(crate) fn line_rows(&self) -> impl Iterator<Item = Range<usize>> {
        self.lines.iter().scan(0, |end, line| {
            *end += line.rows;
            Some(*end - line.rows..*end)
        })
    }

    /// The origin and the slope, in units.
    #[inline(always)]
    fn in_units(&self, line: Line) -> (f64, f64) {
        let rise = line.last.wrapping_sub(line.first) as f64 * self.grid;
        (line.first as f64 * self.grid, rise / (line.rows - 1).max(1) as f64)
    }

    /// Gives the value of `line` at a whole number of rows into it.
    #[inline(always)]
    pub(crate) fn values_of<T: Number>(&self, line: Line, limits: Limits<T>) -> impl Fn(f64) -> T + Copy + use<T> {
        let (origin, slope) = self.in_units(line);
        let unit = self.unit;
        let clamp = limits.clamp();
        #[inline(always)]
        move |offset| clamp(T::nearest(unit.value(nearest_integer(origin + slope * offset))))
    }

    /// Fills `out`, which has all the rows.
    pub(crate) fn evaluate<T: Number>(&self, limits: Limits<T>, out: &mut [T]) {
        // Counting in 32 bits lets the loop vectorise.
        const PIECE: usize = i32::MAX as usize;
        simd::widest(
            #[inline(always)]
            move || {
                for (&line, rows) in self.lines.iter().zip(self.line_rows()) {
                    let value_at = self.values_of(line, limits);
                    for (piece, out) in out[rows].chunks_mut(PIECE).enumerate() {
                        for (index, value) in out.iter_mut().enumerate() {
                            *value = value_at((piece * PIECE) as f64 + f64::from(index as i32));
                        }
                    }
                }
            },
        );
    }

    pub(crate) fn segments(&self) -> Vec<Segment> {
        let to_value = |units: f64| f64::nearest(units * self.unit.step / self.unit.divisor);
        let segment = |(&line, rows)| {
            let (origin, slope) = self.in_units(line);
            Segment::new(rows, to_value(origin), to_value(slope))
        };
        self.lines.iter().zip(self.line_rows()).map(segment).collect()
    }
}

pub(crate) fn decode<T: Number>(cursor: &mut Cursor, out: &mut [T]) -> Result<()> {
    Base::read(cursor, out.len())?.evaluate(Limits::NONE, out);
    patches::apply(cursor, out)?;
    cursor.finish()
}
