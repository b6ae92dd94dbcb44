//! Stretches that occurred before, as in a generated waveform or a replayed recording.

use std::ops::Range;

use super::stream::Writer;
use crate::coding::stream::tag;
use crate::support::sampling::windows;
use crate::support::wire::Put;

/// Rows are looked up by a hash of this many values.
const KEY_LENGTH: usize = 8;
const KEY_ROTATION: u32 = 9;
/// Only every so many rows are remembered; a copy is extended backwards from where it is noticed.
const STRIDE: usize = 61;
/// Quieter stretches match by chance, and cost little anyway.
const LEAST_CHANGES: usize = 24;
const MOST_SLOTS: usize = 1 << 14;
/// Copies surely pay if they are this long on average, and have one row for every so many literals.
const CERTAIN_LENGTH: usize = 1024;
const CERTAIN_SHARE: usize = 8;

/// The first remembered row for each hash of the values that start there.
struct Finder<'a> {
    values: &'a [i64],
    rows: Vec<u32>,
    /// More bits of each remembered row's hash. They rule out most rows without a look at the far values.
    checks: Vec<u16>,
}

impl<'a> Finder<'a> {
    fn new(values: &'a [i64]) -> Self {
        let slots = (values.len() / 4).next_power_of_two().min(MOST_SLOTS);
        let mut finder = Self { values, rows: vec![u32::MAX; slots], checks: vec![0; slots] };
        for row in (0..values.len() - KEY_LENGTH).step_by(STRIDE).rev() {
            let (slot, check) = finder.hash(finder.key(row));
            finder.rows[slot] = row as u32;
            finder.checks[slot] = check;
        }
        finder
    }

    fn key(&self, row: usize) -> u64 {
        self.values[row..row + KEY_LENGTH].iter().fold(0, |key, &value| key.rotate_left(KEY_ROTATION) ^ value as u64)
    }

    /// A slot and a check.
    fn hash(&self, key: u64) -> (usize, u16) {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> (64 - self.rows.len().trailing_zeros())) as usize, (hash >> 32) as u16)
    }

    /// The first copy that is worth taking and starts in `rows`, cut at `longest`: its row, its distance and its length.
    fn first_copy(&self, rows: Range<usize>, longest: usize) -> Option<(usize, usize, usize)> {
        let mut key = self.key(rows.clone().next()?);
        for row in rows {
            let (slot, check) = self.hash(key);
            if self.checks[slot] == check
                && let Some((distance, length)) = self.copy_from(self.rows[slot] as usize, row, longest)
            {
                return Some((row, distance, length));
            }
            let leaving = (self.values[row] as u64).rotate_left(KEY_ROTATION * KEY_LENGTH as u32);
            key = key.rotate_left(KEY_ROTATION) ^ (leaving ^ self.values[row + KEY_LENGTH] as u64);
        }
        None
    }

    fn copy_from(&self, source: usize, row: usize, longest: usize) -> Option<(usize, usize)> {
        let is_lively = || self.values[row + 1..row + KEY_LENGTH].iter().any(|&value| value != self.values[row]);
        if source >= row || self.values[source] != self.values[row] || !is_lively() {
            return None;
        }
        let pairs = self.values[row..].iter().zip(&self.values[source..]).take(longest);
        let length = pairs.take_while(|(a, b)| a == b).count();
        self.values[row..row + length].chunk_by(i64::eq).nth(LEAST_CHANGES).map(|_| (row - source, length))
    }
}

/// A stream as copies, and the literal values between them.
pub(super) struct Copies {
    /// The literals before each copy.
    gaps: Vec<i64>,
    distances: Vec<i64>,
    lengths: Vec<i64>,
    literals: Vec<i64>,
}

impl Copies {
    /// Whether they are so long and so many that no other coding needs a try.
    pub(super) fn are_certain(&self) -> bool {
        let copied = self.lengths.iter().sum::<i64>() as usize;
        copied >= CERTAIN_LENGTH * self.lengths.len() && copied >= self.literals.len() / CERTAIN_SHARE
    }

    pub(super) fn write(&self, writer: Writer, out: &mut Vec<u8>) {
        out.push(tag::COPIES);
        out.put_count(self.gaps.len());
        out.put_count(self.literals.len());
        [&self.gaps, &self.distances, &self.lengths].iter().for_each(|field| writer.light().write(field, out));
        writer.write(&self.literals, out);
    }
}

/// None unless a few probes find copies.
pub(super) fn find(values: &[i64]) -> Option<Copies> {
    let finder = Finder::new(values);
    let end = values.len() - KEY_LENGTH;
    let probes = windows(end / 2..end, (end / 512).clamp(4, 16), STRIDE);
    if probes.filter(|rows| finder.first_copy(rows.clone(), 256).is_some()).count() < 3 {
        return None;
    }
    let [mut gaps, mut distances, mut lengths, mut literals] = [const { Vec::new() }; 4];
    // The rows before this one are in a copy or among the literals.
    let mut done = 0;
    while let Some((row, distance, length)) = finder.first_copy(done..end, usize::MAX) {
        let start =
            row - (done.max(distance)..row).rev().take_while(|&row| values[row] == values[row - distance]).count();
        literals.extend_from_slice(&values[done..start]);
        gaps.push((start - done) as i64);
        distances.push(distance as i64);
        lengths.push((row + length - start) as i64);
        done = row + length;
    }
    literals.extend_from_slice(&values[done..]);
    Some(Copies { gaps, distances, lengths, literals })
}
