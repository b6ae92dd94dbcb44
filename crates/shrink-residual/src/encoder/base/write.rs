//! Measuring a base's lines as a reader will decode them, and writing them.

use super::lines::Fit;
use crate::encoder::check::{Patches, Promise, TILE};
use crate::encoder::integers;
use crate::format1::base::Base;
use crate::format1::holes::Holes;
use crate::format2::base::{HAS_LINES, MOST_PLAIN_LINES, Magnitude, Scale};
use crate::format2::limits;
use crate::model::limits::Limits;
use crate::support::extent::Extent;
use crate::support::number::{Number, difference, greater, lesser, sum_of_differences};
use crate::support::simd;
use crate::support::wire::Put;

/// A mean is stored to this share of half the range, or finer.
const MEAN_STEP: f64 = 1.0 / 128.0;

/// What one line leaves over.
#[derive(Clone, Copy, Default)]
struct Residuals {
    largest: f64,
    sum: f64,
}

impl Residuals {
    /// For `originals` that start `offset` rows into the line. Every machine adds them in the same order.
    fn of<T: Number>(originals: &[T], offset: f64, value_at: impl Fn(f64) -> T + Copy) -> Self {
        const LANES: usize = 8;
        simd::widest(
            #[inline(always)]
            move || {
                let mut offsets: [f64; LANES] = std::array::from_fn(|lane| offset + lane as f64);
                let mut largest = [0.0; LANES];
                let mut sums = [0.0; LANES];
                let (groups, rest) = originals.as_chunks::<LANES>();
                for group in groups {
                    for lane in 0..LANES {
                        let residual = difference(group[lane], value_at(offsets[lane]));
                        largest[lane] = greater(largest[lane], residual.abs());
                        sums[lane] += residual;
                        offsets[lane] += LANES as f64;
                    }
                }
                let mut all = Self { largest: largest.into_iter().fold(0.0, greater), sum: sums.iter().sum() };
                for (&original, offset) in rest.iter().zip(offsets) {
                    let residual = difference(original, value_at(offset));
                    all = Self { largest: greater(all.largest, residual.abs()), sum: all.sum + residual };
                }
                all
            },
        )
    }
}

/// Adds the lines to a base block that has only its holes so far. Returns the measured error.
pub(super) fn lines<T: Number>(
    Fit { base, exponent }: &Fit,
    values: &[T],
    holes: &Holes,
    extent: Extent<T>,
    promise: &Promise<T>,
    out: &mut Vec<u8>,
) -> f64 {
    let limits = limits_of(base, extent);
    let (residuals, patches) = measure(base, limits, values, holes, promise);
    if out.is_empty() {
        out.push(0);
    }
    out[0] |= HAS_LINES | limits::flags(&limits);
    out.put_signed((*exponent).into());
    out.put_count(base.grid as usize);

    let lines = &base.lines;
    let field = |values: Vec<i64>, out: &mut Vec<u8>| {
        if lines.len() <= MOST_PLAIN_LINES {
            values.into_iter().for_each(|value| out.put_signed(value));
        } else {
            integers::write_quickly(&values, out);
        }
    };
    let ends_before = [0].into_iter().chain(lines.iter().map(|line| line.last));
    out.put_count(lines.len());
    field(lines[..lines.len() - 1].iter().map(|line| line.rows as i64).collect(), out);
    field(lines.iter().zip(ends_before).map(|(line, before)| line.first - before).collect(), out);
    field(lines.iter().map(|line| line.last - line.first).collect(), out);

    let largest_error = Magnitude::at_least(patches.error);
    let scale = Scale { largest_error, mean_step: Magnitude::at_least(MEAN_STEP * extent.half_range()) };
    let drop = |left: &Residuals| match left.largest {
        0.0 => Magnitude::NO_ERROR,
        largest => (largest_error.0 - Magnitude::at_least(largest).0).min(Magnitude::MAX_DROP),
    };
    let mean =
        |(left, rows): (&Residuals, usize)| (left.sum / scale.sum_step(rows, scale.error(drop(left)))).round() as i64;
    out.put_count(largest_error.0 as usize);
    out.put_signed(largest_error.0 - scale.mean_step.0);
    field(residuals.iter().map(drop).collect(), out);
    field(residuals.iter().zip(lines.iter().map(|line| line.rows)).map(mean).collect(), out);
    limits::write(limits, out);
    patches.write_last(out)
}

/// A line is farthest out at one of its ends.
fn limits_of<T: Number>(base: &Base, extent: Extent<T>) -> Limits<T> {
    let mut lowest = extent.least;
    let mut highest = extent.greatest;
    for &line in &base.lines {
        for end in [0.0, (line.rows - 1) as f64].map(base.values_of(line, Limits::NONE)) {
            lowest = lesser(end, lowest);
            highest = greater(end, highest);
        }
    }
    Limits::needed(lowest, highest, extent)
}

/// Holds the rows outside the `holes` to the `promise`, and sees what each line then leaves over.
fn measure<T: Number>(
    base: &Base,
    limits: Limits<T>,
    values: &[T],
    holes: &Holes,
    promise: &Promise<T>,
) -> (Vec<Residuals>, Patches) {
    let mut residuals = vec![Residuals::default(); base.lines.len()];
    let mut patches = Patches::default();
    let mut tile = [T::default(); TILE];
    let mut lines = base.line_rows().enumerate().peekable();
    for mut rows in holes.stretches(values.len()) {
        while !rows.is_empty() {
            while lines.next_if(|(_, own)| own.end <= rows.start).is_some() {}
            let Some((line, own)) = lines.peek() else { break };
            let originals = &values[rows.start..rows.end.min(own.end).min(rows.start + TILE)];
            let value_at = base.values_of(base.lines[*line], limits);
            let offset = (rows.start - own.start) as f64;
            let mut left = Residuals::of(originals, offset, value_at);
            if !promise.is_kept_by_error(left.largest) {
                let decoded = &mut tile[..originals.len()];
                (0..).zip(&mut *decoded).for_each(|(row, value)| *value = value_at(offset + f64::from(row)));
                left.largest = patches.mend(promise, rows.start, originals, decoded);
                left.sum = sum_of_differences(originals, decoded);
            }
            patches.error = greater(left.largest, patches.error);
            residuals[*line].largest = greater(left.largest, residuals[*line].largest);
            residuals[*line].sum += left.sum;
            rows.start += originals.len();
        }
    }
    (residuals, patches)
}
