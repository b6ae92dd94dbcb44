//! `shrink verify`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use shrink_table::Options;

use super::jobs;
use crate::Usage;
use crate::input::Input;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink verify data.csv.shrink --against data.csv")]
pub(crate) struct Verify {
    /// Compressed files, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Also compare every value, at every layer, with this file
    #[arg(long, value_name = "ORIGINAL")]
    against: Option<PathBuf>,
}

pub(crate) fn run(args: Verify, quiet: bool) -> Result<()> {
    ensure!(args.against.is_none() || args.inputs.len() == 1, Usage("--against takes one input".to_owned()));
    jobs::for_each(&args.inputs, |path| {
        let summary = verify(path, &args, quiet)?;
        Ok(Vec::from_iter((!quiet).then_some(summary)))
    })
}

fn verify(path: &Path, args: &Verify, quiet: bool) -> Result<String> {
    let input = Input::open(path, quiet || args.against.is_some())?;
    let Some(path) = &args.against else {
        input.reader()?.verify().context(input.name.clone())?;
        return Ok(format!("{}: intact", input.name));
    };
    let original = Input::open(path, quiet)?;
    shrink_table::verify(&mut input.seeking_reader()?, original.seekable()?.0, &Options::default())
        .with_context(|| format!("{} against {}", input.name, original.name))?;
    Ok(format!("{}: intact, and every bound holds against {}", input.name, original.name))
}
