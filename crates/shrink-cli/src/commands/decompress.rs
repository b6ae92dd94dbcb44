//! `shrink decompress`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use shrink_ts::{Error, Export, File, Format, LevelChoice};

use crate::failure::Usage;
use crate::files::{self, EXTENSION, Input, Opening, Output, Outputs, extension};
use crate::flags::{Global, Select};
use crate::message;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink decompress data.csv.shrink                          The finest layer, to data.csv
  shrink decompress data.npy.shrink -e 0.01 -o coarse.npy    Only the layers needed for 0.01
  shrink decompress data.csv.shrink -e base -o -             The base alone, to standard output
  shrink decompress data.csv.shrink -o data.parquet          Converted to Parquet")]
pub(super) struct Decompress {
    /// Files to decompress, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// File or folder to write to, or - for standard output; the extension picks the format, and .gz gzips it
    /// [default: INPUT without .shrink]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Largest error to accept: 0.1, 1%, 1%each, base or COLUMN=LEVEL; may repeat [default: the finest layer]
    #[arg(short, long, value_name = "LEVEL", allow_hyphen_values = true)]
    error: Vec<LevelChoice>,
    /// Format to write, whatever the output's name [default: by its extension, else the source's]
    #[arg(long, value_parser = format_parser(), conflicts_with = "plain")]
    format: Option<Format>,
    /// Write clean text: UTF-8, commas, one header row, ISO timestamps and shortest numbers
    #[arg(long)]
    plain: bool,
    /// Write clean text, with an apostrophe before each cell that a spreadsheet would run as a formula
    #[arg(long)]
    escape_formulas: bool,
    #[command(flatten)]
    select: Select,
    /// Write what is intact of a damaged file, list what is lost or coarser, and fail if anything is
    #[arg(long)]
    salvage: bool,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["csv", "tsv", "npy", "raw", "parquet"]).try_map(|name| name.parse::<Format>())
}

pub(super) fn run(args: Decompress, global: &Global) -> Result<()> {
    let mut outputs = Outputs::new(&args.inputs, args.output.as_deref())?;
    files::for_each(&args.inputs, |source| decompress(source, &mut outputs, &args, global))
}

fn decompress(source: &Path, outputs: &mut Outputs<'_>, args: &Decompress, global: &Global) -> Result<()> {
    let input = Input::open(source, global)?;
    let export = args
        .format
        .into_iter()
        .fold(Export::default().plain(args.plain).escape_formulas(args.escape_formulas), Export::format);
    let asked = export.format_for(outputs.asked_file().unwrap_or(Path::new("")), source).map_err(Error::from)?;
    let opening: Opening = match asked {
        _ if args.salvage => File::salvage,
        _ if args.error.iter().any(LevelChoice::is_relative) => File::open,
        Some(Format::Text | Format::Tsv | Format::Parquet) => File::open_once,
        // An array's header counts the rows before they are written.
        _ => File::open,
    };
    let mut file = input.compressed_by(opening)?;
    let mut query = args.select.query(file.schema(), global);
    query.levels.clone_from(&args.error);
    let stored = file.source_format()?;
    let format = asked.unwrap_or(stored);
    let path = outputs.path(source, || default_path(source, &input.name, (format != stored).then_some(format)))?;

    let is_text = matches!(format, Format::Text | Format::Tsv) && !is_gzip(&path);
    let output = Output { path: &path, force: args.force, is_text }.for_same_data()?;
    let notices = file.decompress(&query, &export.format(format), output)?;
    notices.iter().for_each(|notice| message::warn(&input.name, notice));
    let losses: String = file.losses().iter().map(|loss| format!("\n  {loss}")).collect();
    ensure!(losses.is_empty(), "{} is damaged, and the output has what could be saved:{losses}", input.name);
    Ok(())
}

/// The source's name without `.shrink`, and with the extension of the format that it is `converted` to.
fn default_path(source: &Path, name: &str, converted: Option<Format>) -> Result<PathBuf> {
    let fault = format!("{name} does not end in .{EXTENSION}: name the output with -o");
    ensure!(extension(source) == EXTENSION, Usage(fault));
    let original = source.with_extension("");
    Ok(match converted {
        Some(format) if is_gzip(&original) => original.with_extension("").with_extension(format.extension()),
        Some(format) => original.with_extension(format.extension()),
        None => original,
    })
}

fn is_gzip(path: &Path) -> bool {
    extension(path) == "gz"
}
