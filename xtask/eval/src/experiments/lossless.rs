//! Ratios without loss.

use anyhow::Result;
use shrink_plot::Mark;

use super::{Setup, views};
use crate::measure::Measurement;
use crate::methods::{ByteCoder, Form, MODES, Method, PAPER};
use crate::report::{Chart, Claim, Findings, Table, Verdict};
use crate::results::Results;
use crate::spelling::rounded;

const BYTE_CODERS: [ByteCoder; 3] = [ByteCoder::Gzip, ByteCoder::Bzip2, ByteCoder::Trc];

/// The paper's five.
pub(super) fn baselines() -> Vec<Method> {
    BYTE_CODERS.map(|coder| Method::Bytes(coder, Form::F64)).into_iter().chain([Method::Gorilla, Method::Gd]).collect()
}

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let on_text = BYTE_CODERS.map(|coder| Method::Bytes(coder, Form::Text));
    let results = lab.measure(&data.papers, &[&MODES[..], &baselines(), &on_text].concat(), &[0.0])?;
    let panel = |rows: &Results| {
        let mark = |method: Method| Mark::Bars { is_highlighted: method.is_shrink() };
        views::methods_down(rows[0].series.label(), rows, Measurement::csv_ratio, views::ratio_axis(), mark)
    };
    let panels = results.by_series().iter().map(panel).collect();
    let row = |rows: &Results| {
        let lead = results.of(PAPER).leads_over(rows).mean();
        let bits = rounded(rows.mean(Measurement::bits_per_value));
        vec![rows[0].method.to_string(), views::both_ratios(rows), bits, format!("{lead:.2}")]
    };
    let header = ["method", "ratio against CSV text / f64", "bits a value", "size over that of `paper`"];
    Ok(Findings {
        name: "lossless",
        method: "The paper does not say what its general-purpose compressors were given. Here they get the f64 bytes, \
            and also the values as text with no index, which often suits them better."
            .into(),
        summaries: vec![Table::new("Means of all series.", &header, results.by_method().iter().map(row))],
        details: vec![views::ratios(&results)],
        plots: vec![Chart { name: "lossless", title: "Lossless compression ratio".into(), panels }],
        claims: claims(&results),
        results,
        ..Findings::default()
    })
}

fn claims(results: &Results) -> Vec<Claim> {
    let (paper, five) = (results.of(PAPER), baselines());
    let on_f64 = results.filter(|row| five.contains(&row.method));
    let on_either = results.filter(|row| !row.method.is_shrink());
    let pressure = paper.filter(|row| row.series.name == "Pressure");
    let ratio = pressure.mean(Measurement::csv_ratio);
    vec![
        Claim {
            statement: "Lossless, ahead of gzip, bzip2, TRC, Gorilla and GD".into(),
            test: "ahead of the best of them on every series, given f64 or text",
            measured: views::describe_leads(&paper.leads_over(&on_either)),
            verdict: Verdict::against(&on_either, |rivals| paper.leads_over(rivals).least() > 1.0),
        },
        Claim {
            statement: "Lossless, up to twice their ratio".into(),
            test: "twice the best of them on some series, given f64",
            measured: views::describe_leads(&paper.leads_over(&on_f64)),
            verdict: Verdict::against(&on_f64, |rivals| paper.leads_over(rivals).greatest() >= 2.0),
        },
        Claim {
            statement: "A lossless ratio over 12 on Pressure".into(),
            test: "over 12",
            measured: pressure
                .first()
                .map_or("no file".into(), |row| format!("{} on {}", rounded(ratio), row.series.label())),
            verdict: Verdict::of_papers_file(ratio > 12.0, &pressure),
        },
    ]
}
