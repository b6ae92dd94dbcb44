//! Throughput of the lossy methods, and latency against the lossless ones.

use anyhow::Result;
use shrink_plot::Mark;

use super::{LOSSY_BASELINES, Setup, THREE_BOUNDS, lossless, views};
use crate::measure::{Measurement, on_one_thread};
use crate::methods::{MODES, Method, PAPER};
use crate::report::{Chart, Claim, Findings, Table, Verdict};
use crate::results::{DIRECTIONS, Results};
use crate::spelling::{bound_name, rounded};

/// The columns of the paper's latency table.
const STAGE_BOUNDS: [f64; 3] = [0.0, 0.001, 0.01];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let lossy = lab.measure(&data.papers, &[&MODES[..], &LOSSY_BASELINES].concat(), &THREE_BOUNDS)?;
    let exact = lab.measure(&data.papers, &[&MODES[..], &lossless::baselines()].concat(), &[0.0])?;
    let mut rows = [&exact[..], &lossy].concat();
    for row in rows.iter_mut().filter(|row| row.method == PAPER && STAGE_BOUNDS.contains(&row.bound)) {
        on_one_thread(|| row.time_stages(lab.most_runs))?;
    }
    let results: Results = rows.iter().collect();

    let speeds = |rows: &Results| DIRECTIONS.map(|(_, speed)| rounded(rows.mean(speed))).join(" / ");
    let caption = "Million values a second, compressing / decompressing.";
    let panels = DIRECTIONS
        .map(|(title, speed)| views::methods_down(title.into(), &lossy, speed, views::speed_axis(), |_| Mark::Dots));
    let mut claims = Vec::from(LOSSY_BASELINES.map(|rival| faster(&lossy, rival)));
    claims.push(base_share(&results.lossy().filter(|row| row.stages.is_some())));
    Ok(Findings {
        name: "speed",
        method: "Throughput is the mean over ε 0.01, 0.001 and 0.0001. The paper timed other programs, most of them in Python. \
            Here the baselines are our own, and `paper`, HIRE and LFZip end in our stand-in for Turbo Range Coder. So \
            these figures describe this code, and give no verdict on the paper's."
            .into(),
        summaries: vec![views::by_method(caption, [("all series".into(), lossy.clone())], speeds), latencies(&results)],
        details: vec![views::by_method(
            caption,
            lossy.by_series().into_iter().map(|rows| (rows[0].series.label(), rows)),
            speeds,
        )],
        plots: vec![Chart {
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
    table.header.extend(STAGE_BOUNDS.map(|bound| format!("residuals, {}", bound_name(bound))));
    for (cells, rows) in table.rows.iter_mut().zip(results.filter(|row| row.stages.is_some()).by_series()) {
        cells.push(milliseconds(rows.mean(base_seconds)));
        cells.extend(STAGE_BOUNDS.map(|bound| milliseconds(rows.at(bound).mean(residual_seconds))));
    }
    table
}

fn faster(results: &Results, rival: Method) -> Claim {
    let lead = results.of(PAPER).mean(Measurement::encode_speed) / results.of(rival).mean(Measurement::encode_speed);
    let statement = match rival {
        Method::SimPiece | Method::Apca => format!("Compresses 3 times as fast as {rival}"),
        _ => format!("Compresses about as fast as {rival}"),
    };
    let test = "none: both programs are stand-ins";
    Claim { statement, test, measured: format!("{lead:.2} times"), verdict: Verdict::NotTested }
}

fn base_share(paper: &Results) -> Claim {
    let share = paper.mean(|row| base_seconds(row) / (base_seconds(row) + residual_seconds(row)));
    Claim {
        statement: "Building the base takes most of the time".into(),
        test: "none: the rest is our stand-in for TRC",
        measured: format!("{:.0}%, at ε 0.01 and 0.001", 100.0 * share),
        verdict: Verdict::NotTested,
    }
}
