//! Signals that would leave a file half written. Where a handler cannot be set, commands work all the same.

use std::path::PathBuf;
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

/// The files that the watcher removes. While they are held, it waits.
pub(super) fn hold() -> MutexGuard<'static, Vec<PathBuf>> {
    TO_REMOVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From here on, a signal to stop first removes the files in [`hold`].
pub(super) fn watch() {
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
