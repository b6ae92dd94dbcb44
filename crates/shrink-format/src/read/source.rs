//! Checked bytes from a file, a pipe or a remote store.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Read, Seek, SeekFrom};

use super::ranges::Ranges;
use crate::layout::RESIDUALS_MAGIC;
use crate::layout::directory::Extent;
use crate::layout::frame::{MAX_BODY_BYTES, checksum, crc};
use crate::layout::state::{JOURNAL_PREFIX_BYTES, STATE_BYTES, State, journal_offset};
use crate::model::schema::Version;
use crate::{Error, Result};

/// A length that has not been borne out yet reserves no more than this.
const MAX_RESERVED_BYTES: u64 = 1 << 22;

/// A fuzzer cannot forge checksums, and would never get past them.
const IGNORES_CHECKSUMS: bool = cfg!(fuzzing);

pub(crate) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

pub(crate) enum Input<'a> {
    File(Box<dyn Seekable + 'a>),
    Stream(Box<dyn Read + Send + 'a>),
    Ranges(Ranges<'a>),
    Memory(&'a [u8]),
}

impl Input<'_> {
    /// Adds up to `count` bytes from `offset` to `bytes`. The input stands at `cursor`.
    fn read(&mut self, cursor: &mut u64, offset: u64, count: u64, bytes: &mut Vec<u8>) -> Result<u64> {
        let input: &mut dyn Read = match self {
            Self::Ranges(ranges) => return Ok(ranges.read(offset, count, bytes)?),
            Self::Memory(file) => {
                let rest = usize::try_from(offset).ok().and_then(|offset| file.get(offset..)).unwrap_or_default();
                return Ok(rest.take(count).read_to_end(bytes)? as u64);
            }
            Self::File(file) => {
                if offset != *cursor {
                    *cursor = file.seek(SeekFrom::Start(offset))?;
                }
                file
            }
            Self::Stream(stream) => {
                let gap = offset.checked_sub(*cursor);
                let gap = gap.ok_or_else(|| Error::invalid("a stream can be read only once: this needs a file"))?;
                *cursor += io::copy(&mut stream.take(gap), &mut io::sink())?;
                stream
            }
        };
        let before = bytes.len();
        let outcome = input.take(count).read_to_end(bytes);
        *cursor += (bytes.len() - before) as u64;
        Ok(outcome? as u64)
    }
}

/// The file as its [`State`] describes it, so that the rest of the reader need not know of interrupted appends.
pub(crate) struct Source<'a> {
    input: Input<'a>,
    cursor: u64,
    pub(crate) position: u64,
    state: State,
    /// Read when it is first needed, since a stream reaches it late.
    journal_bytes: Option<u64>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(input: Input<'a>) -> Self {
        // A file may stand anywhere at first.
        let cursor = if matches!(input, Input::File(_)) { u64::MAX } else { 0 };
        Self { input, cursor, position: 0, state: State::AtRest, journal_bytes: None }
    }

    pub(crate) fn go_to(&mut self, offset: u64) {
        self.position = offset;
    }

    /// Says that these bytes are read next, so that a remote store can be asked for them at once.
    pub(crate) fn expect(&mut self, bytes: std::ops::Range<u64>) {
        if let Input::Ranges(ranges) = &mut self.input {
            ranges.expected = bytes;
        }
    }

    pub(crate) fn read_state(&mut self) -> Result<()> {
        let mut bytes = [0; STATE_BYTES];
        bytes.copy_from_slice(&self.exactly(STATE_BYTES as u64, "the header")?);
        self.state = State::from_bytes(bytes)?;
        Ok(())
    }

    /// The length of a file. A stream does not know its own.
    pub(crate) fn total_bytes(&mut self) -> Result<u64> {
        Ok(match (self.state, &mut self.input) {
            (State::AtRest, Input::Stream(_)) => 0,
            (State::AtRest, Input::Ranges(ranges)) => ranges.size,
            (State::AtRest, Input::Memory(file)) => file.len() as u64,
            (State::AtRest, Input::File(file)) => {
                self.cursor = file.seek(SeekFrom::End(0))?;
                self.cursor
            }
            (State::EndsAt(end), _) => end,
            (State::Journaled { cut, gap_bits }, _) => cut + self.journal_bytes(cut, gap_bits)?,
        })
    }

    /// 0 if the journal is cut off, or too long to have been moved out of its gap.
    fn journal_bytes(&mut self, cut: u64, gap_bits: u8) -> Result<u64> {
        if self.journal_bytes.is_none() {
            let mut prefix = Vec::new();
            while let read @ ..JOURNAL_PREFIX_BYTES = prefix.len() as u64 {
                let offset = journal_offset(cut, gap_bits) + read;
                if self.input.read(&mut self.cursor, offset, JOURNAL_PREFIX_BYTES - read, &mut prefix)? == 0 {
                    break;
                }
            }
            let length = prefix.try_into().map_or(0, u64::from_le_bytes);
            self.journal_bytes = Some(if length <= 1 << gap_bits { length } else { 0 });
        }
        Ok(self.journal_bytes.unwrap_or(0))
    }

    /// Where in the input the next byte is, and how many of the file's bytes stand there in a row.
    fn locate(&mut self) -> Result<(u64, u64)> {
        let position = self.position;
        Ok(match self.state {
            State::AtRest => (position, u64::MAX),
            State::EndsAt(end) => (position, end.saturating_sub(position)),
            State::Journaled { cut, .. } if position < cut => (position, cut - position),
            State::Journaled { cut, gap_bits } => {
                let left = self.journal_bytes(cut, gap_bits)?.saturating_sub(position - cut);
                (journal_offset(position, gap_bits) + JOURNAL_PREFIX_BYTES, left)
            }
        })
    }

    /// Fewer than `count` bytes only at the end of the input.
    pub(crate) fn up_to(&mut self, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count.min(MAX_RESERVED_BYTES) as usize);
        while (bytes.len() as u64) < count {
            let (offset, run) = self.locate()?;
            match self.input.read(&mut self.cursor, offset, run.min(count - bytes.len() as u64), &mut bytes)? {
                0 => break,
                read => self.position += read,
            }
        }
        Ok(bytes)
    }

    fn exactly(&mut self, count: u64, place: impl Display) -> Result<Vec<u8>> {
        Some(self.up_to(count)?).filter(|bytes| bytes.len() as u64 == count).ok_or_else(|| cut_short(place))
    }

    pub(crate) fn length(&mut self, place: impl Display) -> Result<u64> {
        let bytes = self.exactly(4, place)?;
        Ok(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into())
    }

    pub(crate) fn signature(&mut self, magic: [u8; 4]) -> Result<Version> {
        match self.up_to(4)? {
            found if found == magic => {}
            found if found == RESIDUALS_MAGIC => {
                return Err(Error::invalid("these are the residuals of a split file: join its base with them"));
            }
            _ => return Err(Error::NotShrink),
        }
        let number = self.exactly(1, "the header")?[0];
        let version = Version::ALL.into_iter().find(|&version| version as u8 == number);
        version.ok_or_else(|| Error::Unsupported(format!("format version {number}")))
    }

    /// The body of the next frame.
    pub(crate) fn frame(&mut self, place: impl Display) -> Result<Vec<u8>> {
        let length = self.length(&place)?;
        if length > MAX_BODY_BYTES {
            return Err(Error::damaged(place, "its length is impossible"));
        }
        let mut body = self.exactly(length + 4, &place)?;
        let stored = body.split_off(length as usize);
        if stored == checksum(&body) || IGNORES_CHECKSUMS { Ok(body) } else { Err(wrong_checksum(place)) }
    }

    /// Borrowed, if the file is in memory.
    pub(crate) fn block(&mut self, extent: Extent, place: impl Display) -> Result<Cow<'a, [u8]>> {
        let end = self.position.saturating_add(extent.bytes);
        let block = match (&self.input, self.state) {
            (Input::Memory(file), State::AtRest) if end <= file.len() as u64 => {
                Cow::Borrowed(&file[std::mem::replace(&mut self.position, end) as usize..end as usize])
            }
            _ => Cow::Owned(self.exactly(extent.bytes, &place)?),
        };
        if crc(&[&block]) == extent.checksum || IGNORES_CHECKSUMS { Ok(block) } else { Err(wrong_checksum(place)) }
    }
}

fn cut_short(place: impl Display) -> Error {
    Error::damaged(place, "the file ends too early")
}

fn wrong_checksum(place: impl Display) -> Error {
    Error::damaged(place, "the checksum does not match")
}
