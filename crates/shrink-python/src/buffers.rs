//! Memory that the libraries read and write as a file.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

/// Fails where writing to a plain vector would abort the interpreter.
#[derive(Default)]
pub(crate) struct Memory(pub(crate) Vec<u8>);

impl Write for Memory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Two slices, read as one file.
pub(crate) struct Joined<'a> {
    head: &'a [u8],
    tail: &'a [u8],
    position: u64,
}

impl<'a> Joined<'a> {
    pub(crate) fn new(head: &'a [u8], tail: &'a [u8]) -> Self {
        Self { head, tail, position: 0 }
    }
}

impl Read for Joined<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (part, position) = match self.position.checked_sub(self.head.len() as u64) {
            Some(position) => (self.tail, position),
            None => (self.head, self.position),
        };
        let mut cursor = Cursor::new(part);
        cursor.set_position(position);
        cursor.read(buffer).inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Joined<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => ((self.head.len() + self.tail.len()) as u64).checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
