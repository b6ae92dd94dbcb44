//! Makes golden files and random ones, and lists what a file decodes to. See the README.

mod generate;
mod listing;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

const USAGE: &str = "usage: conformance list FILE | golden | random FOLDER COUNT";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["list", path] => print!("{}", listing::of(&fs::read(path).with_context(|| format!("cannot read {path}"))?)?),
        ["golden"] => generate::golden(&Path::new(env!("CARGO_MANIFEST_DIR")).join("golden"))?,
        ["random", folder, count] => generate::random(Path::new(folder), count.parse().context(USAGE)?)?,
        _ => bail!(USAGE),
    }
    Ok(())
}
