//! `shrink append` and `repack`, which change a file in place.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indicatif::DecimalBytes;
use shrink_table::{Appended, Options};

use super::dialect;
use crate::input::{Input, display, is_standard};
use crate::report::printable;
use crate::{Usage, interrupt};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink append log.csv.shrink today.csv     Add today's rows, within the file's own bounds
  logger | shrink append log.csv.shrink -    The same from a pipe, once it ends")]
pub(crate) struct Append {
    /// Compressed file to add to
    file: PathBuf,
    /// Rows with the same columns, or - for standard input
    more: PathBuf,
    #[command(flatten)]
    dialect: dialect::Flags,
}

pub(crate) fn append(args: Append, quiet: bool) -> Result<String> {
    let (name, more) = (name_of(&args.file)?, Input::open(&args.more, quiet)?);
    // A pipe is read to its end before the file is locked, so a slow one keeps nobody waiting.
    let (contents, _) = more.seekable()?;
    interrupt::watch();
    let Appended { rows, notices, .. } =
        shrink_table::append(&args.file, contents, &Options::default().dialect(args.dialect.dialect()?))
            .with_context(|| format!("cannot append {} to {name}", more.name))?;
    let notices: String = notices.iter().map(|notice| format!("; {}", printable(notice))).collect();
    Ok(format!("{name}: {} + {} rows, {}{notices}", rows.start, rows.end - rows.start, size_of(&args.file)?))
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink repack log.csv.shrink")]
pub(crate) struct Repack {
    /// Compressed file that was appended to
    file: PathBuf,
}

pub(crate) fn repack(args: Repack) -> Result<String> {
    let (name, before) = (name_of(&args.file)?, size_of(&args.file)?);
    interrupt::watch();
    shrink_table::repack(&args.file).with_context(|| format!("cannot repack {name}"))?;
    Ok(format!("{name}: {before} -> {}", size_of(&args.file)?))
}

fn name_of(file: &Path) -> Result<String> {
    ensure!(!is_standard(file), Usage("standard input cannot be changed in place: name a file".to_owned()));
    Ok(display(file))
}

fn size_of(file: &Path) -> Result<DecimalBytes> {
    Ok(DecimalBytes(fs::metadata(file).with_context(|| format!("cannot open {}", display(file)))?.len()))
}
