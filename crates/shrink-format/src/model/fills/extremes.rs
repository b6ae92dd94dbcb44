//! The least and the greatest distinct values of a stream, each with the number of its rows.

use std::ops::RangeInclusive;

use multiversion::multiversion;

use crate::model::scalar::{Scalar, greatest, least, outermost_of};
use crate::model::values::Element;

/// How many distinct values are kept at each end.
const KEPT: usize = 16;
/// Rows are looked at one by one only in the blocks that reach far enough out.
const BLOCK_ROWS: usize = 64;
/// After so many blocks, the values that were found narrow the search.
const ROUND_BLOCKS: usize = 32;
/// A tally has two to this power places.
const TALLY_BITS: u32 = 8;

/// Whether it matters which values lie in a range, and how often. Where it does not, only the extreme itself is certain to
/// be listed, beside some of the values near it with rough counts.
pub(super) type Matters = fn(RangeInclusive<f64>) -> bool;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Counted {
    pub(super) value: Scalar,
    pub(super) rows: u64,
}

/// A value that is among the outermost at the end was so whenever it came, so its count is exact where that [`Matters`].
#[derive(Clone, Debug, Default)]
pub(super) struct Extremes {
    /// Both lists start with their outermost value.
    least: Vec<(Scalar, u64)>,
    greatest: Vec<(Scalar, u64)>,
}

impl Extremes {
    pub(super) fn add<T: Element>(&mut self, numbers: &[T], matters: Matters) {
        let [lows, highs] = block_ends(numbers);
        for (value, rows) in outermost(numbers, &lows, |a, b| a < b, matters) {
            count(&mut self.least, value.to_scalar(), rows, |a, b| a < b);
        }
        for (value, rows) in outermost(numbers, &highs, |a, b| a > b, matters) {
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

/// The least and the greatest number of each block. Either may be NaN if one of the numbers is.
#[multiversion(targets("x86_64+avx2"))]
fn block_ends<T: Element>(numbers: &[T]) -> [Vec<T>; 2] {
    let [mut lows, mut highs] = [(); 2].map(|()| Vec::with_capacity(numbers.len().div_ceil(BLOCK_ROWS)));
    for block in numbers.chunks(BLOCK_ROWS) {
        lows.push(outermost_of(block[0], block, least));
        highs.push(outermost_of(block[0], block, greatest));
    }
    [lows, highs]
}

fn is_finite<T: Element>(number: T) -> bool {
    number.to_scalar().to_f64().is_finite()
}

/// The outermost finite values at one end, given the outermost value of each block.
fn outermost<T: Element>(
    numbers: &[T],
    block_ends: &[T],
    is_beyond: impl Fn(T, T) -> bool + Copy,
    matters: Matters,
) -> Vec<(T, u64)> {
    let mut ends = Vec::new();
    for &end in block_ends.iter().filter(|&&end| is_finite(end)) {
        count(&mut ends, end, 1, is_beyond);
    }
    let extreme = ends.first().filter(|_| block_ends.iter().all(|&end| is_finite(end))).map(|end| end.0);
    // So many distinct values reach this far that nothing short of it can be among the outermost.
    let mut limit = ends.get(KEPT - 1).map(|end| end.0);
    let mut kept = Vec::new();
    for (numbers, block_ends) in numbers.chunks(ROUND_BLOCKS * BLOCK_ROWS).zip(block_ends.chunks(ROUND_BLOCKS)) {
        if let Some([extreme, limit]) =
            extreme.zip(limit).map(|ends| <[T; 2]>::from(ends).map(|end| end.to_scalar().to_f64()))
            && !matters(extreme.min(limit)..=extreme.max(limit))
        {
            ends.into_iter().for_each(|(end, rows)| count(&mut kept, end, rows, is_beyond));
            break;
        }
        let falls_short = |number: T| limit.is_some_and(|limit| is_beyond(limit, number));
        let blocks = numbers.chunks(BLOCK_ROWS).zip(block_ends).filter(|&(_, &end)| !falls_short(end));
        tally(blocks.map(|(block, _)| block), falls_short, |number, rows| count(&mut kept, number, rows, is_beyond));
        limit = kept.get(KEPT - 1).map(|last| last.0).or(limit);
    }
    kept
}

/// Hands over the finite numbers of `blocks` that do not fall short, with their rows. Coarse readings have many rows at
/// each end, so equal numbers are first added up by their hash.
fn tally<'a, T: Element>(
    blocks: impl Iterator<Item = &'a [T]>,
    falls_short: impl Fn(T) -> bool,
    mut take: impl FnMut(T, u64),
) {
    let mut blocks = blocks.peekable();
    if blocks.peek().is_none() {
        return;
    }
    let mut evict = |(number, rows): (T, u64)| {
        if rows > 0 && is_finite(number) {
            take(number, rows);
        }
    };
    let mut slots = [(T::default(), 0); 1 << TALLY_BITS];
    let mut reaching = [T::default(); BLOCK_ROWS];
    for block in blocks {
        // Without a branch: a number that falls short is written, and then written over.
        let mut reached = 0;
        for &number in block {
            reaching[reached % BLOCK_ROWS] = number;
            reached += usize::from(!falls_short(number));
        }
        for &number in &reaching[..reached] {
            let hash = number.to_scalar().to_f64().to_bits().swap_bytes().wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let slot = &mut slots[(hash >> (u64::BITS - TALLY_BITS)) as usize];
            if slot.0 != number {
                evict(std::mem::replace(slot, (number, 0)));
            }
            slot.1 += 1;
        }
    }
    slots.into_iter().for_each(evict);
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
