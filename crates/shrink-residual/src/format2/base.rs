//! The base of `fast` and `best`: format 1's lines, each with its own error and the mean of what it leaves over.
//!
//! The block is its flags, the holes, the lines, the limits and the patches. All that depends on the values' type comes
//! last, so that lines and their accuracy can be read without knowing it.

use super::lattice::read_exponent;
use super::limits;
use crate::coding::stream;
use crate::format1::base::{Base, MAX_GRID};
use crate::format1::holes::Holes;
use crate::format1::patches;
use crate::model::lattice::Linear;
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Result, SegmentAccuracy};

/// The two lowest flags are those of the limits.
pub(crate) const HAS_HOLES: u8 = 4;
pub(crate) const HAS_LINES: u8 = 8;
/// Up to this many lines, each field is a plain `int`, which is shorter than a stream.
pub(crate) const MOST_PLAIN_LINES: usize = 4;

/// A size of zero or more, rounded up to three significant bits: the leading 14 bits of an f64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Magnitude(pub(crate) i64);

impl Magnitude {
    const DROPPED_BITS: u32 = 50;
    const INFINITE: i64 = (f64::INFINITY.to_bits() >> Self::DROPPED_BITS) as i64;
    /// A segment's error lies at most this many codes below the largest, which is a factor of 256.
    pub(crate) const MAX_DROP: i64 = 32;
    /// In place of a drop: the segment has no error.
    pub(crate) const NO_ERROR: i64 = Self::MAX_DROP + 1;

    pub(crate) fn at_least(size: f64) -> Self {
        Self(size.to_bits().div_ceil(1 << Self::DROPPED_BITS) as i64)
    }

    pub(crate) fn get(self) -> f64 {
        f64::from_bits((self.0.clamp(0, Self::INFINITE) as u64) << Self::DROPPED_BITS).min(f64::MAX)
    }
}

/// How the segments' errors and mean residuals are counted.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub(crate) largest_error: Magnitude,
    /// The coarsest step of a mean.
    pub(crate) mean_step: Magnitude,
}

impl Scale {
    pub(crate) fn error(self, drop: i64) -> f64 {
        if drop == Magnitude::NO_ERROR { 0.0 } else { Magnitude(self.largest_error.0.saturating_sub(drop)).get() }
    }

    /// What one count of a mean adds to the residuals' sum, in a segment of `rows` rows with this `error`.
    pub(crate) fn sum_step(self, rows: usize, error: f64) -> f64 {
        self.mean_step.get().min(error / 4.0).max(f64::MIN_POSITIVE) * rows as f64
    }

    fn accuracy(self, rows: std::ops::Range<usize>, drop: i64, mean: i64) -> SegmentAccuracy {
        // A little over a half, for the rounding in the encoder's sum.
        const DOUBT: f64 = 0.501;
        let error = self.error(drop);
        let step = self.sum_step(rows.len(), error);
        let most = error * rows.len() as f64 * (1.0 + 1e-15);
        let end = |side: f64| {
            if (2.0 * most).is_finite() {
                ((mean as f64 + side * DOUBT) * step).clamp(-most, most)
            } else {
                side * f64::INFINITY
            }
        };
        SegmentAccuracy { rows, error, residual_sum: (end(-1.0), end(1.0)) }
    }
}

/// A base block, read as far as its holes.
pub(crate) struct Reader<'a> {
    flags: u8,
    cursor: Cursor<'a>,
    rows: usize,
}

impl<'a> Reader<'a> {
    /// An empty block has no flags set.
    pub(crate) fn new(bytes: &'a [u8], rows: usize) -> Result<(Holes, Self)> {
        let mut cursor = Cursor::new(bytes);
        let flags = if cursor.is_empty() { 0 } else { cursor.byte()? };
        ensure(flags < 2 * HAS_LINES, "a base has unknown flags")?;
        let holes = if flags & HAS_HOLES == 0 { Holes::default() } else { Holes::read(&mut cursor, rows)? };
        Ok((holes, Self { flags, cursor, rows }))
    }

    fn field(&mut self, count: usize, lines: usize) -> Result<Vec<i64>> {
        if lines <= MOST_PLAIN_LINES {
            (0..count).map(|_| self.cursor.signed()).collect()
        } else {
            stream::read(&mut self.cursor, count)
        }
    }

    pub(crate) fn lines(&mut self) -> Result<Option<(Base, Vec<SegmentAccuracy>)>> {
        if self.flags & HAS_LINES == 0 {
            return Ok(None);
        }
        let unit = Linear::power_of_ten(read_exponent(&mut self.cursor)?);
        let grid = self.cursor.count(MAX_GRID)? as f64;
        let count = self.cursor.count(self.rows)?;
        ensure(count > 0, "a base has no lines")?;
        // The last line takes the rest, so that a cut one does not spoil equal lengths.
        let mut lengths = self.field(count - 1, count)?;
        lengths.push(lengths.iter().fold(self.rows as i64, |left, &length| left.wrapping_sub(length)));
        let jumps = self.field(count, count)?;
        let rises = self.field(count, count)?;
        let base = Base::from_fields(unit, grid, [&lengths, &jumps, &rises], self.rows)?;

        let largest_error = Magnitude(self.cursor.count(Magnitude::INFINITE as usize)? as i64);
        let scale = Scale { largest_error, mean_step: Magnitude(largest_error.0.wrapping_sub(self.cursor.signed()?)) };
        let drops = self.field(count, count)?;
        let means = self.field(count, count)?;
        let accuracy =
            base.line_rows().zip(drops).zip(means).map(|((rows, drop), mean)| scale.accuracy(rows, drop, mean));
        let accuracy = accuracy.collect();
        Ok(Some((base, accuracy)))
    }

    /// Fills `out` with the base's values, holes aside. Without lines they are 0.
    pub(crate) fn decode<T: Number>(mut self, out: &mut [T]) -> Result<()> {
        let Some((base, _)) = self.lines()? else {
            out.fill(T::default());
            return self.cursor.finish();
        };
        base.evaluate(limits::read(self.flags, &mut self.cursor)?, out);
        if !self.cursor.is_empty() {
            patches::apply(&mut self.cursor, out)?;
        }
        self.cursor.finish()
    }
}
