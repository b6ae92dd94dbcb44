//! An input that can be read any number of times, gzipped or not.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};

use flate2::bufread::GzDecoder;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

pub(crate) trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

pub(crate) struct Input<'a> {
    file: &'a mut dyn Seekable,
    is_gzip: bool,
    /// The contents of a gzipped file, once a reader has had to seek in them.
    unpacked: Option<File>,
}

impl<'a> Input<'a> {
    pub(crate) fn new(file: &'a mut dyn Seekable) -> io::Result<Self> {
        let mut input = Self { file, is_gzip: false, unpacked: None };
        input.is_gzip = input.start(GZIP_MAGIC.len())? == GZIP_MAGIC;
        Ok(input)
    }

    /// The contents from the start.
    pub(crate) fn open(&mut self) -> io::Result<Box<dyn BufRead + '_>> {
        self.file.rewind()?;
        let file = BufReader::new(&mut *self.file);
        Ok(if self.is_gzip { Box::new(BufReader::new(Members(Some(GzDecoder::new(file))))) } else { Box::new(file) })
    }

    /// The contents, at any position. A gzipped file is first unpacked to a temporary one.
    pub(crate) fn seekable(&mut self) -> io::Result<&mut dyn Seekable> {
        if self.is_gzip && self.unpacked.is_none() {
            let mut unpacked = tempfile::tempfile()?;
            io::copy(&mut self.open()?, &mut unpacked)?;
            self.unpacked = Some(unpacked);
        }
        let file: &mut dyn Seekable = match &mut self.unpacked {
            Some(unpacked) => unpacked,
            None => self.file,
        };
        file.rewind()?;
        Ok(file)
    }

    /// Raw numbers may start as a gzipped file does, but they do not go on like one.
    pub(crate) fn ignore_false_gzip_mark(&mut self) {
        self.is_gzip = self.is_gzip && self.start(1 << 12).is_ok();
    }

    /// The first `count` bytes of the contents, or all if they are fewer.
    pub(crate) fn start(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut start = Vec::new();
        self.open()?.take(count as u64).read_to_end(&mut start)?;
        Ok(start)
    }
}

/// The members of a gzip file, one after another. Zeros may follow the last, as they do on tapes and flash cards.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Whether anything follows them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffer = input.fill_buf()?;
        let zeros = buffer.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!buffer.is_empty());
        }
        input.consume(zeros);
    }
}
