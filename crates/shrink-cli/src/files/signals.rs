//! Signals that would leave a file half written. Where a handler cannot be set, commands work all the same.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static TO_REMOVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Makes a limit on the size of files an error like a full disk, where it would end the process.
pub(crate) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false)),
    );
}

/// The files that the watcher removes.
fn hold() -> MutexGuard<'static, Vec<PathBuf>> {
    TO_REMOVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From here on, a signal to stop first removes this file.
pub(super) fn remove_when_stopped(path: &Path) {
    hold().push(path.to_owned());
    #[cfg(unix)]
    {
        static STARTED: std::sync::Once = std::sync::Once::new();
        STARTED.call_once(|| drop(start_watcher()));
    }
}

#[cfg(unix)]
fn start_watcher() -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};

    // SIGHUP is left alone, since a handler would undo `nohup`.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let watcher = move || {
        for signal in signals.forever() {
            let to_remove = hold();
            for path in to_remove.iter() {
                let _ = std::fs::remove_file(path);
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(watcher).map(drop)
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use signal_hook::consts::SIGTERM;

    /// The test runs itself again, as the process that is stopped.
    #[test]
    fn a_signal_removes_a_hidden_file() {
        const FILE: &str = "SHRINK_TEST_FILE";
        if let Some(file) = std::env::var_os(FILE) {
            super::remove_when_stopped(file.as_ref());
            signal_hook::low_level::raise(SIGTERM).unwrap();
            return std::thread::sleep(std::time::Duration::from_secs(60));
        }
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join(".hidden");
        fs::write(&file, "half").unwrap();
        let mut again = Command::new(std::env::current_exe().unwrap());
        let outcome = again.arg("a_signal_removes_a_hidden_file").env(FILE, &file).output().unwrap();
        assert_eq!(outcome.status.signal(), Some(SIGTERM));
        assert!(!file.exists());
    }
}
