//! Golden files made from users' formats, and what they are written back as.

use std::fs::{self, File};
use std::io::Cursor;
use std::path::Path;

use anyhow::Result;
use shrink_table::{Bound, Export, Level, Options, Reader, Selection, compress, decompress};

use super::Folder;
use crate::GOLDEN;

const COARSE: f64 = 0.5;
/// It takes no bounds, and has no plain form.
const NO_TABLE: &str = "prose.txt";

/// Compresses each file of `golden/sources` and `golden/format-2/sources`.
pub(super) fn add_all(folder: &Folder) -> Result<()> {
    let [shared, newer] = ["sources", "format-2/sources"].map(|folder| fs::read_dir(Path::new(GOLDEN).join(folder)));
    for source in shared?.chain(newer?) {
        let source = source?;
        let name = source.file_name().to_string_lossy().into_owned();
        let stem = format!("fast-source-{name}");
        if name == NO_TABLE {
            folder.add(&stem, || compressed(&source.path(), &Options::default()))?;
            continue;
        }
        let file = folder.add(&stem, || {
            let dtype = name.ends_with(".raw").then(|| "f32".parse()).transpose()?;
            compressed(&source.path(), &Options::default().bounds(format!("{COARSE},0").parse()?).dtype(dtype))
        })?;
        let written = |level: Level, export: Export| {
            let mut output = Vec::new();
            let selection = Selection::default().level(level);
            decompress(&mut Reader::new(Cursor::new(&file))?, &selection, &export, &mut output)?;
            Ok(output)
        };
        folder.add_other(&format!("{stem}.plain"), || written(Level::Finest, Export::default().plain(true)))?;
        // Parquet's bytes are its library's choice.
        if !name.ends_with(".parquet") {
            let coarse = Level::Within(Bound::new(COARSE)?);
            folder.add_other(&format!("{stem}.coarse"), || written(coarse, Export::default()))?;
        }
    }
    Ok(())
}

fn compressed(source: &Path, options: &Options) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    compress(File::open(source)?, &mut file, options)?;
    Ok(file)
}
