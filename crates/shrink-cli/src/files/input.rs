//! Opening inputs, and showing how far they have been read.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;
use shrink_format::Reader;

use super::is_standard;
use crate::failure::Usage;
use crate::flags::Global;
use crate::message::display;

/// Smaller files are done before a bar could be read.
const PROGRESS_MIN_BYTES: u64 = 1 << 22;

pub(crate) struct Input {
    /// As messages show it.
    pub(crate) name: String,
    pub(super) handle: Handle,
    /// `None` for standard input and pipes.
    length: Option<u64>,
    shows_progress: bool,
    max_decoded: Option<u64>,
}

impl Input {
    pub(crate) fn open(path: &Path, global: &Global) -> Result<Self> {
        let (name, handle, length) = if is_standard(path) {
            ensure!(!io::stdin().is_terminal(), Usage("standard input is a terminal: name a file".to_owned()));
            ("standard input".to_owned(), Handle::stdin()?, None)
        } else {
            let name = display(path);
            let handle = Handle::from_path(path).with_context(|| format!("cannot open {name}"))?;
            let metadata = handle.as_file().metadata()?;
            ensure!(!metadata.is_dir(), "{name} is a folder");
            (name, handle, metadata.is_file().then_some(metadata.len()))
        };
        Ok(Self { name, handle, length, shows_progress: !global.quiet, max_decoded: global.max_decoded })
    }

    pub(crate) fn without_progress(self) -> Self {
        Self { shows_progress: false, ..self }
    }

    pub(crate) fn file(&self) -> &File {
        self.handle.as_file()
    }

    /// `None` for standard input and pipes.
    pub(super) fn modified(&self) -> Option<SystemTime> {
        self.length.and_then(|_| self.file().metadata().ok()?.modified().ok())
    }

    /// The contents and their length. A pipe is first copied to a temporary file.
    pub(crate) fn seekable(&self) -> Result<(impl Read + Seek + Send + use<>, u64)> {
        let (file, length) = match self.length {
            Some(length) => (self.file().try_clone()?, length),
            None => self.spool().with_context(|| format!("cannot copy {} to a temporary file", self.name))?,
        };
        let bar = if self.shows_progress && length >= PROGRESS_MIN_BYTES {
            // It draws only if standard error is a terminal.
            let style = ProgressStyle::with_template("{wide_bar} {decimal_bytes}/{decimal_total_bytes} {elapsed}")?;
            ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
        } else {
            ProgressBar::hidden()
        };
        Ok((bar.wrap_read(file), length))
    }

    fn spool(&self) -> io::Result<(File, u64)> {
        let mut copy = tempfile::tempfile()?;
        let length = io::copy(&mut self.file(), &mut copy)?;
        Ok((copy, length))
    }

    /// A reader that may allow only one pass.
    pub(crate) fn reader(&self) -> Result<Reader<'_>> {
        match self.length {
            Some(_) => self.seeking_reader(),
            None => self.limited(Reader::from_stream(self.file())),
        }
    }

    /// A reader that allows any number of passes.
    pub(crate) fn seeking_reader(&self) -> Result<Reader<'_>> {
        self.wait_for_appends();
        self.limited(Reader::new(self.seekable()?.0))
    }

    /// A reader that skips damage.
    pub(crate) fn salvaging_reader(&self) -> Result<Reader<'_>> {
        self.wait_for_appends();
        self.limited(Reader::salvage(self.seekable()?.0))
    }

    /// An append rewrites the end of the file. Not every file system has locks.
    fn wait_for_appends(&self) {
        if self.length.is_some() {
            let _ = self.file().lock_shared();
        }
    }

    fn limited<'a>(&self, opened: shrink_format::Result<Reader<'a>>) -> Result<Reader<'a>> {
        let reader = opened.context(self.name.clone())?;
        Ok(match self.max_decoded {
            Some(bytes) => reader.limit(bytes),
            None => reader,
        })
    }
}
