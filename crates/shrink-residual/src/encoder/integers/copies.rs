//! Stretches that occurred before, as in a generated waveform or a replayed recording.

use super::stream::Writer;
use crate::coding::stream::tag;
use crate::support::sampling::windows;
use crate::support::wire::Put;

/// Rows are looked up by a hash of this many values.
const KEY_LENGTH: usize = 8;
/// Only every so many rows are remembered; a copy is extended backwards from where it is noticed.
const STRIDE: usize = 61;
/// Quieter stretches match by chance, and cost little anyway.
const LEAST_CHANGES: usize = 24;
const MOST_SLOTS: usize = 1 << 14;

/// The first remembered row for each hash of the values that start there.
struct Finder<'a> {
    values: &'a [i64],
    rows: Vec<u32>,
}

impl<'a> Finder<'a> {
    fn new(values: &'a [i64]) -> Self {
        let mut finder = Self { values, rows: vec![u32::MAX; (values.len() / 4).next_power_of_two().min(MOST_SLOTS)] };
        for row in (0..values.len() - KEY_LENGTH).step_by(STRIDE).rev() {
            let slot = finder.slot(row);
            finder.rows[slot] = row as u32;
        }
        finder
    }

    fn slot(&self, row: usize) -> usize {
        let key =
            self.values[row..row + KEY_LENGTH].iter().fold(0u64, |hash, &value| hash.rotate_left(9) ^ value as u64);
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.rows.len().ilog2())) as usize
    }

    /// The distance and the length, up to `longest`, of a copy that is worth taking at `row`.
    fn copy_at(&self, row: usize, longest: usize) -> Option<(usize, usize)> {
        let source = Some(self.rows[self.slot(row)] as usize).filter(|&source| source < row)?;
        let is_lively = || self.values[row + 1..row + KEY_LENGTH].iter().any(|&value| value != self.values[row]);
        if self.values[source] != self.values[row] || !is_lively() {
            return None;
        }
        let pairs = self.values[row..].iter().zip(&self.values[source..]).take(longest);
        let length = pairs.take_while(|(a, b)| a == b).count();
        self.values[row..row + length].chunk_by(i64::eq).nth(LEAST_CHANGES).map(|_| (row - source, length))
    }
}

/// Writes nothing unless a few probes find copies.
pub(super) fn write(writer: Writer, values: &[i64], out: &mut Vec<u8>) {
    let finder = Finder::new(values);
    let end = values.len() - KEY_LENGTH;
    let probes = windows(end / 2..end, (end / 512).clamp(4, 16), STRIDE);
    if probes.filter(|rows| rows.clone().any(|row| finder.copy_at(row, 256).is_some())).count() < 3 {
        return;
    }
    let [mut gaps, mut distances, mut lengths, mut literals] = [const { Vec::new() }; 4];
    // The rows before this one are in a copy or among the literals.
    let mut done = 0;
    let mut row = 0;
    while row < end {
        let Some((distance, length)) = finder.copy_at(row, usize::MAX) else {
            row += 1;
            continue;
        };
        let start =
            row - (done.max(distance)..row).rev().take_while(|&row| values[row] == values[row - distance]).count();
        literals.extend_from_slice(&values[done..start]);
        gaps.push((start - done) as i64);
        distances.push(distance as i64);
        lengths.push((row + length - start) as i64);
        row += length;
        done = row;
    }
    literals.extend_from_slice(&values[done..]);
    out.push(tag::COPIES);
    out.put_count(gaps.len());
    out.put_count(literals.len());
    [gaps, distances, lengths].iter().for_each(|field| writer.light().write(field, out));
    writer.write(&literals, out);
}
