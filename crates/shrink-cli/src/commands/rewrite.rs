//! `shrink trim`, `split` and `join`, which copy blocks and decode nothing.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use indicatif::DecimalBytes;
use shrink_format::{Info, Level};

use super::parse_level;
use crate::Usage;
use crate::input::{Input, is_standard};
use crate::output::{Output, publish, resolve};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink trim data.csv.shrink -e 0.1 -o archive.csv.shrink")]
pub(crate) struct Trim {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// Largest error that the new file has to meet, or "base"
    #[arg(short, long, value_name = "BOUND", allow_hyphen_values = true, value_parser = parse_level)]
    error: Level,
    /// File to write, or - for standard output
    #[arg(short, long)]
    output: PathBuf,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub(crate) fn trim(args: Trim, quiet: bool) -> Result<String> {
    let input = Input::open(&args.input, quiet)?;
    let mut reader = input.seeking_reader()?;
    let before = DecimalBytes(reader.info().context(input.name.clone())?.bytes);
    let output = Output { path: &args.output, force: args.force, is_text: false };
    let info = output.write(&input, |output| reader.trim(args.error, output).context(input.name.clone()))?;
    Ok(format!("{}: {before} -> {}", input.name, size_and_error(&info)))
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink split data.csv.shrink --base edge.csv.shrink --residuals cloud.residuals")]
pub(crate) struct Split {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// File for the base and the columns that are always exact; every command reads it
    #[arg(long, value_name = "FILE")]
    base: PathBuf,
    /// File for the layers; only join reads it
    #[arg(long, value_name = "FILE")]
    residuals: PathBuf,
    /// Replace the outputs if they exist
    #[arg(short, long)]
    force: bool,
}

pub(crate) fn split(args: Split, quiet: bool) -> Result<String> {
    ensure!(resolve(&args.base) != resolve(&args.residuals), Usage("--base and --residuals are one file".to_owned()));
    let input = Input::open(&args.input, quiet)?;
    let mut reader = input.seeking_reader()?;
    let open = |path| Output { path, force: args.force, is_text: false }.open(&[&input]);
    let (mut base, mut residuals) = (open(&args.base)?, open(&args.residuals)?);
    // As mere text, because a closed pipe is no success here: the other output is lost with it.
    let info = reader.split(base.writer(), residuals.writer()).map_err(|error| anyhow!("{}: {error}", input.name))?;
    publish([residuals, base])?;
    Ok(format!("{}: base of {}", input.name, size_and_error(&info)))
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink join edge.csv.shrink cloud.residuals -o data.csv.shrink")]
pub(crate) struct Join {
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

pub(crate) fn join(args: Join, quiet: bool) -> Result<String> {
    let refusal = "only one of the inputs can be standard input";
    ensure!(!is_standard(&args.base) || !is_standard(&args.residuals), Usage(refusal.to_owned()));
    let (base, residuals) = (Input::open(&args.base, quiet)?, Input::open(&args.residuals, quiet)?);
    let mut reader = base.reader()?;
    let mut draft = Output { path: &args.output, force: args.force, is_text: false }.open(&[&base, &residuals])?;
    let names = format!("{} and {}", base.name, residuals.name);
    let info = reader.join(residuals.handle.as_file(), draft.writer()).context(names.clone())?;
    publish([draft])?;
    Ok(format!("{names}: {}", size_and_error(&info)))
}

fn size_and_error(info: &Info) -> String {
    let finest = info.columns.iter().map(|column| column.layers.last().unwrap_or(&column.base).error);
    format!("{}, largest error {}", DecimalBytes(info.bytes), crate::number::at_least(finest.fold(0.0, f64::max)))
}
