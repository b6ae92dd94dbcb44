//! `shrink trim`, `split` and `join`, which copy blocks and decode nothing.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use indicatif::DecimalBytes;
use shrink_format::Info;
use shrink_table::{LevelChoice, Replacement};

use crate::failure::Usage;
use crate::files::{Input, Output, check_inputs, publish};
use crate::flags::Global;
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
    let mut reader = input.seeking_reader()?;
    let before = DecimalBytes(reader.info().context(input.name.clone())?.bytes);
    let levels = LevelChoice::resolve(&args.error, &mut reader).context(input.name.clone())?;
    let output = Output { path: &args.output, force: args.force, is_text: false };
    let info = output.open_for(&input)?.write(|output| reader.trim_at(&levels, output).context(input.name.clone()))?;
    global.inform(format_args!("{}: {before} -> {}", input.name, summary(&info)));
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
    let is_one_file = Replacement::resolve(&args.base) == Replacement::resolve(&args.residuals);
    ensure!(!is_one_file, Usage("--base and --residuals are one file".to_owned()));
    let input = Input::open(&args.input, global)?;
    let mut reader = input.seeking_reader()?;
    let choices = [vec!["base".parse()?], args.error].concat();
    let levels = LevelChoice::resolve(&choices, &mut reader).context(input.name.clone())?;
    let open = |path| Output { path, force: args.force, is_text: false }.open_for(&input);
    let (mut base, mut residuals) = (open(&args.base)?, open(&args.residuals)?);
    // As mere text, because a closed pipe is no success here: the other output is lost with it.
    let info = reader.split_at(&levels, base.writer(), residuals.writer());
    let info = info.map_err(|error| anyhow!("{}: {error}", input.name))?;
    publish([residuals, base]).map_err(|error| anyhow!("{error:#}"))?;
    global.inform(format_args!("{}: the base file has {}", input.name, summary(&info)));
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
    let mut reader = base.reader()?;
    let names = format!("{} and {}", base.name, residuals.name);
    let output = Output { path: &args.output, force: args.force, is_text: false };
    let draft = output.open(&[&base, &residuals])?.dated_like(&base);
    let info = draft.write(|output| reader.join(residuals.file(), output).context(names.clone()))?;
    global.inform(format_args!("{names}: {}", summary(&info)));
    Ok(())
}

fn summary(info: &Info) -> String {
    format!("{}, {}", DecimalBytes(info.bytes), accuracy(info))
}
