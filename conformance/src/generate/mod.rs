//! Writes files of generated data, each with its listing beside it. A file that exists is left as it is.

mod codecs;
mod container;
mod random;
mod series;
mod sources;
mod table;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use shrink_format::DataType::{self, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
use shrink_format::Mode;

use crate::listing;

const NUMBER_TYPES: [DataType; 10] = [F64, F32, I8, I16, I32, I64, U8, U16, U32, U64];

pub(crate) fn golden(folder: &Path) -> Result<()> {
    for &mode in Mode::ALL {
        add(folder, &format!("{mode}-types"), || codecs::types(mode))?;
        add(folder, &format!("{mode}-edges"), || codecs::edges(mode))?;
        add(folder, &format!("{mode}-close-bases"), || codecs::close_bases(mode))?;
        add(folder, &format!("{mode}-chunks"), || container::chunks(mode))?;
    }
    add(folder, "fast-guided", codecs::guided)?;
    add(folder, "best-guided", codecs::guided_and_mixed)?;
    add(folder, "fast-exact", || codecs::kinds(&[0.0]))?;
    add(folder, "fast-layered", || codecs::kinds(&[1.0, 0.02, 0.0]))?;
    add(folder, "fast-twins", codecs::twins)?;
    add(folder, "paper-two-blocks", codecs::two_paper_blocks)?;
    for (name, mode, rows, recipes) in codecs::PATHS {
        add(folder, name, || codecs::of_recipes(mode, rows, recipes).file())?;
    }

    add(folder, "fast-without-columns", container::without_columns)?;
    add(folder, "fast-spare-header", container::spare_header)?;
    add(folder, "fast-trimmed", container::trimmed)?;
    add(folder, "fast-appended", container::appended)?;
    add(folder, "fast-interrupted-with-scrap", || container::interrupted(false))?;
    add(folder, "fast-interrupted-with-journal", || container::interrupted(true))?;
    let [base, residuals] = container::split(&fs::read(folder.join("fast-chunks.shrink"))?)?;
    add(folder, "fast-split", || Ok(base))?;
    add_other(&folder.join("fast-split.residuals"), || Ok(residuals))?;
    sources::add_all(folder)
}

pub(crate) fn random(folder: &Path, count: u64) -> Result<()> {
    fs::create_dir_all(folder)?;
    (0..count).try_for_each(|seed| add(folder, &format!("fast-{seed}"), || random::file(seed)).map(drop))
}

fn add(folder: &Path, name: &str, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    let file = add_other(&folder.join(format!("{name}.shrink")), make)?;
    add_other(&folder.join(format!("{name}.expected")), || Ok(listing::of(&file)?.into_bytes()))?;
    Ok(file)
}

/// Returns the file's contents.
fn add_other(path: &Path, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    if !path.exists() {
        fs::write(path, make().with_context(|| format!("cannot make {}", path.display()))?)?;
    }
    Ok(fs::read(path)?)
}
