//! Flat stretches and repeated readings, as lengths and values.

use super::{RUNS, Reader, Writer};
use crate::support::sampling::windows;
use crate::support::wire::Put;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Promise {
    None,
    Possible,
    Certain,
}

/// Contexts deal well with short runs of any length. Long runs, and runs of one length, are better counted.
pub(super) fn promise(values: &[i64]) -> Promise {
    let (mut rows, mut runs, mut alike) = (0, 0, 0);
    for window in windows(0..values.len(), 24, 128) {
        rows += window.len();
        let mut last_length = 0;
        for run in values[window].chunk_by(i64::eq) {
            runs += 1;
            alike += usize::from(run.len() > 1 && run.len() == last_length);
            last_length = run.len();
        }
    }
    if 50 * runs < rows {
        Promise::Certain
    } else if 7 * runs < rows || 3 * alike > runs {
        Promise::Possible
    } else {
        Promise::None
    }
}

pub(super) fn write(writer: Writer, values: &[i64], out: &mut Vec<u8>) {
    let (lengths, levels): (Vec<_>, Vec<_>) = values.chunk_by(i64::eq).map(|run| (run.len() as i64, run[0])).unzip();
    out.push(RUNS);
    out.put_count(lengths.len());
    // The last run takes the rest, so that a cut one does not spoil equal lengths.
    writer.write(&lengths[..lengths.len() - 1], out);
    writer.write(&levels, out);
}

pub(super) fn read(reader: &mut Reader, mut out: &mut [i64]) -> Result<()> {
    let count = reader.cursor.count(out.len())?;
    let (lengths, levels) = (reader.read(count.saturating_sub(1))?, reader.read(count)?);
    for (&length, &level) in lengths.iter().zip(&levels) {
        let run = usize::try_from(length).ok().and_then(|length| out.split_off_mut(..length));
        run.ok_or(Error::Damaged("a run goes past the last row"))?.fill(level);
    }
    out.fill(*levels.last().ok_or(Error::Damaged("there are no runs"))?);
    Ok(())
}
