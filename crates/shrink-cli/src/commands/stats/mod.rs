//! `shrink stats`.

mod every;
mod figures;
mod lines;
mod stretches;

use std::path::PathBuf;

use anyhow::{Context, Result};
use shrink_format::{Grouping, Level, Scalar, Schema, Threshold};

use self::every::Every;
use crate::files::{Input, Output};
use crate::flags::{Global, Select, check_values, parse_level, value_columns};
use crate::message;
use crate::time::Timeline;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink stats data.csv.shrink                                Exact counts and extremes, without decoding
  shrink stats data.csv.shrink --every 1h -e 0.01             Each hour, within 0.01
  shrink stats data.csv.shrink --columns temp --above 30      When it was over 30")]
pub(super) struct Stats {
    /// Compressed file, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    select: Select,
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

pub(super) fn run(args: Stats, global: &Global) -> Result<()> {
    let input = Input::open(&args.input, global)?;
    let mut reader = input.seeking_reader()?;
    let schema = reader.schema().clone();
    let thresholds: Vec<_> =
        args.above.map(Threshold::Above).into_iter().chain(args.below.map(Threshold::Below)).collect();
    let columns = match args.select.columns(&schema)? {
        Some(columns) => columns,
        None if thresholds.is_empty() && args.every.is_none() => (0..schema.fields.len()).collect(),
        None => value_columns(&schema)?,
    };
    let selection = args.select.resolve(&schema, global)?.columns(columns.clone());
    let grouping = args.every.map_or(Ok(Grouping::All), |every| every.grouping(|| args.select.timeline(&schema)))?;
    // Whatever depends on the times has failed by now. The rest only shows them.
    let timeline = args.select.timeline(&schema).unwrap_or_else(|error| {
        message::warn(&input.name, &format!("no times are shown, because {error}"));
        None
    });
    let subject = Subject { schema, columns, timeline };
    if !thresholds.is_empty() {
        check_values(&subject.schema, &subject.columns)?;
        let selection = selection.level(args.error.unwrap_or(Level::Finest));
        let found = stretches::find(reader, &selection, &thresholds, &subject).context(input.name.clone())?;
        return Output::report().write(&[&input], |out| Ok(stretches::write(&subject, &found, args.json, out)?));
    }
    let selection = selection.level(args.error.unwrap_or(Level::Base));
    let groups = reader.stats(&selection, &grouping).context(input.name.clone())?;
    // Its progress bar has to be gone before the report is printed.
    drop(reader);
    Output::report().write(&[&input], |out| Ok(figures::write(&subject, args.every, &groups, args.json, out)?))?;
    if args.error.is_none() && figures::could_be_narrower(&subject, &groups) {
        global.inform("These figures are from the base: -e finest, or a bound, narrows them.");
    }
    Ok(())
}
