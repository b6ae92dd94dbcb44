//! Writes files of generated data, each with its listing beside it.

mod bounds;
mod codecs;
mod container;
mod keys;
mod random;
mod series;
#[cfg(feature = "sources")]
mod sources;
mod table;
#[cfg(feature = "sources")]
mod times;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use shrink_format::DataType::{self, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
use shrink_format::Mode;

use crate::listing;

const NUMBER_TYPES: [DataType; 10] = [F64, F32, I8, I16, I32, I64, U8, U16, U32, U64];

pub(crate) fn golden(folder: &Folder) -> Result<()> {
    for &mode in Mode::ALL {
        folder.add(&format!("{mode}-types"), || codecs::types(mode))?;
        folder.add(&format!("{mode}-edges"), || codecs::edges(mode))?;
        folder.add(&format!("{mode}-close-bases"), || codecs::close_bases(mode))?;
        folder.add(&format!("{mode}-chunks"), || container::chunks(mode))?;
    }
    folder.add("fast-guided", codecs::guided)?;
    folder.add("best-guided", codecs::guided_and_mixed)?;
    folder.add("fast-exact", || codecs::kinds(&[0.0]))?;
    folder.add("fast-layered", || codecs::kinds(&[1.0, 0.02, 0.0]))?;
    for mode in [Mode::Fast, Mode::Best] {
        folder.add(&format!("{mode}-faithful"), || bounds::faithful(mode))?;
        folder.add(&format!("{mode}-pointwise"), || bounds::pointwise(mode))?;
        folder.add(&format!("{mode}-keys"), || keys::named_sensors(mode, 5, 2000))?;
    }
    folder.add("fast-fills", bounds::fills)?;
    folder.add("fast-keys-small", || keys::named_sensors(Mode::Fast, 3, 400))?;
    folder.add("fast-keys-many", || keys::named_sensors(Mode::Fast, 40, 1500))?;
    folder.add("fast-keys-numbered", || keys::numbered_sensors(false))?;
    folder.add("fast-keys-missing", || keys::numbered_sensors(true))?;
    folder.add("fast-keys-fills", keys::fills_of_some_keys)?;
    folder.add("fast-strided", keys::strided)?;
    folder.add("fast-twins", codecs::twins)?;
    folder.add("paper-two-blocks", codecs::two_paper_blocks)?;
    for (name, mode, rows, recipes) in codecs::PATHS {
        folder.add(name, || codecs::of_recipes(mode, rows, recipes).file())?;
    }

    folder.add("fast-without-columns", container::without_columns)?;
    folder.add("fast-spare-header", container::spare_header)?;
    folder.add("fast-packed", container::packed)?;
    folder.add("fast-widened", container::widened)?;
    folder.add("fast-merged", container::merged)?;
    folder.add("fast-trimmed", container::trimmed)?;
    folder.add("fast-appended", container::appended)?;
    folder.add("fast-interrupted-with-scrap", || container::interrupted(false))?;
    folder.add("fast-interrupted-with-journal", || container::interrupted(true))?;
    let [base, residuals] = container::split(&fs::read(folder.path.join("fast-chunks.shrink"))?)?;
    folder.add("fast-split", || Ok(base))?;
    folder.add_other("fast-split.residuals", || Ok(residuals))?;
    #[cfg(feature = "sources")]
    sources::add_all(folder)?;
    #[cfg(feature = "sources")]
    times::add_all(folder)?;
    Ok(())
}

pub(crate) fn random(folder: &Folder, count: u64) -> Result<()> {
    (0..count).try_for_each(|seed| folder.add(&format!("fast-{seed}"), || random::file(seed)).map(drop))
}

/// Where files are written.
pub(crate) struct Folder {
    path: PathBuf,
    keeps_old_files: bool,
    has_listings: bool,
}

impl Folder {
    /// A file that exists is left as it is.
    pub(crate) fn keeping(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).with_context(|| format!("cannot make {}", path.display()))?;
        Ok(Self { path: path.to_owned(), keeps_old_files: true, has_listings: true })
    }

    /// Every file is written anew.
    pub(crate) fn replacing(path: &Path) -> Result<Self> {
        let is_of_format_1 =
            fs::read(path.join("fast-types.shrink")).is_ok_and(|file| file.starts_with(b"\x89SHR\x01"));
        ensure!(!is_of_format_1, "{} has the golden files of format 1, which cannot be made again", path.display());
        Ok(Self { keeps_old_files: false, ..Self::keeping(path)? })
    }

    /// Saves the time that decoding takes, where only the encoder's bytes are of interest.
    pub(crate) fn without_listings(self) -> Self {
        Self { has_listings: false, ..self }
    }

    /// Adds a file and its listing, and returns the file's contents.
    fn add(&self, name: &str, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        let file = self.add_other(&format!("{name}.shrink"), make)?;
        if self.has_listings {
            self.add_other(&format!("{name}.expected"), || Ok(listing::of(&file)?.into_bytes()))?;
        }
        Ok(file)
    }

    /// Returns the file's contents.
    fn add_other(&self, name: &str, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        let path = self.path.join(name);
        if !(self.keeps_old_files && path.exists()) {
            fs::write(&path, make().with_context(|| format!("cannot make {}", path.display()))?)?;
        }
        Ok(fs::read(path)?)
    }
}
