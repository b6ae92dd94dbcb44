//! Channels that take turns in one series, each as a stream of its own.

use super::stream::Writer;
use crate::coding::stream::{MAX_CHANNELS, tag};
use crate::support::buffer::Buffer;
use crate::support::number::bit_length;
use crate::support::sampling::windows;
use crate::support::simd;
use crate::support::wire::Put;

/// A shorter channel cannot pay for a stream.
const LEAST_CHANNEL_ROWS: usize = 64;

/// The number of channels, if rows a few apart are far closer than neighbours.
pub(super) fn count(values: &[i64]) -> Option<usize> {
    let most = MAX_CHANNELS.min(values.len() / LEAST_CHANNEL_ROWS);
    let sample = windows(most..values.len(), 16, 3).flatten();
    let rows = sample.clone().count();
    // For each lag, the bits of the distances to the rows that far back.
    let mut bits = [0; MAX_CHANNELS + 1];
    simd::widest(
        #[inline(always)]
        || {
            for row in sample {
                for (bits, earlier) in bits[1..].iter_mut().zip(values[row - most..row].iter().rev()) {
                    *bits += bit_length(values[row].abs_diff(*earlier)) as usize;
                }
            }
        },
    );
    let least = *bits.get(2..=most)?.iter().min()?;
    // The first lag within half a bit of the best, since its multiples do as well. It must save two bits a row.
    (2..=most).find(|&lag| bits[lag] < least + rows / 2 && bits[lag] + 2 * rows < bits[1])
}

pub(super) fn write(writer: Writer, values: &[i64], count: usize, out: &mut Vec<u8>) {
    out.push(tag::CHANNELS);
    out.put_count(count);
    for first in 0..count {
        writer.write(&Buffer::filled_from(values[first..].iter().copied().step_by(count)), out);
    }
}
