//! Writing a file so that a failure leaves no part of it, and spares the file that was there.

mod access;
#[cfg(target_os = "linux")]
mod unnamed;

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// A new file that gets its name in one step, once it is complete. Dropping it before then removes it.
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("table.csv");
/// let replacement = shrink_table::Replacement::create(&path, &[])?;
/// replacement.file().write_all(b"1,2\n")?;
/// assert!(!path.exists());
/// replacement.commit(true)?;
/// assert_eq!(std::fs::read(&path)?, b"1,2\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Replacement {
    file: File,
    target: PathBuf,
    temporary: Temporary,
}

#[derive(Debug)]
enum Temporary {
    /// The file has no name at all, so nothing is left of it however the process ends.
    #[cfg(target_os = "linux")]
    Unnamed,
    /// For systems and file systems that have no unnamed files.
    Hidden(TempPath),
}

impl Replacement {
    /// Starts the file that will be at `path`. A symbolic link is written through, as a shell does.
    ///
    /// It takes the permissions and the group of the file that it replaces. A new file is open only to those who may
    /// read all of the `sources`, the files that its data comes from.
    ///
    /// # Errors
    ///
    /// Fails if the folder cannot be written to, or if `path` is a folder, a device or a pipe.
    pub fn create(path: impl AsRef<Path>, sources: &[&File]) -> io::Result<Self> {
        Self::create_with(path.as_ref(), sources, create_temporary)
    }

    fn create_with(
        path: &Path,
        sources: &[&File],
        create: fn(&Path, OpenOptions) -> io::Result<(File, Temporary)>,
    ) -> io::Result<Self> {
        let target = Self::resolve(path);
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file"));
        }
        // Pipes and consoles have no permissions to follow, and on Windows no metadata either.
        let sources: Vec<_> =
            sources.iter().filter_map(|file| file.metadata().ok()).filter(Metadata::is_file).collect();
        let (file, temporary) = create(folder_of(&target), access::options(existing.as_ref(), &sources))?;
        access::grant(&file, existing.as_ref(), &sources)?;
        Ok(Self { file, target, temporary })
    }

    /// Where `path` leads through any symbolic links, even if there is no file yet.
    pub fn resolve(path: &Path) -> PathBuf {
        let folder = folder_of(path);
        match (fs::canonicalize(path), fs::read_link(path)) {
            (Ok(real), _) => real,
            // A loop of links gives another error.
            (Err(error), Ok(link)) if error.kind() == io::ErrorKind::NotFound => Self::resolve(&folder.join(link)),
            _ => match (fs::canonicalize(folder), path.file_name()) {
                (Ok(folder), Some(name)) => folder.join(name),
                _ => path.to_owned(),
            },
        }
    }

    /// The file to write to.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// The file's hidden name, if it has one. A program that is stopped by a signal should remove it.
    pub fn temporary_path(&self) -> Option<&Path> {
        match &self.temporary {
            #[cfg(target_os = "linux")]
            Temporary::Unnamed => None,
            Temporary::Hidden(path) => Some(path),
        }
    }

    /// Waits until the contents are on the disk. Call it on each of several files that should appear together.
    ///
    /// # Errors
    ///
    /// Fails if the disk is full or failing.
    pub fn sync(&self) -> io::Result<()> {
        shrink_format::sync_file(&self.file)
    }

    /// Puts the contents on the disk, and gives the file its name.
    ///
    /// # Errors
    ///
    /// Fails as [`Replacement::sync`] does, or with [`io::ErrorKind::AlreadyExists`] if the name is taken and
    /// `may_replace` is not set.
    pub fn commit(self, may_replace: bool) -> io::Result<()> {
        self.sync()?;
        match self.temporary {
            #[cfg(target_os = "linux")]
            Temporary::Unnamed => match unnamed::link(&self.file, &self.target) {
                // Only renaming replaces a file in one step.
                Err(error) if may_replace && error.kind() == io::ErrorKind::AlreadyExists => {
                    let hidden = make_hidden(folder_of(&self.target), |name| unnamed::link(&self.file, name))?;
                    hidden.into_temp_path().persist(&self.target)?;
                }
                outcome => outcome?,
            },
            Temporary::Hidden(path) if may_replace => path.persist(&self.target)?,
            Temporary::Hidden(path) => path.persist_noclobber(&self.target)?,
        }
        // The name should last too, but not every system can sync a folder.
        let _ = File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn create_temporary(folder: &Path, options: OpenOptions) -> io::Result<(File, Temporary)> {
    #[cfg(target_os = "linux")]
    if let Ok(file) = unnamed::create(folder, options.clone()) {
        return Ok((file, Temporary::Unnamed));
    }
    create_hidden(folder, options)
}

fn create_hidden(folder: &Path, mut options: OpenOptions) -> io::Result<(File, Temporary)> {
    let (file, path) = make_hidden(folder, |path| options.create_new(true).open(path))?.into_parts();
    Ok((file, Temporary::Hidden(path)))
}

fn make_hidden<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".shrink-").make_in(folder, make)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn either_kind_replaces_a_file_only_if_it_may_and_leaves_nothing_else() {
        for create in [create_temporary, create_hidden] {
            let folder = tempfile::tempdir().unwrap();
            let target = folder.path().join("target");
            let write = |text: &str, may_replace| {
                let replacement = Replacement::create_with(&target, &[], create)?;
                replacement.file().write_all(text.as_bytes())?;
                replacement.commit(may_replace)
            };
            write("first", false).unwrap();
            assert_eq!(write("second", false).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
            assert_eq!(fs::read(&target).unwrap(), b"first");
            write("third", true).unwrap();
            assert_eq!(fs::read(&target).unwrap(), b"third");
            drop(Replacement::create_with(&target, &[], create).unwrap());
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }
}
