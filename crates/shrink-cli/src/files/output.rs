//! Writing a file so that a failure leaves no part of it, and nothing is replaced by accident.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use same_file::Handle;

use super::temporary::{self, Temporary};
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
        let mut draft = self.open(inputs)?;
        let result = produce(draft.writer())?;
        publish([draft])?;
        Ok(result)
    }

    /// Refuses to write over any of `inputs`.
    pub(crate) fn open(&self, inputs: &[&Input]) -> Result<Draft> {
        // Standard output may be a file, which has to be written where the shell opened it.
        if is_standard(self.path) || self.path == Path::new("/dev/stdout") {
            return self.open_standard(inputs);
        }
        let name = display(self.path);
        let cannot_write = || format!("cannot write {name}");
        let existing = fs::metadata(self.path).ok();
        match &existing {
            // Renaming over a device or a pipe would destroy it.
            Some(metadata) if !metadata.is_file() => {
                let file = File::options().write(true).open(self.path).with_context(cannot_write)?;
                return Ok(Draft::new(file, name, None));
            }
            Some(_) => {
                if let Ok(handle) = Handle::from_path(self.path) {
                    check_is_no_input(&handle, &name, inputs)?;
                }
                ensure!(self.force, "{name} exists: use -f to replace it");
            }
            None => ensure!(!name.ends_with(path::is_separator), "cannot write {name}: there is no such folder"),
        }

        let target = resolve(self.path);
        let sources: Vec<_> = inputs.iter().map(|input| input.file()).collect();
        let (file, temporary) = temporary::create(folder_of(&target), &sources).with_context(cannot_write)?;
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions()).with_context(cannot_write)?;
        }
        Ok(Draft::new(file, name, Some(Naming { temporary, target, force: self.force })))
    }

    fn open_standard(&self, inputs: &[&Input]) -> Result<Draft> {
        let refusal = "binary data is not written to a terminal: redirect it, or name a file with -o";
        ensure!(self.is_text || !io::stdout().is_terminal(), Usage(refusal.to_owned()));
        let (name, handle) = ("standard output".to_owned(), Handle::stdout()?);
        if handle.as_file().metadata()?.is_file() {
            check_is_no_input(&handle, &name, inputs)?;
        }
        Ok(Draft::new(handle.as_file().try_clone()?, name, None))
    }
}

fn check_is_no_input(output: &Handle, name: &str, inputs: &[&Input]) -> Result<()> {
    let is_input = inputs.iter().any(|input| input.handle == *output);
    ensure!(!is_input, Usage(format!("{name} is the input itself: choose another output")));
    Ok(())
}

/// Where a path leads, even if there is no file yet. A symbolic link is written through, as a shell does.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    let folder = folder_of(path);
    match (fs::canonicalize(path), fs::read_link(path)) {
        (Ok(real), _) => real,
        // A loop of links gives another error.
        (Err(error), Ok(link)) if error.kind() == io::ErrorKind::NotFound => resolve(&folder.join(link)),
        _ => match (fs::canonicalize(folder), path.file_name()) {
            (Ok(folder), Some(name)) => folder.join(name),
            _ => path.to_owned(),
        },
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An output that does not have its name yet. Dropping it removes it.
pub(crate) struct Draft {
    writer: BufWriter<Labelled>,
    /// `None` for devices and pipes.
    naming: Option<Naming>,
}

struct Naming {
    temporary: Temporary,
    target: PathBuf,
    force: bool,
}

impl Draft {
    fn new(file: File, name: String, naming: Option<Naming>) -> Self {
        Self { writer: BufWriter::with_capacity(BUFFER_BYTES, Labelled { file, name }), naming }
    }

    pub(crate) fn writer(&mut self) -> &mut dyn Write {
        &mut self.writer
    }
}

/// Names the drafts, once all of them are on the disk.
pub(crate) fn publish<const N: usize>(drafts: [Draft; N]) -> Result<()> {
    let mut synced = Vec::new();
    for Draft { writer, naming } in drafts {
        let Labelled { file, name } = writer.into_inner().map_err(io::IntoInnerError::into_error)?;
        if let Some(naming) = naming {
            file.sync_all().with_context(|| format!("cannot write {name}"))?;
            synced.push((naming, name));
        }
    }
    let _uninterrupted = signals::hold();
    for (Naming { temporary, target, force }, name) in synced {
        temporary.persist(&target, force).with_context(|| format!("cannot write {name}"))?;
        // The name should last too, but not every system can sync a folder.
        let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

/// Says which file failed, since an error that comes back through a library could be the input's.
struct Labelled {
    file: File,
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
