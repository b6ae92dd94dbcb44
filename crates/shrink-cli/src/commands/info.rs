//! `shrink info`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::input::Input;
use crate::report;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink info data.csv.shrink --json")]
pub(crate) struct Info {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Info) -> Result<()> {
    let input = Input::open(&args.input, true)?;
    let info = input.reader()?.info().context(input.name.clone())?;
    let text = if args.json { format!("{:#}", report::json(&info)) } else { report::table(&info) };
    Ok(writeln!(io::stdout(), "{text}")?)
}
