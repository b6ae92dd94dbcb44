//! The exact coder for a run of integers.
//!
//! A stream is a tag and a body. A [`short`] or a [`long`] body holds predicted and entropy-coded values. The other
//! bodies hold one of the [`transforms`] and further streams. An empty run has no bytes at all.

pub(crate) mod guided;
pub(crate) mod long;
pub(crate) mod short;
mod transforms;
pub(crate) mod wide;

pub(crate) use self::transforms::MAX_CHANNELS;
use super::format1;
use super::indices::Indices;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::wire::Cursor;
use crate::{Error, Result};

/// The first byte of a stream.
pub(crate) mod tag {
    pub(crate) const CONSTANT: u8 = 0;
    pub(super) const FORMAT1_SERIAL: u8 = 1;
    pub(super) const FORMAT1_LANES: u8 = 2;
    pub(crate) const SCALED: u8 = 3;
    pub(crate) const DIFFERENCES: u8 = 4;
    pub(crate) const RANKS: u8 = 5;
    pub(crate) const RUNS: u8 = 6;
    pub(crate) const COPIES: u8 = 7;
    pub(crate) const SPLIT: u8 = 8;
    pub(crate) const CHANNELS: u8 = 9;
    pub(crate) const LONG: u8 = 10;
    pub(crate) const RETURNS: u8 = 11;
    pub(crate) const WIDE: u8 = 12;
    /// All values are zero.
    pub(crate) const ZEROS: u8 = 13;
    /// A plain `int` for each value.
    pub(crate) const LIST: u8 = 14;
    /// This and all above it. The rest of the byte holds settings.
    pub(crate) const SHORT: u8 = 64;
}

// These two keep a few crafted bytes from asking for unbounded work.
const MAX_DEPTH: u8 = 10;
const MAX_WORK_PER_VALUE: usize = 64;

/// Reads the `count` integers that [`encode_integers`](crate::encode_integers) wrote, in this or any earlier version.
///
/// The caller must limit `count`, since that many values are allocated.
///
/// # Errors
///
/// [`Error::Damaged`] if the bytes are not a stream of `count` integers. Streams have no checksum, so damage can also
/// give other values.
pub fn decode_integers(bytes: &[u8], count: usize) -> Result<Vec<i64>> {
    let mut cursor = Cursor::new(bytes);
    let values = read(&mut cursor, count)?;
    cursor.finish()?;
    Ok(values)
}

pub(crate) fn read(cursor: &mut Cursor, count: usize) -> Result<Vec<i64>> {
    Reader::new(cursor, count).read(count)
}

pub(crate) fn read_into(cursor: &mut Cursor, out: &mut [i64]) -> Result<()> {
    Reader::new(cursor, out.len()).read_into(out)
}

/// Like [`read`], but leaves the values in lanes if they were coded so. `count` is not zero.
pub(crate) fn read_indices(cursor: &mut Cursor, count: usize) -> Result<Indices> {
    Reader::new(cursor, count).read_indices(count)
}

/// Reads a stream and those nested in it, within the limits.
pub(super) struct Reader<'a, 'bytes> {
    pub(super) cursor: &'a mut Cursor<'bytes>,
    depth: u8,
    work_left: usize,
}

impl<'a, 'bytes> Reader<'a, 'bytes> {
    fn new(cursor: &'a mut Cursor<'bytes>, count: usize) -> Self {
        Self { cursor, depth: 0, work_left: count.saturating_add(64).saturating_mul(MAX_WORK_PER_VALUE) }
    }

    /// Calls `read_body` with the tag of a stream of `count` values.
    fn nested<T>(&mut self, count: usize, read_body: impl FnOnce(&mut Self, u8) -> Result<T>) -> Result<T> {
        let work_left = self.work_left.checked_sub(count).filter(|_| self.depth < MAX_DEPTH);
        self.work_left = work_left.ok_or(Error::Damaged("streams are nested too deeply"))?;
        let tag = self.cursor.byte()?;
        self.depth += 1;
        let body = read_body(self, tag)?;
        self.depth -= 1;
        Ok(body)
    }

    pub(super) fn read(&mut self, count: usize) -> Result<Vec<i64>> {
        let mut values = vec![0; count];
        self.read_into(&mut values)?;
        Ok(values)
    }

    fn read_into(&mut self, out: &mut [i64]) -> Result<()> {
        if out.is_empty() {
            return Ok(());
        }
        self.nested(out.len(), |reader, tag| reader.read_body(tag, out))
    }

    fn read_indices(&mut self, count: usize) -> Result<Indices> {
        self.nested(count, |reader, tag| match tag {
            tag::LONG | tag::RETURNS | tag::RANKS => reader.read_lanes_body(tag, count),
            _ => {
                let mut values = Buffer::new(count);
                reader.read_body(tag, &mut values)?;
                Ok(values.into())
            }
        })
    }

    /// The bodies whose values can stay in lanes.
    fn read_lanes_body(&mut self, tag: u8, count: usize) -> Result<Indices> {
        if tag != tag::RANKS {
            return long::read(self, tag == tag::RETURNS, count);
        }
        let entry_count = self.cursor.count(count)?;
        ensure(entry_count > 0, "a dictionary is empty")?;
        let entries = self.read(entry_count)?;
        Ok(self.read_indices(count)?.looked_up(entries))
    }

    fn read_body(&mut self, tag: u8, out: &mut [i64]) -> Result<()> {
        match tag {
            tag::CONSTANT => out.fill(self.cursor.signed()?),
            tag::ZEROS => out.fill(0),
            tag::LIST => {
                for value in out {
                    *value = self.cursor.signed()?;
                }
            }
            tag::SHORT.. => short::read(self.cursor, tag, out)?,
            tag::LONG | tag::RETURNS | tag::RANKS => self.read_lanes_body(tag, out.len())?.copy_to(out),
            tag::WIDE => wide::read(self, out)?,
            tag::SCALED => transforms::read_scaled(self, out)?,
            tag::DIFFERENCES => transforms::read_differences(self, out)?,
            tag::RUNS => transforms::read_runs(self, out)?,
            tag::COPIES => transforms::read_copies(self, out)?,
            tag::SPLIT => transforms::read_split(self, out)?,
            tag::CHANNELS => transforms::read_channels(self, out)?,
            tag::FORMAT1_SERIAL => format1::streams::read_serial(self.cursor, out)?,
            tag::FORMAT1_LANES => format1::streams::read_lanes(self, out)?,
            _ => return Err(Error::Damaged("a stream has an unknown tag")),
        }
        Ok(())
    }
}
