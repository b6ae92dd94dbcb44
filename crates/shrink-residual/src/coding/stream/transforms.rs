//! The bodies that rebuild values from further streams. Each `out` is not empty.

use super::Reader;
use crate::coding::entropy::bits::BitReader;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::{Error, Result};

pub(crate) const MAX_CHANNELS: usize = 64;

/// Values whose distances have a common factor.
pub(super) fn read_scaled(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let least = reader.cursor.signed()?;
    let factor = reader.cursor.unsigned()? as i64;
    reader.read_into(out)?;
    out.iter_mut().for_each(|value| *value = value.wrapping_mul(factor).wrapping_add(least));
    Ok(())
}

/// Values with a steady step, such as timestamps and counters.
pub(super) fn read_differences(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    out[0] = reader.cursor.signed()?;
    reader.read_into(&mut out[1..])?;
    let mut sum = 0i64;
    for value in out {
        sum = sum.wrapping_add(*value);
        *value = sum;
    }
    Ok(())
}

/// Flat stretches, as lengths and values. The last run takes the rest of the rows.
pub(super) fn read_runs(reader: &mut Reader, mut out: &mut [i64]) -> Result<()> {
    let count = reader.cursor.count(out.len())?;
    let lengths = reader.read(count.saturating_sub(1))?;
    let levels = reader.read(count)?;
    for (&length, &level) in lengths.iter().zip(&levels) {
        let run = usize::try_from(length).ok().and_then(|length| out.split_off_mut(..length));
        run.ok_or(Error::Damaged("a run goes past the last row"))?.fill(level);
    }
    out.fill(*levels.last().ok_or(Error::Damaged("there are no runs"))?);
    Ok(())
}

/// Stretches that occurred before, and literal values between them, as in LZ77.
pub(super) fn read_copies(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let count = reader.cursor.count(out.len())?;
    let literal_count = reader.cursor.count(out.len())?;
    let fields = [reader.read(count)?, reader.read(count)?, reader.read(count)?];
    let literals = reader.read(literal_count)?;
    let mut literals = literals.as_slice();
    let mut row = 0;
    for copy in 0..count {
        let [gap, distance, length] = fields.each_ref().map(|field| usize::try_from(field[copy]).unwrap_or(usize::MAX));
        let fits = gap <= literals.len() && gap.saturating_add(length) <= out.len() - row;
        ensure(fits && (1..=row + gap).contains(&distance), "a copy is out of range")?;
        out[row..row + gap].copy_from_slice(&literals[..gap]);
        literals = &literals[gap..];
        (row + gap..row + gap + length).for_each(|row| out[row] = out[row - distance]);
        row += gap + length;
    }
    ensure(literals.len() == out.len() - row, "copies and literals do not fill the rows")?;
    out[row..].copy_from_slice(literals);
    Ok(())
}

/// Low bits that are noise, stored raw under a stream of the high bits.
pub(super) fn read_split(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let shift = reader.cursor.count(64)?;
    let least = reader.cursor.signed()?;
    let mut bits = BitReader::new(reader.cursor.take((out.len() * shift).div_ceil(8))?);
    reader.read_into(out)?;
    for value in out {
        *value = (value.unbounded_shl(shift as u32) | bits.take(shift as u32) as i64).wrapping_add(least);
    }
    Ok(())
}

/// Channels that take turns in one series, each as a stream of its own.
pub(super) fn read_channels(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let count = reader.cursor.count(MAX_CHANNELS.min(out.len()))?;
    ensure(count > 0, "there are no channels")?;
    for first in 0..count {
        let mut channel = Buffer::new((out.len() - first).div_ceil(count));
        reader.read_into(&mut channel)?;
        out[first..].iter_mut().step_by(count).zip(&*channel).for_each(|(slot, value)| *slot = *value);
    }
    Ok(())
}
