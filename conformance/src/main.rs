//! Makes golden files and random ones, and lists what a file decodes to. See the README.

mod generate;
mod listing;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

use self::generate::Folder;

const GOLDEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/golden");
const USAGE: &str = "usage: conformance list FILE | golden [FOLDER] | encode FOLDER | random FOLDER COUNT";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["list", path] => print!("{}", listing::of(&fs::read(path).with_context(|| format!("cannot read {path}"))?)?),
        ["golden"] => generate::golden(&Folder::keeping(&Path::new(GOLDEN).join("format-2"))?)?,
        ["golden", folder] => generate::golden(&Folder::replacing(Path::new(folder))?)?,
        ["encode", folder] => generate::golden(&Folder::replacing(Path::new(folder))?.without_listings())?,
        ["random", folder, count] => {
            generate::random(&Folder::keeping(Path::new(folder))?, count.parse().context(USAGE)?)?
        }
        _ => bail!(USAGE),
    }
    Ok(())
}
