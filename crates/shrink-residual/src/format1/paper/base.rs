//! Reads a merged base: lines, each with the first rows of the segments that lie on it.

use bitvec::vec::BitVec;
use shrink_core::{Origin, Slope, Threshold};

use super::runs::{BlockCoding, Run};
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Bound, Error, Result, Segment};

const UNCOVERED: &str = "the base's lines do not cover the rows";

/// The segments in the order of their rows, checked to cover each of `rows` once.
pub(crate) fn segments(cursor: &mut Cursor, rows: usize, coding: &BlockCoding) -> Result<Vec<Segment>> {
    let mut segments = Vec::new();
    for_each_segment(cursor, rows, coding, &mut |segment| segments.push(segment))?;
    segments.sort_unstable_by_key(|segment| segment.rows.start);
    Ok(segments)
}

/// Fills `out` with the base's values.
pub(crate) fn decode<T: Number>(cursor: &mut Cursor, out: &mut [T], coding: &BlockCoding) -> Result<()> {
    for_each_segment(cursor, out.len(), coding, &mut |segment| predict(&segment, out))
}

/// Fills the rows of `out` that `segment` covers.
pub(crate) fn predict<T: Number>(segment: &Segment, out: &mut [T]) {
    for (offset, value) in out[segment.rows.clone()].iter_mut().enumerate() {
        *value = T::nearest(segment.value_after(offset as f64));
    }
}

/// Visits the segments line by line. Besides a block of each run, it holds only one bit for each row.
fn for_each_segment(
    cursor: &mut Cursor,
    rows: usize,
    coding: &BlockCoding,
    visit: &mut dyn FnMut(Segment),
) -> Result<()> {
    let threshold = Bound::new(cursor.f64()?).map_err(|_| Error::Damaged("the base's threshold is no bound"))?;
    let lines = cursor.count(rows)?;
    let mut field = || Run::take(cursor, lines, coding);
    let [levels, rises, digits, exponents, uses] = [field()?, field()?, field()?, field()?, field()?];
    let gaps = Run::take(cursor, count_segments(&uses, lines, rows)?, coding)?;
    cursor.finish()?;
    let is_start = mark_starts(&uses, &gaps, lines, rows)?;

    let [mut levels, mut rises, mut digits, mut exponents, mut uses, mut gaps] =
        [&levels, &rises, &digits, &exponents, &uses, &gaps].map(Run::reader);
    let mut steps = 0i64;
    for _ in 0..lines {
        steps = steps.wrapping_add(rises.read()?);
        let origin = Threshold(threshold).value_of(Origin { level: levels.read()?, steps });
        let slope = Slope { digits: digits.read()?, exponent: exponents.read()? }.value();
        let mut start = 0;
        for _ in 0..uses.read::<usize>()? {
            ensure(origin.is_finite() && slope.is_finite(), UNCOVERED)?;
            start += gaps.read::<usize>()?;
            let end = is_start[start + 1..].first_one().map_or(rows, |between| start + 1 + between);
            visit(Segment::new(start..end, origin, slope));
        }
    }
    Ok(())
}

fn count_segments(uses: &Run, lines: usize, rows: usize) -> Result<usize> {
    let mut uses = uses.reader();
    let mut segments = 0usize;
    for _ in 0..lines {
        segments = segments.saturating_add(uses.read()?);
    }
    ensure(segments <= rows, "the base has more cones than rows")?;
    Ok(segments)
}

/// Which rows start a segment. A segment ends where the next of any line starts, so all must be known first.
fn mark_starts(uses: &Run, gaps: &Run, lines: usize, rows: usize) -> Result<BitVec> {
    let mut is_start = BitVec::repeat(false, rows);
    let mut uses = uses.reader();
    let mut gaps = gaps.reader();
    for _ in 0..lines {
        let mut start = 0usize;
        for _ in 0..uses.read::<usize>()? {
            start = start.saturating_add(gaps.read()?);
            ensure(start < rows && !is_start.replace(start, true), UNCOVERED)?;
        }
    }
    ensure(rows == 0 || is_start[0], UNCOVERED)?;
    Ok(is_start)
}
