//! How the ratio follows the base threshold ε_b.

use anyhow::Result;
use shrink_format::Mode;

use super::{NINE_BOUNDS, Setup, views};
use crate::measure::Measurement;
use crate::methods::Method;
use crate::report::{Chart, Claim, Findings, Table, Verdict};
use crate::results::Results;
use crate::spelling::rounded;

const PERCENTS: [u8; 3] = [5, 8, 10];
const MODES: [Mode; 3] = [Mode::Paper, Mode::Fast, Mode::Best];
const BASELINES: [Method; 2] = [Method::SimPiece, Method::Apca];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let series = [data.named_or("WindSpeed", "walk")];
    let modes = MODES.map(|mode| PERCENTS.map(|percent| Method::with_base(mode, percent)));
    let results = lab.measure(&series, &[modes.as_flattened(), &BASELINES].concat(), &NINE_BOUNDS[..5])?;

    let paper = results.filter(|row| modes[0].contains(&row.method));
    let bounds = paper.by_bound();
    let rising = bounds.iter().filter(|rows| rows.is_sorted_by(|tight, loose| tight.bytes > loose.bytes)).count();
    let means = modes[0].map(|method| rounded(paper.of(method).mean(Measurement::csv_ratio))).join(", ");
    let claim = Claim {
        statement: "The ratio rises with ε_b, from 5% to 8% and 10%".into(),
        test: "rises at every bound",
        measured: format!("means {means}; rises at {rising} of {} bounds", bounds.len()),
        verdict: Verdict::of(rising == bounds.len(), &results),
    };
    let panel = |(mode, methods): (&Mode, &[Method; 3])| {
        let rows = results.filter(|row| methods.contains(&row.method) || BASELINES.contains(&row.method));
        views::against_bound(format!("SHRINK {mode}"), &rows, Measurement::csv_ratio, views::ratio_axis())
    };
    let title = "Compression ratio with the base at 5%, 8% and 10% of the range".into();
    let row = |rows: &Results| vec![rows[0].method.to_string(), views::both_ratios(rows)];
    let header = ["method", "ratio against CSV text / f64"];
    Ok(Findings {
        name: "base-error",
        method: format!("On {}, at five bounds from 0.01 to 0.001.", series[0].label()),
        summaries: vec![Table::new("Means of the five bounds.", &header, results.by_method().iter().map(row))],
        details: vec![views::ratios(&results)],
        plots: vec![Chart { name: "base-error", title, panels: MODES.iter().zip(&modes).map(panel).collect() }],
        claims: vec![claim],
        results,
        ..Findings::default()
    })
}
