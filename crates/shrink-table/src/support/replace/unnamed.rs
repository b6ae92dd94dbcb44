//! Linux's files without a name, which can be given one later.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use rustix::fs::{AtFlags, CWD, OFlags};

pub(super) fn create(folder: &Path, mut options: OpenOptions) -> io::Result<File> {
    let file = options.custom_flags(OFlags::TMPFILE.bits().cast_signed()).open(folder)?;
    // Without /proc it could never be given a name.
    fs::metadata(path_of(&file))?;
    Ok(file)
}

/// Fails if the name is taken.
pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
    Ok(rustix::fs::linkat(CWD, path_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

fn path_of(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}
