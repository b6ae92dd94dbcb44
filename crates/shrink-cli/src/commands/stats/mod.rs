//! `shrink stats`.

mod figures;
mod lines;
mod stretches;

use std::path::PathBuf;

use anyhow::Result;
use shrink_ts::{Every, Key, LevelChoice, Scalar, Subject, Threshold};

use crate::files::{Input, Output};
use crate::flags::{Fills, Global, Select, parse_number};
use crate::message;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink stats data.csv.shrink                                Exact counts and extremes, without decoding
  shrink stats data.csv.shrink --every 1h                     Each hour, as well as the file can tell
  shrink stats data.csv.shrink --every 1d --by sensor         Each day and sensor
  shrink stats data.csv.shrink --columns temp --above 30      When it was over 30")]
pub(super) struct Stats {
    /// Compressed file, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    select: Select,
    /// Figures for each interval: 15min, 1h, 1d, 1w, 1mo and so on, or a bare number of rows
    #[arg(long, value_name = "SPAN", conflicts_with_all = ["above", "below"])]
    every: Option<Every>,
    /// Figures or stretches for each value of this column of text or integers
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// List the stretches of values greater than X
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_number)]
    above: Option<Scalar>,
    /// List the stretches of values less than X
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_number)]
    below: Option<Scalar>,
    /// Read only down to this level, as for decompress; base is the quickest [default: the finest layer]
    #[arg(short, long, value_name = "LEVEL", allow_hyphen_values = true)]
    error: Vec<LevelChoice>,
    #[command(flatten)]
    fills: Fills,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Stats, global: &Global) -> Result<()> {
    let input = Input::open(&args.input, global)?;
    let mut file = input.compressed()?;
    let schema = file.schema().clone();
    let mut query = args.select.query(&schema, global);
    query.levels = args.error;
    query.by = args.by;
    args.fills.apply(&mut query);
    let key_name = schema.key.map(|key| file.names().swap_remove(key));
    let warn = |subject: &Subject| subject.messages.iter().for_each(|notice| message::warn(&input.name, notice));
    let thresholds: Vec<_> =
        args.above.map(Threshold::Above).into_iter().chain(args.below.map(Threshold::Below)).collect();
    Output::report().write(&[&input], |out| {
        let lines = if thresholds.is_empty() {
            let stats = file.stats(&query, args.every)?;
            let subject = &stats.subject().clone();
            warn(subject);
            let report = figures::Report::new(&schema, subject, &query, args.every, args.json);
            let mut lines = report.lines(args.json, out);
            stats.for_each(|group| anyhow::Ok(report.add(&mut lines, &group)?))?;
            lines
        } else {
            let crossings = file.crossings(&query, &thresholds)?;
            let subject = &crossings.subject().clone();
            warn(subject);
            let mut lines = stretches::lines(subject, args.json, out);
            let add = |threshold, stretch| anyhow::Ok(stretches::add(&mut lines, subject, threshold, &stretch)?);
            crossings.for_each(add)?;
            lines
        };
        // Its progress bar has to be gone before a short report is printed.
        drop(file);
        Ok(lines.finish()?)
    })?;
    if let (Some(name), None, None) = (key_name, &query.by, &query.keys) {
        let name = message::printable(&name);
        global.inform(format_args!("The values of {name:?} are taken together: --by {name:?} tells them apart."));
    }
    Ok(())
}

/// The heading of a report's keys.
fn key_heading(subject: &Subject) -> String {
    subject.by.map_or_else(String::new, |column| message::printable(&subject.names[column]))
}

fn key_cell(key: Option<&Key>) -> String {
    match key {
        None => String::new(),
        Some(Key::Text(text)) if text.is_empty() => "\"\"".to_owned(),
        Some(Key::Missing) => "-".to_owned(),
        Some(key) => message::printable(&key.to_string()),
    }
}

/// `"key":…,` for the start of an item, or nothing if there are no keys.
fn key_json(key: Option<&Key>) -> String {
    let value = match key {
        None => return String::new(),
        Some(Key::Missing) => "null".to_owned(),
        Some(Key::Integer(number)) => number.to_string(),
        Some(key) => lines::json_text(&key.to_string()),
    };
    format!("\"key\":{value},")
}
