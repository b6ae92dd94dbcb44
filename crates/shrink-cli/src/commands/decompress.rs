//! `shrink decompress`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use shrink_format::Reader;
use shrink_table::{Export, Format, LevelChoice, describe_loss};

use crate::failure::Usage;
use crate::files::{self, EXTENSION, Input, Output, Outputs, extension};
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
    let asked = asked_format(source, outputs.asked_file(), args)?;
    let mut reader = match asked {
        _ if args.salvage => input.salvaging_reader()?,
        _ if args.error.iter().any(LevelChoice::is_relative) => input.seeking_reader()?,
        Some(Format::Text | Format::Tsv | Format::Parquet) => input.reader()?,
        // An array's header counts the rows before they are written.
        _ => input.seeking_reader()?,
    };
    let mut selection = args.select.resolve(&mut reader, global).context(input.name.clone())?;
    let levels = LevelChoice::resolve(&args.error, &mut reader).context(input.name.clone())?;
    for (column, level) in levels.into_iter().enumerate() {
        selection = selection.column_level(column, level);
    }
    let schema = reader.schema();
    let stored = Format::of(schema).context(input.name.clone())?;
    let format = asked.unwrap_or(stored);
    let path = outputs.path(source, || default_path(source, &input.name, (format != stored).then_some(format)))?;
    let export = Export::default().plain(args.plain).convert(format, schema);
    let export = export.dates(args.select.dates).gzip(is_gzip(&path));

    let is_text = matches!(format, Format::Text | Format::Tsv) && !is_gzip(&path);
    let draft = Output { path: &path, force: args.force, is_text }.open_for(&input)?;
    let notices = draft.write(|output| {
        shrink_table::decompress(&mut reader, &selection, &export, output).context(input.name.clone())
    })?;
    notices.iter().for_each(|notice| message::warn(&input.name, notice));
    check_losses(&input.name, &reader)
}

/// Fails, with a line for each loss, unless all that was read was intact.
fn check_losses(name: &str, reader: &Reader<'_>) -> Result<()> {
    let line = |loss| format!("\n  {}", describe_loss(loss, reader.schema()));
    let losses: String = reader.losses().iter().map(line).collect();
    ensure!(losses.is_empty(), "{name} is damaged, and the output has what could be saved:{losses}");
    Ok(())
}

/// `None` means the source's format.
fn asked_format(source: &Path, output: Option<&Path>, args: &Decompress) -> Result<Option<Format>> {
    let asked = match (args.format, output) {
        (None, Some(output)) => Format::asked_by(output, source)?,
        (format, _) => format,
    };
    Ok(match asked {
        None | Some(Format::Tsv) if args.plain => Some(Format::Text),
        _ => asked,
    })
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
