//! `shrink verify`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use shrink_ts::{File, LevelErrors};

use crate::failure::Usage;
use crate::files::{self, Input, Output, check_inputs};
use crate::flags::Global;
use crate::message::{self, printable};
use crate::number;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink verify data.csv.shrink --against data.csv")]
pub(super) struct Verify {
    /// Compressed files, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Also compare every value, at every layer, with this file, and show the errors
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
    input.compressed_by(File::open_once)?.verify()?;
    global.inform(format_args!("{}: intact", input.name));
    Ok(())
}

fn verify_against(path: &Path, original: &Path, global: &Global) -> Result<()> {
    check_inputs(&[path, original])?;
    let (input, original) = (Input::open(path, global)?.without_progress(), Input::open(original, global)?);
    let levels = input
        .compressed()?
        .compare(original.contents()?)
        .with_context(|| format!("{} against {}", input.name, original.name))?;
    if !global.quiet && !levels.is_empty() {
        let table = errors_table(&levels);
        Output::report().write(&[&input, &original], |output| Ok(output.write_all(table.as_bytes())?))?;
    }
    global.inform(format_args!("{}: intact, and every bound holds against {}", input.name, original.name));
    Ok(())
}

fn errors_table(levels: &[LevelErrors]) -> String {
    let figure = |error: f64| number::shortest(number::rounded(error, 3));
    let line = |errors: &LevelErrors| {
        let largest = number::error(errors.largest);
        [printable(&errors.column), errors.level.clone(), largest, figure(errors.mean), figure(errors.rms)]
    };
    let mut lines = vec![["column", "level", "largest error", "mean error", "rms error"].map(str::to_owned)];
    lines.extend(levels.iter().map(line));
    message::table(&lines, 2)
}
