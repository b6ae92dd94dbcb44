//! Golden files made from users' formats, and what they are written back as.

use std::fs::{self, File};
use std::io::Cursor;
use std::path::Path;

use anyhow::Result;
use shrink_table::{Bound, Export, Level, Options, Reader, Selection, compress, decompress};

use super::{add, add_other};

const COARSE: f64 = 0.5;

/// Compresses each file of `golden/sources`.
pub(super) fn add_all(golden: &Path) -> Result<()> {
    for source in fs::read_dir(golden.join("sources"))? {
        let source = source?;
        let name = source.file_name().to_string_lossy().into_owned();
        let stem = format!("fast-source-{name}");
        let file = add(golden, &stem, || {
            let dtype = name.ends_with(".raw").then(|| "f32".parse()).transpose()?;
            let options = Options::default().bounds(format!("{COARSE},0").parse()?).dtype(dtype);
            let mut file = Vec::new();
            compress(File::open(source.path())?, &mut file, &options)?;
            Ok(file)
        })?;
        let written = |level: Level, export: Export| {
            let mut output = Vec::new();
            let selection = Selection::default().level(level);
            decompress(&mut Reader::new(Cursor::new(&file))?, &selection, &export, &mut output)?;
            Ok(output)
        };
        add_other(&golden.join(format!("{stem}.plain")), || written(Level::Finest, Export::default().plain(true)))?;
        // Parquet's bytes are its library's choice.
        if !name.ends_with(".parquet") {
            let coarse = Level::Within(Bound::new(COARSE)?);
            add_other(&golden.join(format!("{stem}.coarse")), || written(coarse, Export::default()))?;
        }
    }
    Ok(())
}
