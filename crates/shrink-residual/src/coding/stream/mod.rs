//! The exact coder for a run of integers.
//!
//! A stream is a tag and a body. Some bodies hold coded values; the others hold a transform and further streams.

mod affine;
mod channels;
mod copies;
mod direct;
pub(crate) mod guided;
pub(crate) mod ranks;
mod runs;
mod split;

use crate::coding::entropy::Effort;
use crate::coding::predict::search;
use crate::support::extent::Extent;
use crate::support::wire::{Cursor, Put};
use crate::{Error, Result};

const CONSTANT: u8 = 0;
const SERIAL: u8 = 1;
const LANES: u8 = 2;
const SCALED: u8 = 3;
const DIFFERENCES: u8 = 4;
const RANKS: u8 = 5;
const RUNS: u8 = 6;
const COPIES: u8 = 7;
const SPLIT: u8 = 8;
const CHANNELS: u8 = 9;

/// The encoder nests no transform deeper than this.
const MAX_ENCODER_DEPTH: u8 = 4;
/// A smaller dictionary has too little to gain from a second coding.
const LEAST_RETRIED_BYTES: usize = 512;
/// These two keep a few crafted bytes from asking for unbounded work.
const MAX_DEPTH: u8 = 10;
const MAX_WORK_PER_VALUE: usize = 64;

/// Codes integers exactly, with no base and no layers: for lengths, ids and other side data.
pub fn encode_integers(values: &[i64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(values, &mut bytes);
    bytes
}

/// Reads the `count` integers that [`encode_integers`] wrote. The caller must limit `count`, which is allocated.
pub fn decode_integers(bytes: &[u8], count: usize) -> Result<Vec<i64>> {
    let mut cursor = Cursor::new(bytes);
    let values = read(&mut cursor, count)?;
    cursor.finish()?;
    Ok(values)
}

/// Writes nothing for no values.
pub(crate) fn write(values: &[i64], out: &mut Vec<u8>) {
    Writer { effort: Effort::Full, depth: 0 }.write(values, out);
}

/// For the entries of a dictionary.
pub(crate) fn write_sorted(entries: &[i64], out: &mut Vec<u8>) {
    Writer { effort: Effort::Full, depth: 0 }.write_sorted(entries, out);
}

/// For side data that is too small to repay a search.
pub(crate) fn write_quickly(values: &[i64], out: &mut Vec<u8>) {
    Writer { effort: Effort::Light, depth: 0 }.write(values, out);
}

pub(crate) fn read(cursor: &mut Cursor, count: usize) -> Result<Vec<i64>> {
    let mut values = vec![0; count];
    read_into(cursor, &mut values)?;
    Ok(values)
}

pub(crate) fn read_into(cursor: &mut Cursor, out: &mut [i64]) -> Result<()> {
    Reader { cursor, depth: 0, work_left: (out.len() + 64).saturating_mul(MAX_WORK_PER_VALUE) }.read_into(out)
}

#[derive(Clone, Copy)]
struct Writer {
    effort: Effort,
    depth: u8,
}

impl Writer {
    fn write(self, values: &[i64], out: &mut Vec<u8>) {
        let (extent, start) = (Extent::of(values), out.len());
        if extent.span() == 0 {
            if let Some(&value) = values.first() {
                out.push(CONSTANT);
                out.put_signed(value);
            }
            return;
        }
        let inner = Self { depth: self.depth + 1, ..self };
        if self.effort == Effort::Light || self.depth >= MAX_ENCODER_DEPTH || values.len() < 32 {
            direct::write(inner, values, extent, &search::choose(values, Effort::Light), out);
        } else {
            inner.write_transformed(values, extent, out);
        }
        if out.len() - start > split::packed_length(values.len(), extent) {
            out.truncate(start);
            split::write_packed(values, extent, out);
        }
    }

    fn write_transformed(self, values: &[i64], extent: Extent<i64>, out: &mut Vec<u8>) {
        if affine::is_steady(values) {
            return affine::write_differences(self, values, out);
        }
        let promise = runs::promise(values);
        if promise == runs::Promise::Certain {
            return runs::write(self, values, out);
        }
        if affine::write_scaled(self, values, extent, out) {
            return;
        }
        let start = out.len();
        let plan = search::choose(values, Effort::Full);
        if !ranks::write(self, values, extent, &plan, out) && !split::write_noisy(self, values, extent, &plan, out) {
            direct::write(self, values, extent, &plan, out);
        }
        if promise == runs::Promise::Possible {
            replace_if_smaller(out, start, |out| runs::write(self, values, out));
        } else {
            replace_if_smaller(out, start, |out| copies::write(self, values, out));
        }
        if let Some(count) = channels::count(values) {
            replace_if_smaller(out, start, |out| channels::write(self, values, count, out));
        }
    }

    /// A converter's counts, scaled and rounded, lie a few distinct distances apart.
    fn write_sorted(self, entries: &[i64], out: &mut Vec<u8>) {
        let start = out.len();
        self.write(entries, out);
        if out.len() - start > LEAST_RETRIED_BYTES {
            replace_if_smaller(out, start, |out| affine::write_differences(self, entries, out));
        }
    }

    fn light(self) -> Self {
        Self { effort: Effort::Light, ..self }
    }
}

/// Replaces the bytes from `start` on with those that `write` gives, if it gives some but fewer.
fn replace_if_smaller(out: &mut Vec<u8>, start: usize, write: impl FnOnce(&mut Vec<u8>)) {
    let mut other = Vec::new();
    write(&mut other);
    if !other.is_empty() && other.len() < out.len() - start {
        out.truncate(start);
        out.append(&mut other);
    }
}

struct Reader<'a, 'bytes> {
    cursor: &'a mut Cursor<'bytes>,
    depth: u8,
    work_left: usize,
}

impl Reader<'_, '_> {
    fn read(&mut self, count: usize) -> Result<Vec<i64>> {
        let mut values = vec![0; count];
        self.read_into(&mut values)?;
        Ok(values)
    }

    fn read_into(&mut self, out: &mut [i64]) -> Result<()> {
        if out.is_empty() {
            return Ok(());
        }
        let work_left = self.work_left.checked_sub(out.len()).filter(|_| self.depth < MAX_DEPTH);
        self.work_left = work_left.ok_or(Error::Damaged("streams are nested too deeply"))?;
        self.depth += 1;
        match self.cursor.byte()? {
            CONSTANT => out.fill(self.cursor.signed()?),
            SERIAL => direct::read_serial(self.cursor, out)?,
            LANES => direct::read_lanes(self, out)?,
            SCALED => affine::read_scaled(self, out)?,
            DIFFERENCES => affine::read_differences(self, out)?,
            RANKS => ranks::read(self, out)?,
            RUNS => runs::read(self, out)?,
            COPIES => copies::read(self, out)?,
            SPLIT => split::read(self, out)?,
            CHANNELS => channels::read(self, out)?,
            _ => return Err(Error::Damaged("a stream has an unknown tag")),
        }
        self.depth -= 1;
        Ok(())
    }
}
