//! `shrink decompress`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use flate2::Compression;
use flate2::write::GzEncoder;
use shrink_table::{Export, Format, Level, Selection};

use super::{EXTENSION, parse_level};
use crate::Usage;
use crate::input::{Input, is_standard};
use crate::output::Output;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink decompress data.csv.shrink                          The finest layer, to data.csv
  shrink decompress data.npy.shrink -e 0.01 -o coarse.npy    Only the layers needed for 0.01
  shrink decompress data.csv.shrink -e base -o -             The base alone, to standard output")]
pub(crate) struct Decompress {
    /// File to decompress, or - for standard input
    input: PathBuf,
    /// File to write, gzipped if it ends in .gz, or - for standard output [default: INPUT without .shrink]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Largest error to accept, or "base" [default: the finest layer]
    #[arg(short, long, value_name = "BOUND", allow_hyphen_values = true, value_parser = parse_level)]
    error: Option<Level>,
    /// Write clean text: UTF-8, commas, one header row, ISO timestamps and shortest numbers
    #[arg(long)]
    plain: bool,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub(crate) fn run(args: Decompress, quiet: bool) -> Result<()> {
    let input = Input::open(&args.input, quiet)?;
    let mut reader = input.reader()?;
    let format = Format::of(reader.schema()).context(input.name.clone())?;
    let path = match args.output {
        Some(path) => check_extension(path, format)?,
        None if is_standard(&args.input) => args.input,
        None if has_extension(&args.input, EXTENSION) => args.input.with_extension(""),
        None => bail!(Usage(format!("{} does not end in .{EXTENSION}: name the output with -o", input.name))),
    };
    let selection = Selection::default().level(args.error.unwrap_or_default());
    let export = Export::default().plain(args.plain);
    Output { path: &path, force: args.force, is_text: format == Format::Text }.write(&input, |output| {
        let mut write_to = |output: &mut dyn Write| {
            shrink_table::decompress(&mut reader, &selection, &export, output).map(drop).context(input.name.clone())
        };
        if !has_extension(&path, "gz") {
            return write_to(output);
        }
        let mut gzip = GzEncoder::new(output, Compression::default());
        write_to(&mut BufWriter::new(&mut gzip))?;
        Ok(gzip.try_finish()?)
    })
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Refuses a name that promises another format than the one that would be written.
fn check_extension(path: PathBuf, format: Format) -> Result<PathBuf> {
    let inner = if has_extension(&path, "gz") { path.with_extension("") } else { path.clone() };
    let source = format.extension();
    match ["csv", "npy", "parquet"].into_iter().find(|&other| other != source && has_extension(&inner, other)) {
        Some(other) => {
            bail!(Usage(format!("the source was .{source}, and converting it to .{other} is not supported")))
        }
        None => Ok(path),
    }
}
