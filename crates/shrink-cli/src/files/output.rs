//! Writing a file so that a failure leaves no part of it, and nothing is replaced by accident.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{self, Path};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use shrink_table::Replacement;

use super::write_ahead::WriteAhead;
use super::{Input, is_standard, signals};
use crate::failure::Usage;
use crate::message::display;

const BUFFER_BYTES: usize = 1 << 16;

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
        self.open(inputs)?.write(produce)
    }

    /// Opens the output for another form of the data in `source`, whose modification time it keeps.
    pub(crate) fn open_for(&self, source: &Input) -> Result<Draft> {
        Ok(self.open(&[source])?.dated_like(source))
    }

    /// Refuses to write over any of `inputs`.
    pub(crate) fn open(&self, inputs: &[&Input]) -> Result<Draft> {
        // Standard output may be a file, which has to be written where the shell opened it.
        if is_standard(self.path) || self.path == Path::new("/dev/stdout") {
            return self.open_standard(inputs);
        }
        let name = display(self.path);
        let cannot_write = || format!("cannot write {name}");
        match fs::metadata(self.path).ok() {
            // Renaming over a device or a pipe would destroy it.
            Some(metadata) if !metadata.is_file() => {
                let file = File::options().write(true).open(self.path).with_context(cannot_write)?;
                return Ok(Draft::new(file, name));
            }
            Some(_) => {
                if let Ok(handle) = Handle::from_path(self.path) {
                    check_is_no_input(&handle, &name, inputs)?;
                }
                ensure!(self.force, "{name} exists: use -f to replace it");
            }
            None => ensure!(!name.ends_with(path::is_separator), "cannot write {name}: there is no such folder"),
        }

        let sources: Vec<_> = inputs.iter().map(|input| input.file()).collect();
        let replacement = Replacement::create(self.path, &sources).with_context(cannot_write)?;
        if let Some(path) = replacement.temporary_path() {
            signals::remove_when_stopped(path);
        }
        let file = replacement.file().try_clone().with_context(cannot_write)?;
        Ok(Draft { replacement: Some(replacement), force: self.force, ..Draft::new(WriteAhead::new(file), name) })
    }

    fn open_standard(&self, inputs: &[&Input]) -> Result<Draft> {
        let refusal = "binary data is not written to a terminal: redirect it, or name a file with -o";
        ensure!(self.is_text || !io::stdout().is_terminal(), Usage(refusal.to_owned()));
        let name = "standard output".to_owned();
        if io::stdout().is_terminal() {
            // A Windows console is no file: it has no metadata, and only this handle converts UTF-8 for it.
            return Ok(Draft::new(io::stdout(), name));
        }
        let handle = Handle::stdout()?;
        if handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()) {
            check_is_no_input(&handle, &name, inputs)?;
        }
        Ok(Draft::new(handle.as_file().try_clone()?, name))
    }
}

fn check_is_no_input(output: &Handle, name: &str, inputs: &[&Input]) -> Result<()> {
    let is_input = inputs.iter().any(|input| input.handle == *output);
    ensure!(!is_input, Usage(format!("{name} is the input itself: choose another output")));
    Ok(())
}

/// An output that does not have its name yet. Dropping it removes it.
pub(crate) struct Draft {
    writer: BufWriter<Labelled>,
    /// `None` for devices and pipes.
    replacement: Option<Replacement>,
    force: bool,
    modified: Option<SystemTime>,
}

impl Draft {
    fn new(file: impl Write + 'static, name: String) -> Self {
        let writer = BufWriter::with_capacity(BUFFER_BYTES, Labelled { file: Box::new(file), name });
        Self { writer, replacement: None, force: false, modified: None }
    }

    /// Gives the file the modification time of `source`, as gzip does for another form of the same data.
    pub(crate) fn dated_like(self, source: &Input) -> Self {
        Self { modified: source.modified(), ..self }
    }

    pub(crate) fn writer(&mut self) -> &mut dyn Write {
        &mut self.writer
    }

    /// Runs `produce`, and gives the file its name only if that succeeds.
    pub(crate) fn write<T>(mut self, produce: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let result = produce(self.writer())?;
        publish([self])?;
        Ok(result)
    }
}

/// Names the drafts, once all of them are on the disk.
pub(crate) fn publish<const N: usize>(drafts: [Draft; N]) -> Result<()> {
    let mut synced = Vec::new();
    for Draft { writer, replacement, force, modified } in drafts {
        let Labelled { mut file, name } = writer.into_inner().map_err(io::IntoInnerError::into_error)?;
        file.flush()?;
        drop(file);
        let Some(replacement) = replacement else { continue };
        if let Some(time) = modified {
            // Some file systems keep no times, and the data matters more.
            let _ = replacement.file().set_modified(time);
        }
        replacement.sync().with_context(|| format!("cannot write {name}"))?;
        synced.push((replacement, force, name));
    }
    let _uninterrupted = signals::hold();
    for (replacement, force, name) in synced {
        replacement.commit(force).with_context(|| format!("cannot write {name}"))?;
    }
    Ok(())
}

/// Says which file failed, since an error that comes back through a library could be the input's.
struct Labelled {
    file: Box<dyn Write>,
    name: String,
}

impl Write for Labelled {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file
            .write(bytes)
            .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name)))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
