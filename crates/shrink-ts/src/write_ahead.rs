//! Sending a file to the disk while it is written, so that the wait for the disk at its end is short.

use std::fs::File;
use std::io::{self, Write};

const STRETCH_BYTES: u64 = 1 << 23;

/// For a file that is written from its start.
pub(crate) struct WriteAhead {
    file: File,
    written: u64,
    sent: u64,
}

impl WriteAhead {
    pub(crate) fn new(file: File) -> Self {
        Self { file, written: 0, sent: 0 }
    }
}

impl Write for WriteAhead {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        self.written += count as u64;
        if self.written - self.sent >= STRETCH_BYTES {
            // On this advice Linux starts to write the pages out, and does not wait. It drops none that is unwritten.
            #[cfg(target_os = "linux")]
            let _ = rustix::fs::fadvise(&self.file, self.sent, None, rustix::fs::Advice::DontNeed);
            self.sent = self.written;
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
