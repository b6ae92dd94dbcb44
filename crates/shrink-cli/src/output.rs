//! Writing a file so that a failure leaves no part of it, and nothing is replaced by accident.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use tempfile::TempPath;

use crate::input::{Input, display, is_standard};
use crate::{Usage, interrupt};

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct Output<'a> {
    pub(crate) path: &'a Path,
    pub(crate) force: bool,
    pub(crate) is_text: bool,
}

impl Output<'_> {
    /// Runs `produce`, and gives the file its name only if that succeeds.
    pub(crate) fn write<T>(&self, input: &Input, produce: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let mut draft = self.open(&[input])?;
        let result = produce(draft.writer())?;
        publish([draft])?;
        Ok(result)
    }

    /// Refuses to write over any of `inputs`.
    pub(crate) fn open(&self, inputs: &[&Input]) -> Result<Draft> {
        let name = if is_standard(self.path) { "standard output".to_owned() } else { display(self.path) };
        let cannot_write = || format!("cannot write {name}");
        let same_file = || Usage(format!("{name} is the input itself: choose another output"));
        let is_input = |handle: &Handle| inputs.iter().any(|input| input.handle == *handle);
        let draft = |file, renaming| Draft {
            writer: BufWriter::with_capacity(BUFFER_BYTES, Named { file, name: name.clone() }),
            renaming,
        };

        if is_standard(self.path) {
            let refusal = "binary data is not written to a terminal: redirect it, or name a file with -o";
            ensure!(self.is_text || !io::stdout().is_terminal(), Usage(refusal.to_owned()));
            let stdout = Handle::stdout()?;
            ensure!(!is_input(&stdout) || !stdout.as_file().metadata()?.is_file(), same_file());
            return Ok(draft(stdout.as_file().try_clone()?, None));
        }
        let existing = fs::metadata(self.path).ok();
        match &existing {
            // Renaming over a device or a pipe would destroy it.
            Some(metadata) if !metadata.is_file() => {
                return Ok(draft(File::options().write(true).open(self.path).with_context(cannot_write)?, None));
            }
            Some(_) => {
                ensure!(!Handle::from_path(self.path).is_ok_and(|handle| is_input(&handle)), same_file());
                ensure!(self.force, "{name} exists: use -f to replace it");
            }
            None => {}
        }

        let target = resolve(self.path);
        let (file, temporary) = interrupt::create_temporary(folder_of(&target)).with_context(cannot_write)?;
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions()).with_context(cannot_write)?;
        }
        Ok(draft(file, Some(Renaming { temporary, target, force: self.force })))
    }
}

/// Where a path leads, even if there is no file yet. A symbolic link is written through, as a shell does.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    let in_its_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_its_folder).unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An output that does not have its name yet. Dropping it removes it.
pub(crate) struct Draft {
    writer: BufWriter<Named>,
    /// `None` for devices and pipes.
    renaming: Option<Renaming>,
}

struct Renaming {
    temporary: TempPath,
    target: PathBuf,
    force: bool,
}

impl Draft {
    pub(crate) fn writer(&mut self) -> &mut dyn Write {
        &mut self.writer
    }
}

/// Names the drafts, once all of them are on the disk.
pub(crate) fn publish<const N: usize>(drafts: [Draft; N]) -> Result<()> {
    let mut renamings = Vec::new();
    for Draft { writer, renaming } in drafts {
        let Named { file, name } = writer.into_inner().map_err(io::IntoInnerError::into_error)?;
        if let Some(renaming) = renaming {
            file.sync_all().with_context(|| format!("cannot write {name}"))?;
            renamings.push((renaming, name));
        }
    }
    let _uninterrupted = interrupt::hold();
    for (Renaming { temporary, target, force }, name) in renamings {
        let renamed = if force { temporary.persist(&target) } else { temporary.persist_noclobber(&target) };
        renamed.map_err(|failure| failure.error).with_context(|| format!("cannot write {name}"))?;
        // The name should last too, but not every system can sync a folder.
        let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

/// Says which file failed, since an error that comes back through a library could be the input's.
struct Named {
    file: File,
    name: String,
}

impl Write for Named {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file
            .write(bytes)
            .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name)))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
