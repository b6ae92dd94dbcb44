//! Writing a file so that a failure leaves no part of it, and nothing is replaced by accident.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use tempfile::NamedTempFile;

use crate::Usage;
use crate::input::{Input, display, is_standard};

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct Output<'a> {
    pub(crate) path: &'a Path,
    pub(crate) force: bool,
    pub(crate) is_text: bool,
}

impl Output<'_> {
    /// Runs `produce`, and gives the file its name only if that succeeds.
    pub(crate) fn write<T>(&self, input: &Input, produce: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let name = if is_standard(self.path) { "standard output".to_owned() } else { display(self.path) };
        let cannot_write = || format!("cannot write {name}");
        let same_file = || Usage(format!("{name} is the input itself: choose another output"));
        let fill = |file: &File| -> Result<T> {
            let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, Named { file, name: &name });
            let result = produce(&mut buffered)?;
            buffered.flush()?;
            Ok(result)
        };

        if is_standard(self.path) {
            let refusal = "binary data is not written to a terminal: redirect it, or name a file with -o";
            ensure!(self.is_text || !io::stdout().is_terminal(), Usage(refusal.to_owned()));
            let stdout = Handle::stdout()?;
            ensure!(stdout != input.handle || !stdout.as_file().metadata()?.is_file(), same_file());
            return fill(stdout.as_file());
        }
        let existing = fs::metadata(self.path).ok();
        match &existing {
            // Renaming over a device or a pipe would destroy it.
            Some(metadata) if !metadata.is_file() => {
                return fill(&File::options().write(true).open(self.path).with_context(cannot_write)?);
            }
            Some(_) => {
                ensure!(!Handle::from_path(self.path).is_ok_and(|handle| handle == input.handle), same_file());
                ensure!(self.force, "{name} exists: use -f to replace it");
            }
            None => {}
        }

        // A symbolic link is written through, as a shell's redirection does.
        let target = fs::canonicalize(self.path).unwrap_or_else(|_| self.path.to_owned());
        let temporary = create_beside(&target).with_context(cannot_write)?;
        if let Some(metadata) = existing {
            temporary.as_file().set_permissions(metadata.permissions()).with_context(cannot_write)?;
        }
        let result = fill(temporary.as_file())?;
        let renamed = if self.force { temporary.persist(&target) } else { temporary.persist_noclobber(&target) };
        renamed.map_err(|failure| failure.error).with_context(cannot_write)?;
        Ok(result)
    }
}

/// With the permissions of any new file, where `tempfile` alone would make it private.
fn create_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".shrink-").make_in(folder, |path| File::create_new(path))
}

/// Says which file failed, since an error that comes back through a library could be the input's.
struct Named<'a> {
    file: &'a File,
    name: &'a str,
}

impl Write for Named<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file
            .write(bytes)
            .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name)))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
