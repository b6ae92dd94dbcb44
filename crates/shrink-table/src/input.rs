//! An input that can be read any number of times, gzipped or not.

use std::io::{self, BufRead, BufReader, Read, Seek};

use flate2::bufread::MultiGzDecoder;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

pub(crate) trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

pub(crate) struct Input<'a> {
    file: &'a mut dyn Seekable,
    is_gzip: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn new(file: &'a mut dyn Seekable) -> io::Result<Self> {
        let mut input = Self { file, is_gzip: false };
        input.is_gzip = input.start(GZIP_MAGIC.len())? == GZIP_MAGIC;
        Ok(input)
    }

    /// The contents from the start.
    pub(crate) fn open(&mut self) -> io::Result<Box<dyn BufRead + '_>> {
        self.file.rewind()?;
        let file = BufReader::new(&mut *self.file);
        Ok(if self.is_gzip { Box::new(BufReader::new(MultiGzDecoder::new(file))) } else { Box::new(file) })
    }

    /// The first `count` bytes of the contents, or all if they are fewer.
    pub(crate) fn start(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut start = Vec::new();
        self.open()?.take(count as u64).read_to_end(&mut start)?;
        Ok(start)
    }
}
