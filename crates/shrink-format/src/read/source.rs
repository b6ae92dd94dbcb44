//! Checked bytes from a file or a pipe.

use std::fmt::Display;
use std::io::{self, Read, Seek, SeekFrom};

use serde::de::DeserializeOwned;

use crate::layout::VERSION;
use crate::layout::directory::Extent;
use crate::layout::frame::{MAX_BODY_BYTES, checksum, deserialize};
use crate::{Error, Result};

/// A length that has not been borne out yet reserves no more than this.
const MAX_RESERVED_BYTES: u64 = 1 << 22;

pub(crate) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

pub(crate) enum Input<'a> {
    File(Box<dyn Seekable + 'a>),
    Stream(Box<dyn Read + Send + 'a>),
}

pub(crate) struct Source<'a> {
    input: Input<'a>,
    pub(crate) position: u64,
}

impl<'a> Source<'a> {
    pub(crate) fn new(input: Input<'a>) -> Self {
        Self { input, position: 0 }
    }

    pub(crate) fn go_to(&mut self, offset: u64, place: impl Display) -> Result<()> {
        match &mut self.input {
            _ if offset == self.position => {}
            Input::File(file) => drop(file.seek(SeekFrom::Start(offset))?),
            Input::Stream(stream) => {
                let gap = offset.checked_sub(self.position);
                let gap = gap.ok_or_else(|| Error::invalid("a stream can be read only once: this needs a file"))?;
                if io::copy(&mut stream.take(gap), &mut io::sink())? < gap {
                    return Err(cut_short(place));
                }
            }
        }
        self.position = offset;
        Ok(())
    }

    /// Fewer than `count` bytes only at the end of the input.
    pub(crate) fn up_to(&mut self, count: u64) -> Result<Vec<u8>> {
        let input: &mut dyn Read = match &mut self.input {
            Input::File(file) => file,
            Input::Stream(stream) => stream,
        };
        let mut bytes = Vec::with_capacity(count.min(MAX_RESERVED_BYTES) as usize);
        let outcome = input.take(count).read_to_end(&mut bytes);
        self.position += bytes.len() as u64;
        outcome?;
        Ok(bytes)
    }

    fn exactly(&mut self, count: u64, place: impl Display) -> Result<Vec<u8>> {
        Some(self.up_to(count)?).filter(|bytes| bytes.len() as u64 == count).ok_or_else(|| cut_short(place))
    }

    pub(crate) fn length(&mut self, place: impl Display) -> Result<u64> {
        let bytes = self.exactly(4, place)?;
        Ok(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into())
    }

    pub(crate) fn signature(&mut self, magic: [u8; 4]) -> Result<()> {
        if self.up_to(4)? != magic {
            return Err(Error::NotShrink);
        }
        match self.exactly(1, "the header")?[0] {
            VERSION => Ok(()),
            version => Err(Error::Unsupported(format!("format version {version}"))),
        }
    }

    pub(crate) fn frame<T: DeserializeOwned>(&mut self, place: impl Display) -> Result<T> {
        let length = self.length(&place)?;
        if length > MAX_BODY_BYTES {
            return Err(Error::damaged(place, "its length is impossible"));
        }
        let bytes = self.exactly(length + 4, &place)?;
        let (body, stored) = bytes.split_at(length as usize);
        if stored != checksum(body) {
            return Err(wrong_checksum(place));
        }
        // The checksum holds, so this is what some writer meant.
        deserialize(body).ok_or_else(|| Error::Unsupported(format!("content in {place}")))
    }

    pub(crate) fn block(&mut self, extent: Extent, place: impl Display) -> Result<Vec<u8>> {
        let block = self.exactly(extent.bytes, &place)?;
        if Extent::of(extent.codec, &block) == extent { Ok(block) } else { Err(wrong_checksum(place)) }
    }
}

fn cut_short(place: impl Display) -> Error {
    Error::damaged(place, "the file ends too early")
}

fn wrong_checksum(place: impl Display) -> Error {
    Error::damaged(place, "the checksum does not match")
}
