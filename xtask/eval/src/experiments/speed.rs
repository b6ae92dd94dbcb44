//! Throughput of the lossy methods, and latency against the lossless ones.

use anyhow::Result;

use super::{LOSSY_BASELINES, Setup, THREE_BOUNDS, lossless, views};
use crate::measure::Measurement;
use crate::methods::{MODES, Method, PAPER};
use crate::report::{Claim, Findings, Mark, Plot, Table, Verdict};
use crate::results::{Figure, Results};
use crate::spelling::rounded;

pub(super) const DIRECTIONS: [(&str, Figure); 2] =
    [("compression", Measurement::encode_speed), ("decompression", Measurement::decode_speed)];

/// The columns of the paper's latency table.
const STAGE_BOUNDS: [f64; 3] = [0.0, 0.001, 0.01];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let lossy = lab.measure(&data.papers, &[&MODES[..], &LOSSY_BASELINES].concat(), &THREE_BOUNDS)?;
    let exact = lab.measure(&data.papers, &[&MODES[..], &lossless::baselines()].concat(), &[0.0])?;
    let mut rows = [&exact[..], &lossy].concat();
    for row in rows.iter_mut().filter(|row| row.method == PAPER && STAGE_BOUNDS.contains(&row.bound)) {
        row.time_stages(lab.most_runs)?;
    }
    let results: Results = rows.iter().collect();

    let speeds = |rows: &Results| DIRECTIONS.map(|(_, speed)| rounded(rows.mean(speed))).join(" / ");
    let caption = "Million values a second, compressing / decompressing.";
    let panels = DIRECTIONS
        .map(|(title, speed)| views::methods_down(title.into(), &lossy, speed, views::SPEED_AXIS, |_| Mark::Dots));
    let mut claims = Vec::from(LOSSY_BASELINES.map(|rival| faster(&lossy, rival)));
    claims.push(base_share(&results.lossy().filter(|row| row.stages.is_some())));
    Ok(Findings {
        name: "speed",
        method: "Throughput is the mean over ε 0.01, 0.001 and 0.0001. All methods are compiled code here, while the \
            paper timed Python for most. HIRE, LFZip and TRC share `paper`'s entropy coder, which takes most of their \
            time, so their originals may be much faster."
            .into(),
        summaries: vec![views::by_method(caption, [("all series".into(), lossy.clone())], speeds), latencies(&results)],
        details: vec![views::by_method(
            caption,
            lossy.by_series().into_iter().map(|rows| (rows[0].series.label(), rows)),
            speeds,
        )],
        plots: vec![Plot {
            name: "speed",
            title: "Throughput of the lossy methods on one thread".into(),
            panels: panels.into(),
        }],
        claims,
        results,
        ..Findings::default()
    })
}

fn base_seconds(row: &Measurement) -> f64 {
    row.stages.map_or(0.0, |stages| stages.base)
}

fn residual_seconds(row: &Measurement) -> f64 {
    row.stages.map_or(0.0, |stages| stages.residuals)
}

fn latencies(results: &Results) -> Table {
    let caption = "Milliseconds to compress without loss, and `paper`'s base and residuals, each timed alone.";
    let milliseconds = |seconds: f64| rounded(1000.0 * seconds);
    let groups = results.at(0.0).by_series().into_iter().map(|rows| (rows[0].series.label(), rows));
    let mut table = views::by_method(caption, groups, |rows| milliseconds(rows[0].encode_seconds));
    table.header.push("`paper` base".into());
    table.header.extend(STAGE_BOUNDS.map(|bound| format!("residuals, {}", views::bound_name(bound))));
    for (cells, rows) in table.rows.iter_mut().zip(results.filter(|row| row.stages.is_some()).by_series()) {
        cells.push(milliseconds(rows.mean(base_seconds)));
        cells.extend(STAGE_BOUNDS.map(|bound| milliseconds(rows.at(bound).mean(residual_seconds))));
    }
    table
}

fn faster(results: &Results, rival: Method) -> Claim {
    let lead = results.of(PAPER).mean(Measurement::encode_speed) / results.of(rival).mean(Measurement::encode_speed);
    let (statement, test, least) = match rival {
        Method::SimPiece | Method::Apca => (format!("Compresses 3 times as fast as {rival}"), "mean at least 3", 3.0),
        _ => (format!("Compresses about as fast as {rival}"), "mean at least 0.5", 0.5),
    };
    Claim { statement, test, measured: format!("{lead:.2} times"), verdict: Verdict::of(lead >= least, results) }
}

fn base_share(paper: &Results) -> Claim {
    let share = paper.mean(|row| base_seconds(row) / (base_seconds(row) + residual_seconds(row)));
    Claim {
        statement: "Building the base takes most of the time".into(),
        test: "over half, at ε 0.01 and 0.001",
        measured: format!("{:.0}%", 100.0 * share),
        verdict: Verdict::of(share > 0.5, paper),
    }
}
