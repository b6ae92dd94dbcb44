//! `shrink verify`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use shrink_table::Options;

use crate::failure::Usage;
use crate::files::{self, Input, check_inputs};
use crate::flags::Global;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink verify data.csv.shrink --against data.csv")]
pub(super) struct Verify {
    /// Compressed files, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Also compare every value, at every layer, with this file
    #[arg(long, value_name = "ORIGINAL")]
    against: Option<PathBuf>,
}

pub(super) fn run(args: Verify, global: &Global) -> Result<()> {
    match (&args.inputs[..], &args.against) {
        (inputs, None) => files::for_each(inputs, |path| verify(path, global)),
        ([path], Some(original)) => verify_against(path, original, global),
        _ => bail!(Usage("--against takes one input".to_owned())),
    }
}

fn verify(path: &Path, global: &Global) -> Result<()> {
    let input = Input::open(path, global)?;
    input.reader()?.verify().context(input.name.clone())?;
    global.inform(format_args!("{}: intact", input.name));
    Ok(())
}

fn verify_against(path: &Path, original: &Path, global: &Global) -> Result<()> {
    check_inputs(&[path, original])?;
    let (input, original) = (Input::open(path, global)?.without_progress(), Input::open(original, global)?);
    shrink_table::verify(&mut input.seeking_reader()?, original.seekable()?.0, &Options::default())
        .with_context(|| format!("{} against {}", input.name, original.name))?;
    global.inform(format_args!("{}: intact, and every bound holds against {}", input.name, original.name));
    Ok(())
}
