//! How the base and the residuals grow with the data.

use std::sync::Arc;

use anyhow::Result;
use rand::{SeedableRng, rngs::StdRng};
use rand_distr::{Distribution, Normal};
use shrink_plot::{Axis, Mark, Panel, Spacing, Trace};

use super::{Setup, USUAL_BOUND, views};
use crate::data::Series;
use crate::measure::Measurement;
use crate::methods::{FAST, MODES, Method, PAPER};
use crate::report::{Chart, Claim, Findings, Verdict};
use crate::results::{Figure, Results};
use crate::spelling::{grouped, rounded};

const USUAL_COPIES: usize = 4;
/// Where `--full` stops, in bytes of CSV text.
const FULL_SIZE: u64 = 1_000_000_000;

pub(super) fn run(Setup { data, lab, is_full }: &mut Setup) -> Result<Findings> {
    let source = data.named_or("Power", "appliance");
    let sizes = doublings(&source, is_full.then_some(FULL_SIZE))?;
    // `best` would take most of a full run, and its chunks grow just as those of `fast` do.
    let modes = if *is_full { &[PAPER, FAST][..] } else { &MODES };
    let methods = [modes, &[Method::SimPiece, Method::RoundedPco]].concat();
    let results = lab.measure(&sizes, &methods, &[USUAL_BOUND])?;

    let name = |rows: &Results| {
        let series = &rows[0].series;
        format!("{} rows, {} MB of CSV", grouped(series.values.len() as u64), rounded(series.csv_bytes as f64 / 1e6))
    };
    let by_size = |results: &Results| results.by_series().into_iter().map(|rows| (name(&rows), rows));
    let modes = results.filter(|row| row.method.is_shrink());
    let parts =
        |rows: &Results| format!("{} + {}", rounded(rows.mean(base_megabytes)), rounded(rows.mean(residual_megabytes)));
    let panels = vec![
        panel("base", &modes, base_megabytes, Axis::new("MB", Spacing::Logarithmic)),
        panel("residuals", &modes, residual_megabytes, Axis::new("MB", Spacing::Logarithmic)),
        panel("whole file", &results, Measurement::f64_ratio, Axis::new("ratio against f64", Spacing::FromZero)),
    ];
    Ok(Findings {
        name: "growth",
        method: format!(
            "Copies of {}, with seeded normal noise of deviation 0.1 and rounded to three decimals, at ε {USUAL_BOUND}.",
            source.label()
        ),
        summaries: vec![
            views::by_method("Base + residuals, in MB.", by_size(&modes), parts),
            views::by_method("Ratio, against CSV text / against f64.", by_size(&results), views::both_ratios),
        ],
        plots: vec![Chart { name: "growth", title: format!("Size as the data grows, at ε {USUAL_BOUND}"), panels }],
        claims: claims(&results.of(PAPER)),
        results,
        ..Findings::default()
    })
}

/// One copy, two, four and so on: to the usual number, or until the CSV text is larger than `past_bytes`.
fn doublings(source: &Series, past_bytes: Option<u64>) -> Result<Vec<Arc<Series>>> {
    let mut sizes = vec![with_noise(source, 1)?];
    loop {
        let copies = 1 << sizes.len();
        let series = with_noise(source, copies)?;
        let is_last = past_bytes.map_or(copies == USUAL_COPIES, |bytes| series.csv_bytes > bytes);
        sizes.push(series);
        if is_last {
            return Ok(sizes);
        }
    }
}

/// Each size starts with the one before, because the seed is the same.
fn with_noise(source: &Series, copies: usize) -> Result<Arc<Series>> {
    let noise = Normal::new(0.0, 0.1)?.sample_iter(StdRng::seed_from_u64(0));
    let values = source.values.iter().cycle().take(copies * source.values.len()).zip(noise);
    // Adding zero turns -0 into 0.
    let values = values.map(|(value, noise): (_, f64)| ((value + noise) * 1000.0).round() / 1000.0 + 0.0).collect();
    Ok(Arc::new(Series::new(&format!("{} with noise", source.name), source.origin, values)))
}

fn base_megabytes(row: &Measurement) -> f64 {
    row.base_bytes.unwrap_or(0) as f64 / 1e6
}

fn residual_megabytes(row: &Measurement) -> f64 {
    row.bytes as f64 / 1e6 - base_megabytes(row)
}

fn panel(title: &str, results: &Results, figure: Figure, y: Axis) -> Panel {
    let trace = |rows: &Results| Trace {
        name: rows[0].method.to_string(),
        mark: Mark::Line,
        points: rows.iter().map(|row| (row.series.csv_bytes as f64 / 1e6, figure(row))).collect(),
    };
    let x = Axis::new("MB of CSV text", Spacing::Logarithmic);
    Panel::new(title, x, y, results.by_method().iter().map(trace).collect())
}

fn claims(paper: &Results) -> Vec<Claim> {
    let growth = |figure: Figure| figure(&paper[paper.len() - 1]) / figure(&paper[0]);
    let (rows, base, ratio) =
        (growth(|row| row.series.values.len() as f64), growth(base_megabytes), growth(Measurement::f64_ratio));
    vec![
        Claim {
            statement: "The base barely grows with the data".into(),
            test: "grows by less than the square root of the rows' factor",
            measured: format!("{base:.2} times the base for {rows:.0} times the rows"),
            verdict: Verdict::of(base < rows.sqrt(), paper),
        },
        Claim {
            statement: "The ratio rises with the size of the data".into(),
            test: "by 1% against f64, since CSV text gains from longer indices",
            measured: format!("{:+.2}% for {rows:.0} times the rows", 100.0 * (ratio - 1.0)),
            verdict: Verdict::of(ratio >= 1.01, paper),
        },
    ]
}

#[cfg(test)]
mod tests {
    use super::{Series, doublings};
    use crate::data::Origin;

    #[test]
    fn the_series_doubles_past_the_size_with_the_papers_noise() {
        let source = Series::new("", Origin::Other, vec![5.0; 1000]);
        assert_eq!(doublings(&source, None).unwrap().len(), 3);
        let [.., before, last] = &doublings(&source, Some(150_000)).unwrap()[..] else { panic!("it did not grow") };
        assert!(before.csv_bytes <= 150_000 && last.csv_bytes > 150_000);
        assert!(last.values.starts_with(&before.values));
        let variance = last.values.iter().map(|value| (value - 5.0).powi(2)).sum::<f64>() / last.values.len() as f64;
        assert!((variance.sqrt() - 0.1).abs() < 0.003);
    }
}
