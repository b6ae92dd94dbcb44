//! What an output's name means on a command line: standard output, a device, or a file.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;

use super::{Input, is_standard, signals};
use crate::failure::Usage;
use crate::message::display;

pub(crate) struct Output<'a> {
    pub(crate) path: &'a Path,
    pub(crate) force: bool,
    /// Whether it may go to a terminal.
    pub(crate) is_text: bool,
}

impl Output<'_> {
    /// Text on standard output.
    pub(crate) fn report() -> Self {
        Self { path: Path::new("-"), force: false, is_text: true }
    }

    /// Runs `produce`, and gives the file its name only if that succeeds.
    pub(crate) fn write<T>(&self, inputs: &[&Input], produce: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let inputs: Vec<_> = inputs.iter().map(|input| &input.file).collect();
        // A failed write carries the library's error, which names the output.
        let unwrapped = |error: anyhow::Error| {
            error.downcast::<io::Error>().map_or_else(|other| other, |error| shrink_ts::Error::from(error).into())
        };
        self.open()?.write(&inputs, produce).map_err(unwrapped)
    }

    /// For another form of the input's data, which keeps its modification time.
    pub(crate) fn for_same_data(&self) -> Result<shrink_ts::Output<'static>> {
        Ok(self.open()?.dated_like_input())
    }

    fn open(&self) -> Result<shrink_ts::Output<'static>> {
        // Standard output may be a file, which has to be written where the shell opened it.
        if is_standard(self.path) || self.path == Path::new("/dev/stdout") {
            return Ok(self.open_standard()?.named("standard output"));
        }
        let name = display(self.path);
        let output = if fs::metadata(self.path).is_ok_and(|metadata| !metadata.is_file()) {
            let device = File::options().write(true).open(self.path).with_context(|| format!("cannot write {name}"))?;
            shrink_ts::Output::file(device)
        } else {
            shrink_ts::Output::from(self.path).force(self.force).on_temporary(signals::remove_when_stopped)
        };
        Ok(output.named(name))
    }

    fn open_standard(&self) -> Result<shrink_ts::Output<'static>> {
        if !io::stdout().is_terminal() {
            return Ok(shrink_ts::Output::file(Handle::stdout()?.as_file().try_clone()?));
        }
        let refusal = "binary data is not written to a terminal: redirect it, or name a file with -o";
        ensure!(self.is_text, Usage(refusal.to_owned()));
        // A Windows console is no file: it has no metadata, and only this handle converts UTF-8 for it.
        Ok(shrink_ts::Output::writer(io::stdout()))
    }
}
