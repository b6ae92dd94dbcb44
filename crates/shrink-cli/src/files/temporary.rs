//! Files that vanish unless they are given their name.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

use super::signals;

pub(super) enum Temporary {
    /// Nothing is left of it, however the process ends.
    #[cfg(target_os = "linux")]
    Unnamed(unnamed::Unnamed),
    /// For systems and file systems that have no unnamed files.
    Hidden(TempPath),
}

/// Others may read it only if they may read the files among `sources`.
pub(super) fn create(folder: &Path, sources: &[&File]) -> io::Result<(File, Temporary)> {
    let options = options_like(sources)?;
    #[cfg(target_os = "linux")]
    if let Ok((file, unnamed)) = unnamed::create(folder, options.clone()) {
        return Ok((file, Temporary::Unnamed(unnamed)));
    }
    create_hidden(folder, options)
}

fn options_like(#[cfg_attr(not(unix), expect(unused_variables))] sources: &[&File]) -> io::Result<OpenOptions> {
    let mut options = File::options();
    options.write(true);
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};

        let mut mode = 0o666;
        for source in sources {
            let metadata = source.metadata()?;
            if metadata.is_file() {
                mode &= metadata.mode() | 0o600;
            }
        }
        options.mode(mode);
    }
    Ok(options)
}

fn create_hidden(folder: &Path, mut options: OpenOptions) -> io::Result<(File, Temporary)> {
    signals::watch();
    let mut to_remove = signals::hold();
    let (file, path) = make_hidden(folder, |path| options.create_new(true).open(path))?.into_parts();
    to_remove.push(path.to_path_buf());
    Ok((file, Temporary::Hidden(path)))
}

fn make_hidden<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".shrink-").make_in(folder, make)
}

impl Temporary {
    /// `target` is in the folder that the file was created in.
    pub(super) fn persist(self, target: &Path, may_replace: bool) -> io::Result<()> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(unnamed) => unnamed.persist(target, may_replace),
            Self::Hidden(path) if may_replace => Ok(path.persist(target)?),
            Self::Hidden(path) => Ok(path.persist_noclobber(target)?),
        }
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::{self, File, OpenOptions};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, OFlags};

    pub(in crate::files) struct Unnamed {
        file: File,
        folder: PathBuf,
    }

    pub(super) fn create(folder: &Path, mut options: OpenOptions) -> io::Result<(File, Unnamed)> {
        let file = options.custom_flags(OFlags::TMPFILE.bits().cast_signed()).open(folder)?;
        let unnamed = Unnamed { file: file.try_clone()?, folder: folder.to_owned() };
        // Without /proc it could never be given a name.
        fs::metadata(unnamed.path())?;
        Ok((file, unnamed))
    }

    impl Unnamed {
        fn path(&self) -> String {
            format!("/proc/self/fd/{}", self.file.as_raw_fd())
        }

        fn link(&self, name: &Path) -> io::Result<()> {
            Ok(rustix::fs::linkat(CWD, self.path(), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
        }

        pub(super) fn persist(self, target: &Path, may_replace: bool) -> io::Result<()> {
            match self.link(target) {
                // Only renaming replaces a file in one step.
                Err(error) if may_replace && error.kind() == io::ErrorKind::AlreadyExists => {
                    Ok(super::make_hidden(&self.folder, |name| self.link(name))?.into_temp_path().persist(target)?)
                }
                outcome => outcome,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::Write;

    use super::*;

    #[test]
    fn either_kind_replaces_a_file_only_if_it_may_and_leaves_nothing_else() {
        for is_hidden in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let (folder, target) = (folder.path(), folder.path().join("target"));
            let write = |text: &str, may_replace| {
                let created = if is_hidden { create_hidden(folder, options_like(&[])?) } else { create(folder, &[]) };
                let (mut file, temporary) = created?;
                file.write_all(text.as_bytes())?;
                temporary.persist(&target, may_replace)
            };
            write("first", false).unwrap();
            assert_eq!(write("second", false).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
            assert_eq!(fs::read(&target).unwrap(), b"first");
            write("third", true).unwrap();
            assert_eq!(fs::read(&target).unwrap(), b"third");
            assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
        }
    }

    /// The test runs itself again, as the process that is stopped.
    #[test]
    #[cfg(unix)]
    fn a_signal_removes_a_hidden_file() {
        use std::os::unix::process::ExitStatusExt;
        use std::process::Command;

        use signal_hook::consts::SIGTERM;

        const FOLDER: &str = "SHRINK_TEST_FOLDER";
        if let Some(folder) = std::env::var_os(FOLDER) {
            let _kept = create_hidden(folder.as_ref(), options_like(&[]).unwrap()).unwrap();
            signal_hook::low_level::raise(SIGTERM).unwrap();
            return std::thread::sleep(std::time::Duration::from_secs(60));
        }
        let folder = tempfile::tempdir().unwrap();
        let mut again = Command::new(std::env::current_exe().unwrap());
        let outcome = again.arg("a_signal_removes_a_hidden_file").env(FOLDER, folder.path()).output().unwrap();
        assert_eq!(outcome.status.signal(), Some(SIGTERM));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
