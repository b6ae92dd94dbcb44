//! `shrink trim`, `split` and `join`, which copy blocks and decode nothing.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use indicatif::DecimalBytes;
use shrink_ts::{Contents, File, LevelChoice};

use crate::failure::Usage;
use crate::files::{Input, Output, check_inputs, is_standard};
use crate::flags::Global;
use crate::message::flag;
use crate::summary::accuracy;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink trim data.csv.shrink -e 0.1 -o archive.csv.shrink")]
pub(super) struct Trim {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// Level that the new file has to meet: 0.1, 1%, 1%each, base or COLUMN=LEVEL; may repeat
    #[arg(short, long, value_name = "LEVEL", allow_hyphen_values = true, required = true)]
    error: Vec<LevelChoice>,
    /// File to write, or - for standard output
    #[arg(short, long)]
    output: PathBuf,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub(super) fn trim(args: Trim, global: &Global) -> Result<()> {
    let input = Input::open(&args.input, global)?;
    let mut file = input.compressed()?;
    let before = DecimalBytes(file.contents()?.bytes);
    let output = Output { path: &args.output, force: args.force, is_text: false };
    let trimmed = file.trim(&args.error, output.for_same_data()?)?;
    global.inform(format_args!("{}: {before} -> {}", input.name, summary(&trimmed)));
    Ok(())
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink split data.csv.shrink --base edge.csv.shrink --residuals cloud.residuals
  shrink split data.csv.shrink -e 1% --base edge.csv.shrink --residuals cloud.residuals")]
pub(super) struct Split {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// Level that stays with the base: 0.1, 1%, 1%each or COLUMN=LEVEL; may repeat [default: base]
    #[arg(short, long, value_name = "LEVEL", allow_hyphen_values = true)]
    error: Vec<LevelChoice>,
    /// File for the base, the layers that stay and the exact columns; every command reads it
    #[arg(long, value_name = "FILE")]
    base: PathBuf,
    /// File for the finer layers; only join reads it
    #[arg(long, value_name = "FILE")]
    residuals: PathBuf,
    /// Replace the outputs if they exist
    #[arg(short, long)]
    force: bool,
}

pub(super) fn split(args: Split, global: &Global) -> Result<()> {
    let is_one_stream = is_standard(&args.base) && is_standard(&args.residuals);
    ensure!(!is_one_stream, Usage("--base and --residuals are one file".to_owned()));
    let input = Input::open(&args.input, global)?;
    let open = |path| Output { path, force: args.force, is_text: false }.for_same_data();
    let kept = input.compressed()?.split(&args.error, open(&args.base)?, open(&args.residuals)?);
    // As mere text, because a closed pipe is no success here: the other output is lost with it.
    let kept =
        kept.map_err(|error| if error.io_error().is_some() { anyhow!(error.worded(flag)) } else { error.into() })?;
    global.inform(format_args!("{}: the base file has {}", input.name, summary(&kept)));
    Ok(())
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink join edge.csv.shrink cloud.residuals -o data.csv.shrink")]
pub(super) struct Join {
    /// Base that split wrote, or - for standard input
    base: PathBuf,
    /// Residuals that split wrote with it, or - for standard input
    residuals: PathBuf,
    /// File to write, or - for standard output
    #[arg(short, long)]
    output: PathBuf,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub(super) fn join(args: Join, global: &Global) -> Result<()> {
    check_inputs(&[&args.base, &args.residuals])?;
    let (base, residuals) = (Input::open(&args.base, global)?, Input::open(&args.residuals, global)?);
    let output = Output { path: &args.output, force: args.force, is_text: false };
    let joined = base.compressed_by(File::open_once)?.join(residuals.contents()?, output.for_same_data()?);
    let names = format!("{} and {}", base.name, residuals.name);
    global.inform(format_args!("{names}: {}", summary(&joined.context(names.clone())?)));
    Ok(())
}

fn summary(contents: &Contents) -> String {
    format!("{}, {}", DecimalBytes(contents.bytes), accuracy(contents))
}
