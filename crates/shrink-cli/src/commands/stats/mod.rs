//! `shrink stats`.

mod every;
mod figures;
mod stretches;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::Value;
use shrink_format::{Grouping, Level, Scalar, Schema, Threshold};

use self::every::Every;
use super::dialect::Dates;
use super::parse_level;
use super::selection::{Select, check_values, value_columns};
use crate::input::Input;
use crate::time::Timeline;

/// A longer cell does not widen its column.
const MOST_PADDING: usize = 60;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink stats data.csv.shrink                                Exact counts and extremes, without decoding
  shrink stats data.csv.shrink --every 1h -e 0.01             Each hour, within 0.01
  shrink stats data.csv.shrink --columns temp --above 30      When it was over 30")]
pub(crate) struct Stats {
    /// Compressed file, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    select: Select,
    #[command(flatten)]
    dates: Dates,
    /// Figures for each interval: 15min, 1h, 1d, 1w, 1mo and so on, or a bare number of rows
    #[arg(long, value_name = "SPAN", conflicts_with_all = ["above", "below"])]
    every: Option<Every>,
    /// List the stretches of values greater than X
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_limit)]
    above: Option<Scalar>,
    /// List the stretches of values less than X
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_limit)]
    below: Option<Scalar>,
    /// Read layers down to this error, "base" or "finest" [default: base, and finest for stretches]
    #[arg(short, long, value_name = "BOUND", allow_hyphen_values = true, value_parser = parse_level)]
    error: Option<Level>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn parse_limit(text: &str) -> Result<Scalar, &'static str> {
    let float = || text.parse().ok().filter(|limit: &f64| !limit.is_nan()).map(Scalar::Float);
    text.parse().ok().map(Scalar::Integer).or_else(float).ok_or("give a number")
}

/// What the lines of a report refer to.
struct Subject {
    schema: Schema,
    columns: Vec<usize>,
    timeline: Option<Timeline>,
}

pub(crate) fn run(args: Stats, quiet: bool) -> Result<()> {
    let input = Input::open(&args.input, quiet)?;
    let mut reader = input.seeking_reader()?;
    let schema = reader.schema().clone();
    let thresholds: Vec<_> =
        args.above.map(Threshold::Above).into_iter().chain(args.below.map(Threshold::Below)).collect();
    let columns = match args.select.columns(&schema)? {
        Some(columns) => columns,
        None if thresholds.is_empty() && args.every.is_none() => (0..schema.fields.len()).collect(),
        None => value_columns(&schema)?,
    };
    let level = args.error.unwrap_or(if thresholds.is_empty() { Level::Base } else { Level::Finest });
    let dates = args.dates.order();
    let selection = args.select.resolve(&schema, dates)?.columns(columns.clone()).level(level);
    let grouping = args.every.map_or(Ok(Grouping::All), |every| every.grouping(&schema, dates))?;
    // Whatever depends on the times has failed by now. The rest only shows them.
    let timeline = Timeline::of(&schema, dates).unwrap_or_else(|error| {
        let _ = writeln!(io::stderr(), "warning: {}: no times are shown, because {error}", input.name);
        None
    });
    let subject = Subject { schema, columns, timeline };
    let mut out = BufWriter::new(io::stdout().lock());
    if thresholds.is_empty() {
        let groups = reader.stats(&selection, &grouping).context(input.name.clone())?;
        figures::write(&subject, args.every, &groups, args.json, &mut out)?;
        let mut figures = groups.iter().flat_map(|group| group.columns.iter().zip(&subject.columns));
        let has_layers = |column: usize| !subject.schema.fields[column].bounds.is_empty();
        if !quiet && args.error.is_none() && figures.any(|(figures, &column)| figures.error > 0.0 && has_layers(column))
        {
            out.flush()?;
            writeln!(io::stderr(), "These figures are from the base: -e finest, or a bound, narrows them.")?;
        }
    } else {
        check_values(&subject.schema, &subject.columns)?;
        let clock = subject.timeline.as_ref().map(|timeline| &timeline.clock);
        let search = |&threshold: &Threshold| Ok((threshold, reader.crossings(&selection, threshold, clock)?));
        let found = thresholds.iter().map(search).collect::<Result<Vec<_>>>().context(input.name.clone())?;
        stretches::write(&subject, &found, args.json, &mut out)?;
    }
    Ok(out.flush()?)
}

/// `{"key": [...]}` with one item on each line.
fn write_json(key: &str, items: impl Iterator<Item = Value>, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{{\"{key}\": [")?;
    for (number, item) in items.enumerate() {
        write!(out, "{}\n  {item}", if number == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")
}

/// Aligned columns, without those that have no cell at all. `lines` is gone over twice, so that it need not be kept.
fn write_table<const N: usize>(
    heading: [&str; N],
    lines: impl Iterator<Item = [String; N]> + Clone,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut widths = [0; N];
    for line in lines.clone() {
        widths.iter_mut().zip(line).for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    for line in [heading.map(str::to_owned)].into_iter().chain(lines) {
        let cells = (0..N).filter(|&at| widths[at] > 0);
        let padded = |at: usize| format!("{:1$}  ", line[at], widths[at].clamp(heading[at].len(), MOST_PADDING));
        writeln!(out, "{}", cells.map(padded).collect::<String>().trim_end())?;
    }
    Ok(())
}
