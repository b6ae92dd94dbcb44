//! Rewriting the end of a file in place, such that it is whole after every single write.
//!
//! The old end is first copied out of the way, and the [`State`] sends readers there until the new end is on the disk.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::Result;
use crate::layout::VERSION_OFFSET;
use crate::layout::state::{JOURNAL_PREFIX_BYTES, OFFSET_BITS, STATE_BYTES, State, journal_offset};

const COPY_BYTES: u64 = 1 << 20;
/// Room for a small append, so that its journal need not move.
const LEAST_GAP_BYTES: u64 = 1 << 14;

/// A file, or in tests one that fails.
pub(super) trait Storage: Read + Write + Seek + Send {
    fn truncate(&mut self, length: u64) -> io::Result<()>;
    fn sync(&mut self) -> io::Result<()>;
}

impl Storage for File {
    fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.set_len(length)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.sync_data().or_else(|error| sync_plainly(self, error))
    }
}

/// Waits until a file's contents and metadata are on the disk, as far as its file system can promise that.
///
/// # Errors
///
/// If the file system reports that they could not be written.
pub fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| sync_plainly(file, error))
}

/// On Apple's systems the standard library asks for `F_FULLFSYNC`, which network shares do not have.
#[cfg(target_vendor = "apple")]
fn sync_plainly(file: &File, error: io::Error) -> io::Result<()> {
    use rustix::io::Errno;
    match Errno::from_io_error(&error) {
        Some(Errno::NOTSUP | Errno::OPNOTSUPP | Errno::NOTTY | Errno::INVAL) => Ok(rustix::fs::fsync(file)?),
        _ => Err(error),
    }
}

#[cfg(not(target_vendor = "apple"))]
fn sync_plainly(_: &File, error: io::Error) -> io::Result<()> {
    Err(error)
}

impl dyn Storage {
    fn read_at(&mut self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        self.read_exact(bytes)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        self.write_all(bytes)
    }

    /// The two places do not overlap.
    fn copy(&mut self, from: u64, to: u64, count: u64) -> io::Result<()> {
        (0..count).step_by(COPY_BYTES as usize).try_for_each(|done| {
            let mut bytes = vec![0; COPY_BYTES.min(count - done) as usize];
            self.read_at(from + done, &mut bytes)?;
            self.write_at(to + done, &bytes)
        })
    }

    /// What the state points to reaches the disk before it, and it does before anything that relies on it.
    fn enter(&mut self, version: u8, state: State) -> io::Result<()> {
        self.sync()?;
        self.write_state(version, state)?;
        self.sync()
    }

    /// The version stands just before the state, so one write changes both or neither.
    fn write_state(&mut self, version: u8, state: State) -> io::Result<()> {
        self.write_at(VERSION_OFFSET, &[&[version], &state.to_bytes()[..]].concat())
    }

    fn read_state(&mut self) -> io::Result<(u8, [u8; STATE_BYTES])> {
        let mut bytes = [0; 1 + STATE_BYTES];
        self.read_at(VERSION_OFFSET, &mut bytes)?;
        let [version, state @ ..] = bytes;
        Ok((version, state))
    }

    /// Puts a journal back in its place and drops the scrap. It needs no free space.
    pub(super) fn bring_to_rest(&mut self) -> Result<()> {
        let (version, state) = self.read_state()?;
        let end = match State::from_bytes(state)? {
            State::AtRest => return Ok(()),
            State::EndsAt(end) => end,
            State::Journaled { cut, gap_bits } => {
                let (journal, mut prefix) = (journal_offset(cut, gap_bits), [0; JOURNAL_PREFIX_BYTES as usize]);
                self.read_at(journal, &mut prefix)?;
                let length = u64::from_le_bytes(prefix);
                self.copy(journal + JOURNAL_PREFIX_BYTES, cut, length)?;
                self.enter(version, State::EndsAt(cut + length))?;
                cut + length
            }
        };
        self.truncate(end)?;
        self.sync()?;
        // If the power fails before this is on the disk, the state before it says the same.
        Ok(self.write_state(version, State::AtRest)?)
    }
}

/// Takes the bytes that replace those from `cut` on. Dropped without [`NewEnd::commit`], it puts the old ones back.
pub(super) struct NewEnd<'a> {
    storage: &'a mut (dyn Storage + 'static),
    /// That of the old bytes.
    version: u8,
    cut: u64,
    old_bytes: u64,
    /// Of the old bytes.
    old_offset: u64,
    /// The new bytes stay before this.
    journal: u64,
    position: u64,
}

impl<'a> NewEnd<'a> {
    /// `storage` is at rest.
    pub(super) fn begin(storage: &'a mut (dyn Storage + 'static), cut: u64) -> io::Result<Self> {
        let (version, _) = storage.read_state()?;
        let end = storage.seek(SeekFrom::End(0))?;
        let mut new_end =
            Self { storage, version, cut, old_bytes: end - cut, old_offset: cut, journal: cut, position: cut };
        new_end.storage.enter(version, State::EndsAt(end))?;
        new_end.move_journal_past(end + LEAST_GAP_BYTES)?;
        Ok(new_end)
    }

    fn move_journal_past(&mut self, offset: u64) -> io::Result<()> {
        let gap = (offset.max(self.old_offset + self.old_bytes) - self.cut).next_power_of_two();
        let gap_bits = gap.ilog2() as u8;
        let journal = journal_offset(self.cut, gap_bits);
        if journal >> OFFSET_BITS != 0 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.storage.write_at(journal, &self.old_bytes.to_le_bytes())?;
        self.storage.copy(self.old_offset, journal + JOURNAL_PREFIX_BYTES, self.old_bytes)?;
        self.storage.enter(self.version, State::Journaled { cut: self.cut, gap_bits })?;
        (self.journal, self.old_offset) = (journal, journal + JOURNAL_PREFIX_BYTES);
        Ok(())
    }

    /// `version` is that of the file with the new bytes.
    pub(super) fn commit(self, version: u8) -> io::Result<()> {
        let committed = self.storage.enter(version, State::EndsAt(self.position));
        if committed.is_err() {
            // The new state may have been written but not synced. A caller that tries again must not add the rows twice.
            let gap_bits = (self.journal - self.cut).ilog2() as u8;
            let _ = self.storage.enter(self.version, State::Journaled { cut: self.cut, gap_bits });
        }
        committed
    }
}

impl Write for NewEnd<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let end = self.position + bytes.len() as u64;
        if end > self.journal {
            self.move_journal_past(end)?;
        }
        self.storage.write_at(self.position, bytes)?;
        self.position = end;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for NewEnd<'_> {
    fn drop(&mut self) {
        // The file is whole in any state, and the next append tries again.
        let _ = self.storage.bring_to_rest();
    }
}
