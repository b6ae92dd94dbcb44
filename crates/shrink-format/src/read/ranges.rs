//! Reading a file that is far away, in few requests.

use std::io;
use std::ops::Range;

/// A request for less costs about as much as one for this, which mostly covers a header, a directory or an index.
pub(super) const LEAST_REQUEST_BYTES: u64 = 1 << 12;

/// A file whose every read is a request, such as an object in a remote store. See
/// [`Reader::from_ranges`](crate::Reader::from_ranges).
pub trait RangeSource: Send {
    /// The length of the file. It is asked for once.
    ///
    /// # Errors
    ///
    /// An error ends the reader's call.
    fn size(&mut self) -> io::Result<u64>;

    /// The bytes of `range`, which lies within the file and is not empty.
    ///
    /// # Errors
    ///
    /// An error ends the reader's call, and so does an answer of another length.
    fn fetch(&mut self, range: Range<u64>) -> io::Result<Vec<u8>>;
}

/// A [`RangeSource`], and its last answer.
pub(crate) struct Ranges<'a> {
    source: Box<dyn RangeSource + 'a>,
    pub(super) size: u64,
    start: u64,
    held: Vec<u8>,
    /// The blocks that are about to be read. A request for one of them is for just these.
    pub(super) expected: Range<u64>,
}

impl<'a> Ranges<'a> {
    pub(super) fn new(mut source: impl RangeSource + 'a) -> io::Result<Self> {
        Ok(Self { size: source.size()?, source: Box::new(source), start: 0, held: Vec::new(), expected: 0..0 })
    }

    /// Adds up to `count` bytes from `offset` to `bytes`, and returns their number. That is 0 only at the end.
    pub(super) fn read(&mut self, offset: u64, count: u64, bytes: &mut Vec<u8>) -> io::Result<u64> {
        let end = offset.saturating_add(count).min(self.size);
        if offset >= end {
            return Ok(0);
        }
        if !(self.start..self.start + self.held.len() as u64).contains(&offset) {
            let request = if self.expected.contains(&offset) {
                offset..self.expected.end.clamp(end, self.size)
            } else {
                // The index is read from its end, so a request there reaches back instead.
                let start = offset.min(self.size.saturating_sub(LEAST_REQUEST_BYTES));
                start..(start + LEAST_REQUEST_BYTES).clamp(end, self.size)
            };
            let answer = self.source.fetch(request.clone())?;
            if answer.len() as u64 != request.end - request.start {
                let fault = format!("asked for bytes {request:?} and got {} bytes", answer.len());
                return Err(io::Error::new(io::ErrorKind::InvalidData, fault));
            }
            self.start = request.start;
            self.held = answer;
        }
        let held = &self.held[(offset - self.start) as usize..];
        let taken = held.len().min((end - offset) as usize);
        bytes.extend_from_slice(&held[..taken]);
        Ok(taken as u64)
    }
}
