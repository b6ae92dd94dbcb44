//! The least and the greatest distinct values of a stream, each with the number of its rows.

use multiversion::multiversion;

use crate::model::scalar::{Scalar, greatest, least};
use crate::model::values::Element;

/// How many distinct values are kept at each end.
const KEPT: usize = 16;
/// Rows are looked at one by one only in the blocks that reach far enough out.
const BLOCK_ROWS: usize = 64;
/// Independent lanes let the search for a block's extremes vectorise.
const LANES: usize = 8;
/// A tally has two to this power places.
const TALLY_BITS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Counted {
    pub(super) value: Scalar,
    pub(super) rows: u64,
}

/// A value that is among the outermost at the end was so whenever it came, so its count is exact.
#[derive(Clone, Debug, Default)]
pub(super) struct Extremes {
    /// Both lists start with their outermost value.
    least: Vec<(Scalar, u64)>,
    greatest: Vec<(Scalar, u64)>,
}

impl Extremes {
    pub(super) fn add<T: Element>(&mut self, numbers: &[T]) {
        let ranges = block_ranges(numbers);
        for (value, rows) in outermost(numbers, ranges.iter().map(|range| range.0), |a, b| a < b) {
            count(&mut self.least, value.to_scalar(), rows, |a, b| a < b);
        }
        for (value, rows) in outermost(numbers, ranges.iter().map(|range| range.1), |a, b| a > b) {
            count(&mut self.greatest, value.to_scalar(), rows, |a, b| a > b);
        }
    }

    /// Whether the two ends meet, so that no finite value lies between them.
    pub(super) fn has_all(&self) -> bool {
        self.least.last().map(|low| low.0) >= self.greatest.last().map(|high| high.0)
    }

    /// The values of both ends, each once.
    pub(super) fn ascending(&self) -> Vec<Counted> {
        let last_low = self.least.last().map(|low| low.0);
        let high = self.greatest.iter().rev().filter(|high| Some(high.0) > last_low);
        self.least.iter().chain(high).map(|&(value, rows)| Counted { value, rows }).collect()
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn block_ranges<T: Element>(numbers: &[T]) -> Vec<(T, T)> {
    let mut ranges = Vec::with_capacity(numbers.len().div_ceil(BLOCK_ROWS));
    for block in numbers.chunks(BLOCK_ROWS) {
        ranges.push(range_of(block));
    }
    ranges
}

/// The least and the greatest of some numbers. Either may be NaN if one of the numbers is.
#[inline(always)]
fn range_of<T: Element>(block: &[T]) -> (T, T) {
    let mut lows = [block[0]; LANES];
    let mut highs = lows;
    let (groups, rest) = block.as_chunks::<LANES>();
    for group in groups {
        for lane in 0..LANES {
            // In this order, a NaN among the numbers is passed over, and one at the block's start stays.
            lows[lane] = least(group[lane], lows[lane]);
            highs[lane] = greatest(group[lane], highs[lane]);
        }
    }
    let others = |lanes: [T; LANES]| lanes.into_iter().chain(rest.iter().copied());
    let low = others(lows).fold(lows[0], |low, number| least(number, low));
    let high = others(highs).fold(highs[0], |high, number| greatest(number, high));
    (low, high)
}

/// The outermost finite values at one end, given the outermost value of each block.
fn outermost<T: Element>(
    numbers: &[T],
    block_ends: impl Iterator<Item = T> + Clone,
    is_beyond: impl Fn(T, T) -> bool + Copy,
) -> Vec<(T, u64)> {
    let is_finite = |number: T| number.to_scalar().to_f64().is_finite();
    let mut ends = Vec::new();
    for end in block_ends.clone().filter(|&end| is_finite(end)) {
        count(&mut ends, end, 1, is_beyond);
    }
    // So many distinct values reach this far that nothing short of it can be among the outermost.
    let mut limit = ends.get(KEPT - 1).map(|end| end.0);
    let mut kept = Vec::new();
    let keep = |kept: &mut Vec<(T, u64)>, (number, rows): (T, u64)| {
        if rows > 0 && is_finite(number) {
            count(kept, number, rows, is_beyond);
        }
    };
    // Coarse readings have many rows at each end. Those are added up by their hash, and reach the list only when evicted.
    let mut tally = [(T::default(), 0); 1 << TALLY_BITS];
    let mut reaching = [T::default(); BLOCK_ROWS];
    for (block, end) in numbers.chunks(BLOCK_ROWS).zip(block_ends) {
        let falls_short = |number: T| limit.is_some_and(|limit| is_beyond(limit, number));
        if falls_short(end) {
            continue;
        }
        // Without a branch: a number that falls short is written, and then written over.
        let mut reached = 0;
        for &number in block {
            reaching[reached % BLOCK_ROWS] = number;
            reached += usize::from(!falls_short(number));
        }
        for &number in &reaching[..reached] {
            let hash = number.to_scalar().to_f64().to_bits().swap_bytes().wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let slot = &mut tally[(hash >> (u64::BITS - TALLY_BITS)) as usize];
            if slot.0 != number {
                keep(&mut kept, std::mem::replace(slot, (number, 0)));
            }
            slot.1 += 1;
        }
        limit = kept.get(KEPT - 1).map(|last| last.0).or(limit);
    }
    tally.into_iter().for_each(|slot| keep(&mut kept, slot));
    kept
}

/// Adds rows of one value to a list that keeps the outermost values, the outermost first.
#[inline]
fn count<T: Copy + PartialEq>(list: &mut Vec<(T, u64)>, value: T, rows: u64, is_beyond: impl Fn(T, T) -> bool) {
    if list.get(KEPT - 1).is_some_and(|last| is_beyond(last.0, value)) {
        return;
    }
    let place = list.iter().take_while(|known| is_beyond(known.0, value)).count();
    match list.get_mut(place) {
        Some(known) if known.0 == value => known.1 += rows,
        _ => {
            list.insert(place, (value, rows));
            list.truncate(KEPT);
        }
    }
}
