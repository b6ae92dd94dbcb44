//! How ratio and latency follow λ, which scales the window of the adaptive threshold.

use anyhow::Result;
use shrink_plot::{Axis, Mark, Panel, Spacing, Trace};

use super::{Setup, USUAL_BOUND, views};
use crate::measure::Measurement;
use crate::methods::{BEST, FAST, Method};
use crate::report::{Chart, Claim, Findings, Table, Verdict};
use crate::results::{Figure, Results};
use crate::spelling::rounded;

const LAMBDAS: [f64; 6] = [1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0];
/// These have no λ.
const OTHERS: [Method; 3] = [FAST, BEST, Method::SimPiece];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let papers = LAMBDAS.map(Method::paper_with_lambda);
    let results = lab.measure(&data.papers, &[&papers[..], &OTHERS].concat(), &[USUAL_BOUND])?;
    let curve = |figure: Figure| papers.map(|method| results.of(method).mean(figure));

    let panel = |title: &str, figure: Figure, y: Axis| {
        let points = LAMBDAS.into_iter().zip(curve(figure)).collect();
        let mut traces = vec![Trace { name: "SHRINK paper".into(), mark: Mark::Line, points }];
        traces.extend(OTHERS.map(|other| views::level(other.to_string(), results.of(other).mean(figure), &LAMBDAS)));
        Panel::new(title, Axis::new("λ", Spacing::Logarithmic), y, traces)
    };
    let panels = vec![
        panel("ratio", Measurement::csv_ratio, views::ratio_axis()),
        panel("latency", latency, Axis::new("milliseconds for a million values", Spacing::Logarithmic)),
    ];
    let ([first_ratio, .., last_ratio], [first_latency, .., last_latency]) =
        (curve(Measurement::csv_ratio), curve(latency));
    let claims = vec![
        Claim {
            statement: "The ratio falls as λ rises".into(),
            test: "the mean is 1% higher at 0.00001 than at 1",
            measured: format!("from {} to {}", rounded(first_ratio), rounded(last_ratio)),
            verdict: Verdict::of(first_ratio >= 1.01 * last_ratio, &results),
        },
        Claim {
            statement: "Latency rises with λ".into(),
            test: "none: the time includes our stand-in for TRC",
            measured: format!("from {} to {} ms for a million values", rounded(first_latency), rounded(last_latency)),
            verdict: Verdict::NotTested,
        },
    ];
    let row = |rows: &Results| vec![rows[0].method.to_string(), views::both_ratios(rows), rounded(rows.mean(latency))];
    let header = ["method", "ratio against CSV text / f64", "milliseconds to compress a million values"];
    Ok(Findings {
        name: "lambda",
        method: format!("At ε {USUAL_BOUND}, with the base at 5%. The paper names no series or bound for this."),
        summaries: vec![Table::new("Means of all series.", &header, results.by_method().iter().map(row))],
        details: vec![views::ratios(&results)],
        plots: vec![Chart {
            name: "lambda",
            title: format!("Mean ratio and latency against λ, at ε {USUAL_BOUND}"),
            panels,
        }],
        claims,
        results,
        ..Findings::default()
    })
}

fn latency(row: &Measurement) -> f64 {
    1000.0 / row.encode_speed()
}
