//! Opening inputs, and showing how far they have been read.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;
use shrink_table::Reader;

use crate::{Usage, limit};

/// Smaller files are done before a bar could be read.
const PROGRESS_MIN_BYTES: u64 = 1 << 22;

pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A path as messages show it, with control characters escaped.
pub(crate) fn display(path: &Path) -> String {
    crate::report::printable(&path.to_string_lossy())
}

pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) handle: Handle,
    /// `None` for standard input and pipes.
    length: Option<u64>,
    quiet: bool,
}

impl Input {
    pub(crate) fn open(path: &Path, quiet: bool) -> Result<Self> {
        if is_standard(path) {
            ensure!(!io::stdin().is_terminal(), Usage("standard input is a terminal: name a file".to_owned()));
            return Ok(Self { name: "standard input".to_owned(), handle: Handle::stdin()?, length: None, quiet });
        }
        let name = display(path);
        let handle = Handle::from_path(path).with_context(|| format!("cannot open {name}"))?;
        let metadata = handle.as_file().metadata()?;
        ensure!(!metadata.is_dir(), "{name} is a folder");
        Ok(Self { name, handle, length: metadata.is_file().then_some(metadata.len()), quiet })
    }

    /// The contents and their length. A pipe is first copied to a temporary file.
    pub(crate) fn seekable(&self) -> Result<(impl Read + Seek + Send + use<>, u64)> {
        let (file, length) = match self.length {
            Some(length) => (self.handle.as_file().try_clone()?, length),
            None => self.spool().with_context(|| format!("cannot copy {} to a temporary file", self.name))?,
        };
        let bar = if self.quiet || length < PROGRESS_MIN_BYTES {
            ProgressBar::hidden()
        } else {
            // It draws only if standard error is a terminal.
            let style = ProgressStyle::with_template("{wide_bar} {decimal_bytes}/{decimal_total_bytes} {elapsed}")?;
            ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
        };
        Ok((bar.wrap_read(file), length))
    }

    fn spool(&self) -> io::Result<(File, u64)> {
        let mut copy = tempfile::tempfile()?;
        let length = io::copy(&mut self.handle.as_file(), &mut copy)?;
        Ok((copy, length))
    }

    /// A reader that may allow only one pass.
    pub(crate) fn reader(&self) -> Result<Reader<'_>> {
        match self.length {
            Some(_) => self.seeking_reader(),
            None => Reader::from_stream(self.handle.as_file()).map(limit::apply).context(self.name.clone()),
        }
    }

    /// A reader that allows any number of passes.
    pub(crate) fn seeking_reader(&self) -> Result<Reader<'_>> {
        if self.length.is_some() {
            // It waits for an append, which rewrites the end of the file. Not every file system has locks.
            let _ = self.handle.as_file().lock_shared();
        }
        Reader::new(self.seekable()?.0).map(limit::apply).context(self.name.clone())
    }
}
