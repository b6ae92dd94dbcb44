//! Channels that take turns in one series, each as a stream of its own.

use super::{CHANNELS, Reader, Writer};
use crate::Result;
use crate::buffer::Buffer;
use crate::error::ensure;
use crate::predict::Predictor;
use crate::wire::Put;

const MOST_CHANNELS: usize = 64;

/// The number of channels, if `predictor` starts from a row a few back and each would be long enough to pay.
pub(super) fn count(predictor: &Predictor, rows: usize) -> Option<usize> {
    Some(predictor.anchor).filter(|&count| (2..=MOST_CHANNELS.min(rows / 64)).contains(&count))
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
