//! Opening inputs, and showing how far they have been read.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;

use super::is_standard;
use crate::failure::Usage;
use crate::flags::Global;
use crate::message::display;

/// Smaller files are done before a bar could be read.
const PROGRESS_MIN_BYTES: u64 = 1 << 22;

pub(crate) struct Input {
    /// As messages show it.
    pub(crate) name: String,
    pub(crate) file: File,
    is_standard: bool,
    shows_progress: bool,
    max_decoded: Option<u64>,
}

impl Input {
    pub(crate) fn open(path: &Path, global: &Global) -> Result<Self> {
        let is_standard = is_standard(path);
        let (name, file) = if is_standard {
            ensure!(!io::stdin().is_terminal(), Usage("standard input is a terminal: name a file".to_owned()));
            ("standard input".to_owned(), Handle::stdin()?.as_file().try_clone()?)
        } else {
            let name = display(path);
            let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
            ensure!(!file.metadata()?.is_dir(), "{name} is a folder");
            (name, file)
        };
        Ok(Self { name, file, is_standard, shows_progress: !global.quiet, max_decoded: global.max_decoded })
    }

    pub(crate) fn without_progress(self) -> Self {
        Self { shows_progress: false, ..self }
    }

    /// As the library takes it. Any progress bar lasts as long as that does.
    pub(crate) fn contents(&self) -> Result<shrink_ts::Input<'static>> {
        let file = self.file.try_clone()?;
        let input = if self.is_standard { shrink_ts::Input::pipe(file) } else { shrink_ts::Input::file(file) };
        let input = input.named(&self.name);
        Ok(if self.shows_progress { input.watched(progress()?) } else { input })
    }

    /// As a compressed file that allows any number of passes.
    pub(crate) fn compressed(&self) -> Result<shrink_ts::File<'static>> {
        self.compressed_by(shrink_ts::File::open)
    }

    /// As a compressed file that is opened in another way.
    pub(crate) fn compressed_by(&self, open: Opening) -> Result<shrink_ts::File<'static>> {
        Ok(open(self.contents()?)?.max_decoded(self.max_decoded))
    }
}

pub(crate) type Opening = fn(shrink_ts::Input<'static>) -> shrink_ts::Result<shrink_ts::File<'static>>;

/// It draws only if standard error is a terminal.
fn progress() -> Result<impl FnMut(u64, Option<u64>) -> io::Result<()> + Send> {
    let style = ProgressStyle::with_template("{wide_bar} {decimal_bytes}/{decimal_total_bytes} {elapsed}")?;
    let mut bar = None;
    Ok(move |position, length: Option<u64>| {
        if let Some(length) = length.filter(|&length| length >= PROGRESS_MIN_BYTES) {
            let start = || ProgressBar::new(length).with_style(style.clone()).with_finish(ProgressFinish::AndClear);
            bar.get_or_insert_with(start).set_position(position);
        }
        Ok(())
    })
}
