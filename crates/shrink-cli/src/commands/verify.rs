//! `shrink verify`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use shrink_table::{Options, Reader};

use crate::input::Input;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink verify data.csv.shrink --against data.csv")]
pub(crate) struct Verify {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// Also compare every value, at every layer, with this file
    #[arg(long, value_name = "ORIGINAL")]
    against: Option<PathBuf>,
}

pub(crate) fn run(args: Verify, quiet: bool) -> Result<String> {
    let input = Input::open(&args.input, quiet || args.against.is_some())?;
    let Some(path) = args.against else {
        input.reader()?.verify().context(input.name.clone())?;
        return Ok(format!("{}: intact", input.name));
    };
    let original = Input::open(&path, quiet)?;
    let mut reader = Reader::new(input.seekable()?.0).context(input.name.clone())?;
    shrink_table::verify(&mut reader, original.seekable()?.0, &Options::default())
        .with_context(|| format!("{} against {}", input.name, original.name))?;
    Ok(format!("{}: intact, and every bound holds against {}", input.name, original.name))
}
