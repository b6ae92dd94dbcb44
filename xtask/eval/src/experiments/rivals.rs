//! Size and speed against the strongest compressors that the paper leaves out.

use anyhow::Result;

use super::speed::DIRECTIONS;
use super::{Setup, THREE_BOUNDS, USUAL_BOUND, views};
use crate::measure::Measurement;
use crate::methods::{ByteCoder, Form, IntegerCoder, MODES, Method};
use crate::report::{Axis, Findings, Mark, Panel, Plot, Spacing, Table, Trace};
use crate::results::{Figure, Results};
use crate::spelling::rounded;

const RIVALS: &[Method] = &[
    Method::Pco,
    Method::Rounded(IntegerCoder::Pco),
    #[cfg(feature = "sz3")]
    Method::Sz3,
    Method::Bytes(ByteCoder::Zstd { level: 3 }, Form::F64),
    Method::Bytes(ByteCoder::Zstd { level: 19 }, Form::F64),
];
/// The paper's baselines that add most to the plot of size against speed.
const BASELINES: [Method; 4] =
    [Method::Lfzip, Method::SimPiece, Method::Bytes(ByteCoder::Trc, Form::Text), Method::Gorilla];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let compared = lab.measure(&data.all, &[&MODES[..], RIVALS].concat(), &[&THREE_BOUNDS[..], &[0.0]].concat())?;
    let results: Results =
        compared.iter().chain(lab.measure(&data.all, &BASELINES, &[USUAL_BOUND, 0.0])?.iter()).collect();
    let plotted = [USUAL_BOUND, 0.0].map(|bound| results.at(bound));
    let panels = plotted.iter().flat_map(|rows| DIRECTIONS.map(|direction| size_and_speed(rows, direction))).collect();
    let by_series = views::ratio_panels(&compared.filter(|row| row.bound > 0.0 || !row.method.is_shrink()));
    let absent = if cfg!(feature = "sz3") { "" } else { " **SZ3 was left out; `--sz3` adds it.**" };
    Ok(Findings {
        name: "rivals",
        method: format!(
            "Against pco, SZ3 and zstd on every series at hand, at ε 0.01, 0.001 and 0.0001 and without loss. Size \
             against speed also shows four of the paper's baselines, as written here.{absent}"
        ),
        summaries: vec![leads(&compared), trade_offs(&plotted)],
        details: vec![views::ratios(&compared)],
        plots: vec![
            Plot {
                name: "size-and-speed",
                title: "Mean ratio against mean speed on one thread: up and right is better".into(),
                panels,
            },
            Plot {
                name: "rivals",
                title: "Compression ratio against compressors that the paper leaves out".into(),
                panels: by_series,
            },
        ],
        results,
        ..Findings::default()
    })
}

fn size_and_speed(results: &Results, (direction, speed): (&str, Figure)) -> Panel {
    let trace = |rows: &Results| Trace {
        name: rows[0].method.to_string(),
        mark: Mark::Dots,
        points: vec![(rows.mean(speed), rows.mean(Measurement::f64_ratio))],
    };
    Panel {
        title: format!("{direction}, {}", views::bound_name(results[0].bound)),
        x: views::SPEED_AXIS,
        y: Axis("ratio against f64", Spacing::Linear),
        traces: results.by_method().iter().map(trace).collect(),
    }
}

fn leads(results: &Results) -> Table {
    let rivals = results.filter(|row| !row.method.is_shrink());
    let row = |mode: Method| vec![mode.to_string(), views::describe_leads(&results.of(mode).leads_over(&rivals))];
    let caption = "The smallest file from pco, SZ3 or zstd that meets the bound, over SHRINK's.";
    Table::new(caption, &["mode", "mean, range and cases won"], MODES.map(row))
}

fn trade_offs(bounds: &[Results]) -> Table {
    let row = |rows: Results| {
        let (bound, bits) = (views::bound_name(rows[0].bound), rounded(rows.mean(Measurement::bits_per_value)));
        let mut cells = vec![bound, rows[0].method.to_string(), views::both_ratios(&rows), bits];
        cells.extend(DIRECTIONS.map(|(_, speed)| rounded(rows.mean(speed))));
        cells
    };
    let header = ["bound", "method", "ratio against CSV text / f64", "bits a value", "compress", "decompress"];
    Table::new(
        "Means; speeds are in million values a second.",
        &header,
        bounds.iter().flat_map(Results::by_method).map(row),
    )
}
