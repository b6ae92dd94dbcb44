//! Temporary files that Ctrl-C does not leave behind.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While this is held, a signal waits.
pub(crate) fn hold() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// With the permissions of any new file, where `tempfile` alone would make it private.
pub(crate) fn create_temporary(folder: &Path) -> io::Result<(File, TempPath)> {
    watch();
    let mut temporaries = hold();
    let created = tempfile::Builder::new().prefix(".shrink-").make_in(folder, |path| File::create_new(path))?;
    temporaries.push(created.path().to_owned());
    Ok(created.into_parts())
}

/// From here on, a signal to stop first removes the temporary files, and a file size limit is an error like a full disk.
pub(crate) fn watch() {
    static STARTED: Once = Once::new();
    // Without a watcher the command works all the same.
    #[cfg(unix)]
    STARTED.call_once(|| drop(start_watcher()));
}

#[cfg(unix)]
fn start_watcher() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // SIGHUP is left alone, since a handler would undo `nohup`.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    let watcher = move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let temporaries = hold();
            temporaries.iter().for_each(|path| drop(std::fs::remove_file(path)));
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(watcher).map(drop)
}
