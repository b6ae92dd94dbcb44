//! `shrink decompress`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use flate2::Compression;
use flate2::write::GzEncoder;
use shrink_table::{Export, Format, Level};

use super::jobs::{self, Outputs};
use super::{EXTENSION, parse_level, salvage};
use crate::input::{Input, display};
use crate::output::Output;
use crate::{Usage, report};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink decompress data.csv.shrink                          The finest layer, to data.csv
  shrink decompress data.npy.shrink -e 0.01 -o coarse.npy    Only the layers needed for 0.01
  shrink decompress data.csv.shrink -e base -o -             The base alone, to standard output
  shrink decompress data.csv.shrink -o data.parquet          Converted to Parquet")]
pub(crate) struct Decompress {
    /// Files to decompress, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// File or folder to write to, or - for standard output; the extension picks the format, and .gz gzips it
    /// [default: INPUT without .shrink]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Largest error to accept, or "base" [default: the finest layer]
    #[arg(short, long, value_name = "BOUND", allow_hyphen_values = true, value_parser = parse_level)]
    error: Option<Level>,
    /// Format to write, whatever the output's name [default: by its extension, else the source's]
    #[arg(long, value_parser = format_parser(), conflicts_with = "plain")]
    format: Option<Format>,
    /// Write clean text: UTF-8, commas, one header row, ISO timestamps and shortest numbers
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    select: super::selection::Select,
    #[command(flatten)]
    dates: super::dialect::Dates,
    /// Write what is intact of a damaged file, list what is lost or coarser, and fail if anything is
    #[arg(long)]
    salvage: bool,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

/// Extensions that promise a format which cannot be written.
const UNSUPPORTED: [&str; 13] =
    ["xlsx", "xls", "ods", "json", "npz", "h5", "nc", "feather", "arrow", "zip", "zst", "xz", "bz2"];

fn format_named(name: &str) -> Option<Format> {
    match name {
        "csv" | "txt" => Some(Format::Text),
        "tsv" => Some(Format::Tsv),
        "npy" => Some(Format::Npy),
        "raw" | "bin" => Some(Format::Raw),
        "parquet" | "pq" => Some(Format::Parquet),
        _ => None,
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["csv", "tsv", "npy", "raw", "parquet"])
        .try_map(|name| format_named(&name).ok_or("no format"))
}

pub(crate) fn run(args: Decompress, quiet: bool) -> Result<()> {
    let mut outputs = Outputs::new(&args.inputs, args.output.as_deref())?;
    jobs::for_each(&args.inputs, |source| decompress(source, &mut outputs, &args, quiet))
}

/// Returns warnings, which even `--quiet` shows, since they tell of something that the output lacks.
fn decompress(source: &Path, outputs: &mut Outputs<'_>, args: &Decompress, quiet: bool) -> Result<Vec<String>> {
    let input = Input::open(source, quiet)?;
    let asked = match (args.format, outputs.asked_file()) {
        (None, Some(path)) => format_by_extension(path, source)?,
        (format, _) => format,
    };
    let asked = if args.plain { asked.filter(|&format| format != Format::Tsv).or(Some(Format::Text)) } else { asked };
    let mut reader = match asked {
        _ if args.salvage => salvage::reader(&input)?,
        Some(Format::Text | Format::Tsv | Format::Parquet) => input.reader()?,
        // An array's header counts the rows before they are written.
        _ => input.seeking_reader()?,
    };
    let stored = Format::of(reader.schema()).context(input.name.clone())?;
    let format = asked.unwrap_or(stored);
    let path = outputs.path(source, || {
        let fault = format!("{} does not end in .{EXTENSION}: name the output with -o", input.name);
        ensure!(extension(source) == EXTENSION, Usage(fault));
        let original = source.with_extension("");
        Ok(if format == stored { original } else { without_gz(&original).with_extension(format.extension()) })
    })?;
    let selection = args.select.resolve(reader.schema(), args.dates.order())?.level(args.error.unwrap_or_default());
    let export = Export::default().format(format).plain(args.plain).dates(args.dates.order());
    let is_gzip = extension(&path) == "gz";
    let is_text = matches!(format, Format::Text | Format::Tsv);
    let notices = Output { path: &path, force: args.force, is_text }.write(&input, |output| {
        let mut write_to = |output: &mut dyn Write| {
            shrink_table::decompress(&mut reader, &selection, &export, output).context(input.name.clone())
        };
        if !is_gzip {
            return write_to(output);
        }
        let mut gzip = GzEncoder::new(output, Compression::default());
        let notices = write_to(&mut BufWriter::new(&mut gzip))?;
        gzip.try_finish()?;
        Ok(notices)
    })?;
    let warnings = notices.iter().map(|notice| format!("warning: {}: {}", input.name, report::printable(notice)));
    salvage::check(&input, &reader, warnings.collect())
}

/// In lower case.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn without_gz(path: &Path) -> PathBuf {
    if extension(path) == "gz" { path.with_extension("") } else { path.to_owned() }
}

/// `None` means the source's format.
fn format_by_extension(output: &Path, input: &Path) -> Result<Option<Format>> {
    let asked = extension(&without_gz(output));
    let format = format_named(&asked);
    // Loggers call their text .raw or .xls, so the original's own extension asks for no conversion.
    let is_originals = asked == extension(&without_gz(&input.with_extension("")));
    if is_originals && matches!(format, None | Some(Format::Raw)) {
        return Ok(None);
    }
    let fault = format!("cannot write {}: the formats are .csv, .tsv, .npy, .bin and .parquet", display(output));
    ensure!(!UNSUPPORTED.contains(&asked.as_str()), Usage(fault));
    Ok(format)
}
