//! Channels that take turns in one series, each as a stream of its own.

use super::{CHANNELS, Reader, Writer};
use crate::Result;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::number::bit_length;
use crate::support::sampling::windows;
use crate::support::wire::Put;

const MOST_CHANNELS: usize = 64;

/// The number of channels, if rows a few apart are far closer than neighbours and each channel is long enough to pay.
pub(super) fn count(values: &[i64]) -> Option<usize> {
    let (most, mut bits) = (MOST_CHANNELS.min(values.len() / 64), [0; MOST_CHANNELS + 1]);
    let sample = windows(most..values.len(), 16, 3).flatten();
    for row in sample.clone() {
        (1..=most).for_each(|lag| bits[lag] += bit_length(values[row].abs_diff(values[row - lag])) as usize);
    }
    let (rows, least) = (sample.count(), *bits.get(2..=most)?.iter().min()?);
    (2..=most).find(|&lag| bits[lag] < least + rows / 2 && bits[lag] + 2 * rows < bits[1])
}

pub(super) fn write(writer: Writer, values: &[i64], count: usize, out: &mut Vec<u8>) {
    out.push(CHANNELS);
    out.put_count(count);
    for first in 0..count {
        writer.write(&Buffer::filled_from(values[first..].iter().copied().step_by(count)), out);
    }
}

pub(super) fn read(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let count = reader.cursor.count(MOST_CHANNELS.min(out.len()))?;
    ensure(count > 0, "there are no channels")?;
    for first in 0..count {
        let mut channel = Buffer::new((out.len() - first).div_ceil(count));
        reader.read_into(&mut channel)?;
        out[first..].iter_mut().step_by(count).zip(&*channel).for_each(|(slot, value)| *slot = *value);
    }
    Ok(())
}
