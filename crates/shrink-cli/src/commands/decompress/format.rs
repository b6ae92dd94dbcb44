//! The format to write, from `--format` or the output's name.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use shrink_table::Format;

use crate::failure::Usage;
use crate::files::{EXTENSION, extension};
use crate::message::display;

/// Extensions that promise a format which cannot be written.
const UNSUPPORTED: [&str; 16] = [
    "xlsx", "xls", "ods", "json", "npz", "h5", "nc", "feather", "arrow", "zip", "zst", "xz", "bz2", "png", "svg",
    EXTENSION,
];

pub(super) fn parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["csv", "tsv", "npy", "raw", "parquet"]).try_map(|name| named(&name).ok_or("no format"))
}

fn named(name: &str) -> Option<Format> {
    match name {
        "csv" | "txt" => Some(Format::Text),
        "tsv" => Some(Format::Tsv),
        "npy" => Some(Format::Npy),
        "raw" | "bin" => Some(Format::Raw),
        "parquet" | "pq" => Some(Format::Parquet),
        _ => None,
    }
}

/// `None` means the source's format.
pub(super) fn by_extension(output: &Path, input: &Path) -> Result<Option<Format>> {
    let asked = extension(&without_gz(output));
    let format = named(&asked);
    // Loggers call any text .raw, .tsv or .xls, so the original's own extension asks for no conversion.
    let is_originals = asked == extension(&without_gz(&input.with_extension("")));
    if is_originals && matches!(format, None | Some(Format::Raw | Format::Tsv)) {
        return Ok(None);
    }
    let fault = format!("cannot write {}: the formats are .csv, .tsv, .npy, .bin and .parquet", display(output));
    ensure!(!UNSUPPORTED.contains(&asked.as_str()), Usage(fault));
    Ok(format)
}

pub(super) fn without_gz(path: &Path) -> PathBuf {
    if extension(path) == "gz" { path.with_extension("") } else { path.to_owned() }
}
