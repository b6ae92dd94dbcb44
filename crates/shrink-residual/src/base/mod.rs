//! The base of `fast` and `best`: cones whose ends are snapped to a grid, so that a line is three small integers.

pub(crate) mod budget;

use std::ops::Range;

use shrink_core::grow_cone;

use crate::error::ensure;
use crate::extent::Extent;
use crate::lattice::Linear;
use crate::number::{Number, greater, lesser, nearest_integer};
use crate::patches::{self, Patches};
use crate::wire::{Cursor, Put};
use crate::{Bound, Error, Result, Segment, simd, stream};

/// Shares of the bound. Snapping a line's end adds half a grid step to the cone's threshold, and rounding its values
/// to a short decimal adds half a unit, which is a twentieth of a grid step at most.
const THRESHOLD: f64 = 0.8;
const GRID: f64 = 0.35;

/// A line from `first` to `last`, both in grid steps.
#[derive(Clone, Copy)]
struct Line {
    rows: usize,
    first: i64,
    last: i64,
}

pub(crate) struct Base {
    /// Every value is rounded to this lattice.
    unit: Linear,
    /// The grid step, in units.
    grid: f64,
    lines: Vec<Line>,
}

/// Calls `close` with the rows, the origin and the slope of each cone, until it returns false.
#[inline(always)]
fn trace(values: &[f64], bound: f64, snap: impl Fn(f64) -> f64, mut close: impl FnMut(usize, f64, f64) -> bool) {
    let (threshold, mut rest) = (THRESHOLD * bound, values);
    while let Some(&first) = rest.first() {
        // In noise, the middle of the next values is a better origin than the first of them.
        let (low, high) =
            rest.iter().take(12).fold((first, first), |(low, high), &value| (lesser(low, value), greater(high, value)));
        let origin = snap(if high - low < 1.5 * threshold { low / 2.0 + high / 2.0 } else { first });
        let (rows, span) = grow_cone(rest, origin, threshold);
        if !close(rows, origin, if rows > 1 { span.lower / 2.0 + span.upper / 2.0 } else { 0.0 }) {
            return;
        }
        rest = &rest[rows..];
    }
}

impl Base {
    /// Follows the finite `values` to about `bound`. None if that takes more than `most_lines`.
    pub(crate) fn fit(values: &[f64], extent: Extent<f64>, bound: f64, most_lines: usize) -> Option<Self> {
        let is_flat = extent.half_range() <= 0.97 * bound;
        let step = (if is_flat { extent.half_range() / 32.0 } else { GRID * bound }).max(extent.magnitude() * 1e-12);
        let step = Linear::decimal(step, 2);
        let unit = Linear::decimal(step.spacing() / 10.0, 1);
        let unit = Linear { step: if unit.divisor > 1.0 { 1.0 } else { unit.step }, ..unit };
        let grid = (step.spacing() / unit.spacing()).round().max(1.0);
        let (points, mut lines) = (Linear { step: unit.step * grid, ..unit }, Vec::new());
        if is_flat {
            let middle = points.index(extent.least / 2.0 + extent.greatest / 2.0);
            lines.push(Line { rows: values.len(), first: middle, last: middle });
            return Some(Self { unit, grid, lines });
        }
        simd::widest(
            #[inline(always)]
            || {
                trace(
                    values,
                    bound,
                    |value| f64::nearest(points.value(points.index(value))),
                    |rows, origin, slope| {
                        lines.push(Line {
                            rows,
                            first: points.index(origin),
                            last: points.index(origin + slope * (rows - 1) as f64),
                        });
                        lines.len() <= most_lines
                    },
                );
            },
        );
        (lines.len() <= most_lines).then_some(Self { unit, grid, lines })
    }

    /// Writes the lines, and patches for the `values` that they miss by more than `bound`. Returns the measured error.
    pub(crate) fn write<T: Number>(&self, values: &[T], bound: Bound, out: &mut Vec<u8>) -> f64 {
        self.unit.write(out);
        out.put_count(self.grid as usize);
        out.put_count(self.lines.len());
        let ends_before = [0].into_iter().chain(self.lines.iter().map(|line| line.last));
        let rows = self.lines.iter().map(|line| line.rows as i64).collect();
        let jumps = self.lines.iter().zip(ends_before).map(|(line, before)| line.first - before).collect();
        let rises = self.lines.iter().map(|line| line.last - line.first).collect();
        [rows, jumps, rises].iter().for_each(|field: &Vec<i64>| stream::write_quickly(field, out));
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
