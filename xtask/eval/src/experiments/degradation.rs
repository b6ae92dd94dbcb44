//! The paper's opening figure: lossy ratios fall toward the lossless one as the bound tightens.

use anyhow::Result;
use shrink_plot::{Axis, Spacing};

use super::{LOSSY_BASELINES, Setup, THREE_BOUNDS, views};
use crate::measure::Measurement;
use crate::methods::{MODES, Method};
use crate::report::{Chart, Claim, Findings, Verdict};
use crate::results::Results;
use crate::spelling::rounded;

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let lossy = lab.measure(&data.papers, &[&MODES[..], &LOSSY_BASELINES].concat(), &THREE_BOUNDS)?;
    let lossless = lab.measure(&data.papers, &[Method::Gd], &[0.0])?;
    let results: Results = lossy.iter().chain(lossless.iter()).collect();

    let gd = lossless.mean(Measurement::csv_ratio);
    let [lfzip, apca] =
        [Method::Lfzip, Method::Apca].map(|method| lossy.of(method).at(1e-4).mean(Measurement::csv_ratio));
    let claims = [(Method::Lfzip, lfzip), (Method::Apca, apca)].map(|(method, ratio)| Claim {
        statement: format!("At high accuracy, {method} does worse than lossless GD"),
        test: "mean ratio at ε 0.0001",
        measured: format!("{} against {}", rounded(ratio), rounded(gd)),
        verdict: Verdict::of(ratio < gd, &results),
    });
    let against_f64 = Axis::new("ratio against f64", Spacing::FromZero);
    let panels = vec![
        views::against_bound("the paper's measure".into(), &results, Measurement::csv_ratio, views::ratio_axis()),
        views::against_bound("against 8 bytes a value".into(), &results, Measurement::f64_ratio, against_f64),
    ];
    Ok(Findings {
        name: "degradation",
        method: "The paper does not name the series of its opening figure, so this is the mean of all.".into(),
        summaries: vec![views::mean_ratios(&results)],
        details: vec![views::ratios(&results)],
        plots: vec![Chart {
            name: "degradation",
            title: "Mean compression ratio as the bound tightens".into(),
            panels,
        }],
        claims: claims.into(),
        results,
        ..Findings::default()
    })
}
