//! Whether a mode collapses on a kind of series that the real files do not cover.

use std::sync::Arc;

use anyhow::Result;
use shrink_plot::{Axis, Mark, Panel, Spacing, Trace};

use super::{Setup, views};
use crate::data::Series;
use crate::data::generated::KINDS;
use crate::measure::Measurement;
use crate::methods::{BEST, ByteCoder, FAST, Form, Method};
use crate::report::{Chart, Findings, Table};
use crate::results::Results;
use crate::spelling::{bound_name, grouped, rounded};

/// Five steps of most kinds' grid, and a bound that also loses something on the kinds in whole numbers.
const BOUNDS: [f64; 3] = [0.0, 0.05, 1.0];
const METHODS: [Method; 7] = [
    FAST,
    BEST,
    Method::Pco,
    Method::Bytes(ByteCoder::Trc, Form::F64),
    Method::Bytes(ByteCoder::Trc, Form::Text),
    Method::RoundedPco,
    Method::RoundedBwt,
];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let series = KINDS.map(|kind| Arc::new(Series::generate(kind, data.generated_rows)));
    let results = lab.measure(&series, &METHODS, &BOUNDS)?;
    let rivals = results.filter(|row| !row.method.is_shrink());
    let panels = results.by_bound().iter().map(|rows| panel(rows, &rivals)).collect();
    let bits = |rows: &Results| rounded(rows.mean(Measurement::bits_per_value));
    Ok(Findings {
        name: "kinds",
        method: format!(
            "`fast` and `best` beside pco and our BWT coder, on {} rows of each kind. The codec's tests use the same \
             generators, so this shows collapses and is no independent measure. Where a file has only \
             a few hundred bytes, SHRINK's container and base decide the figure.",
            grouped(data.generated_rows as u64)
        ),
        summaries: vec![leads(&results, &rivals)],
        details: vec![views::by_method("Bits a value.", views::cases(&results), bits), views::ratios(&results)],
        plots: vec![Chart {
            name: "kinds",
            title: "Against the best of pco and the BWT coder: above 1, SHRINK is smaller".into(),
            panels,
        }],
        results,
        is_about_generated: true,
        ..Findings::default()
    })
}

fn leads(results: &Results, rivals: &Results) -> Table {
    let row = |rows: &Results| {
        let cell = |rows: &Results| {
            [FAST, BEST].map(|mode| format!("{:.2}", rows.of(mode).leads_over(rivals).mean())).join(" / ")
        };
        [rows[0].series.name.clone()].into_iter().chain(rows.by_bound().iter().map(cell)).collect()
    };
    let [fast, best] = [FAST, BEST].map(|mode| results.of(mode).leads_over(rivals).describe_worst());
    let caption = &format!(
        "The smallest rival's size over that of `fast` / `best`; under 1, SHRINK loses. The worst case is {fast} for \
         `fast`, and {best} for `best`."
    );
    let mut table = Table::new(caption, &["kind"], results.by_series().iter().map(row));
    table.header.extend(BOUNDS.map(bound_name));
    table
}

fn panel(results: &Results, rivals: &Results) -> Panel {
    let trace = |mode: Method| {
        let leads = results.of(mode).by_series().into_iter().map(|rows| rows.leads_over(rivals).mean());
        Trace { name: mode.to_string(), mark: Mark::Dots, points: leads.zip((0..).map(f64::from)).collect() }
    };
    let even = Trace {
        name: "the best rival".into(),
        mark: Mark::Dashes,
        points: vec![(1.0, -0.5), (1.0, KINDS.len() as f64 - 0.5)],
    };
    let x = Axis::new("rival's size over SHRINK's", Spacing::Logarithmic);
    let y = Axis::new("", Spacing::Names(KINDS.map(String::from).into()));
    Panel::new(bound_name(results[0].bound), x, y, vec![trace(FAST), trace(BEST), even])
}
