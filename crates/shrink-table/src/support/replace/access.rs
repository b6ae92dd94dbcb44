//! Who may read a new file: those who could read the file that it replaces, or else all of its sources.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
#[cfg(unix)]
use std::{
    fs::Permissions,
    os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown},
};

#[cfg(unix)]
const OWNER: u32 = 0o600;
#[cfg(unix)]
const GROUP: u32 = 0o070;
#[cfg(unix)]
const OTHERS: u32 = 0o007;

/// How to open the file. The system takes the user's umask from this mode.
#[cfg(unix)]
pub(super) fn options(existing: Option<&Metadata>, sources: &[Metadata]) -> OpenOptions {
    let mode = match existing {
        Some(_) => OWNER,
        None => sources.iter().fold(0o666, |mode, source| mode & (source.mode() | OWNER)),
    };
    File::options().write(true).mode(mode).clone()
}

/// Gives the empty file its group and mode. A mode means nothing without its group, so where the group cannot be
/// given, the file's own group gets no more than everyone else.
#[cfg(unix)]
pub(super) fn grant(file: &File, existing: Option<&Metadata>, sources: &[Metadata]) -> io::Result<()> {
    let created = file.metadata()?;
    let models = existing.map_or(sources, std::slice::from_ref);
    let Some(group) = models.first().map(Metadata::gid) else { return Ok(()) };
    let has_group = models.iter().all(|model| model.gid() == group)
        && (created.gid() == group || fchown(file, None, Some(group)).is_ok());
    let mode = existing.unwrap_or(&created).mode();
    let mode = if has_group { mode } else { without_group_rights(mode) };
    if mode == created.mode() { Ok(()) } else { file.set_permissions(Permissions::from_mode(mode)) }
}

#[cfg(unix)]
fn without_group_rights(mode: u32) -> u32 {
    mode & (!GROUP | (mode & OTHERS) << 3)
}

#[cfg(not(unix))]
pub(super) fn options(_: Option<&Metadata>, _: &[Metadata]) -> OpenOptions {
    File::options().write(true).clone()
}

#[cfg(not(unix))]
pub(super) fn grant(file: &File, existing: Option<&Metadata>, _: &[Metadata]) -> io::Result<()> {
    existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_foreign_group_gets_no_more_than_everyone() {
        assert_eq!([0o640, 0o664, 0o644, 0o604].map(super::without_group_rights), [0o600, 0o644, 0o644, 0o604]);
    }
}
