//! Today's reader on the golden files.

#[cfg(feature = "sources")]
mod sources;
mod times;
mod upkeep;
mod values;

use std::fs;
use std::path::{Path, PathBuf};

/// The folders under `golden` of formats 1 and 2.
const FORMATS: [&str; 2] = [".", "format-2"];

fn golden(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("golden").join(name)
}

/// The files of a folder under `golden`, of which there must be some.
fn files(folder: &str, is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let paths = fs::read_dir(golden(folder)).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| is_wanted(path)).collect();
    assert!(!paths.is_empty());
    paths
}

fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "shrink")
}
