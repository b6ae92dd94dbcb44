//! `shrink append` and `repack`, which change a file in place.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indicatif::DecimalBytes;
use shrink_ts::{Appended, Options};

use crate::failure::Usage;
use crate::files::{Input, is_standard};
use crate::flags::{DialectFlags, Global};
use crate::message::{clauses, display};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink append log.csv.shrink today.csv     Add today's rows, within the file's own bounds
  logger | shrink append log.csv.shrink -    The same from a pipe, once it ends")]
pub(super) struct Append {
    /// Compressed file to add to
    file: PathBuf,
    /// Rows with the same columns, or - for standard input
    more: PathBuf,
    #[command(flatten)]
    dialect: DialectFlags,
}

pub(super) fn append(args: Append, global: &Global) -> Result<()> {
    let (name, more) = (name_of(&args.file)?, Input::open(&args.more, global)?);
    let options = Options::default().dialect(args.dialect.resolve()?).max_decoded(global.max_decoded);
    let Appended { rows, notices, .. } = shrink_ts::append(&args.file, more.contents()?, &options)
        .with_context(|| format!("cannot append {} to {name}", more.name))?;
    let (added, size) = (rows.end - rows.start, size_of(&args.file)?);
    global.inform(format_args!("{name}: {} + {added} rows, {size}{}", rows.start, clauses(&notices)));
    Ok(())
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink repack log.csv.shrink")]
pub(super) struct Repack {
    /// Compressed file that was appended to
    file: PathBuf,
}

pub(super) fn repack(args: Repack, global: &Global) -> Result<()> {
    let (name, before) = (name_of(&args.file)?, size_of(&args.file)?);
    let options = Options::default().max_decoded(global.max_decoded);
    shrink_ts::repack(&args.file, &options).with_context(|| format!("cannot repack {name}"))?;
    global.inform(format_args!("{name}: {before} -> {}", size_of(&args.file)?));
    Ok(())
}

fn name_of(file: &Path) -> Result<String> {
    ensure!(!is_standard(file), Usage("standard input cannot be changed in place: name a file".to_owned()));
    Ok(display(file))
}

fn size_of(file: &Path) -> Result<DecimalBytes> {
    Ok(DecimalBytes(fs::metadata(file).with_context(|| format!("cannot open {}", display(file)))?.len()))
}
