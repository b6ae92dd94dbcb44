//! Speed in memory on one thread, and the plot of size against speed.

use anyhow::Result;
use shrink_format::Mode;
use shrink_plot::{Arrangement, Axis, Mark, Panel, Plot, Spacing, Trace};

use super::Section;
use crate::data::Data;
use crate::lab::Lab;
use crate::measure::Measurement;
use crate::methods::{BEST, ByteCoder, FAST, Form, Method, PAPER};
use crate::report::Table;
use crate::results::{DIRECTIONS, Figure, Lead, Leads, Results};
use crate::spelling::{bound_name, rounded};

const LOSSY_BOUND: f64 = 0.001;
const BOUNDS: [f64; 2] = [LOSSY_BOUND, 0.0];
const LAYERED: Method = Method::Layered(Mode::Fast);
/// These are timed alone on the machine, in turns, and several times over.
const RACED: [Method; 4] =
    [FAST, Method::Pco, Method::RoundedPco, Method::Bytes(ByteCoder::Zstd { level: 3 }, Form::F64)];
const ROUNDS: usize = 3;
const RUNS_IN_A_ROUND: usize = 10;
/// These are so much slower that one run, beside other work, places them.
const OTHERS: [Method; 5] =
    [BEST, PAPER, Method::RoundedBwt, Method::SimPiece, Method::Bytes(ByteCoder::Bzip2, Form::Text)];

pub(super) fn measure(data: &Data, lab: &mut Lab, is_quick: bool) -> Result<(Section, Plot)> {
    let raced = race(data, if is_quick { 1 } else { ROUNDS })?;
    let others = lab.measure(&data.all, &OTHERS, &BOUNDS)?;
    let all: Results = raced.iter().chain(others.iter()).collect();

    let against_pco = |method: Method, bound: f64| {
        let pco = raced.of(if bound == 0.0 { Method::Pco } else { Method::RoundedPco });
        DIRECTIONS.map(|(_, speed)| speed_leads(&raced.of(method).at(bound), &pco, speed))
    };
    let cases = [
        (bound_name(LOSSY_BOUND), against_pco(FAST, LOSSY_BOUND)),
        (bound_name(0.0), against_pco(FAST, 0.0)),
        ("layers at 0.01, 0.001 and 0, against pco without loss".into(), against_pco(LAYERED, 0.0)),
    ];
    let row = |(name, leads): &(String, [Leads; 2])| {
        let cells = leads.iter().flat_map(|leads| [format!("{:.2}", leads.mean()), worst_series(leads)]);
        [name.clone()].into_iter().chain(cells).collect()
    };
    let header = ["case", "compress", "worst series", "decompress", "worst series"];
    let table = Table::new("The speed of `fast` over that of pco.", &header, cases.iter().map(row));
    let text = format!(
        "## Speed in memory\n\n{table}\n{}\n![Size against speed on one thread](plots/size-and-speed.svg)\n\n",
        trade_offs(&all)
    );

    let [lossy, lossless, layered] = cases.each_ref().map(|(_, leads)| leads.each_ref().map(Leads::mean));
    let slowest = cases[..2].iter().flat_map(|(_, leads)| leads).map(Leads::least).fold(f64::INFINITY, f64::min);
    let headline = format!(
        "In memory on one thread, SHRINK compresses at {:.1} times pcodec's speed and decompresses at {:.1} times; \
         without loss, at {:.1} and {:.1} times.",
        lossy[0], lossy[1], lossless[0], lossless[1]
    );
    let losses = format!(
        "On its worst series, SHRINK has {slowest:.2} times pcodec's speed. A file with three layers compresses at {:.2} \
         and decompresses at {:.2} times the speed of pcodec's one. `--mode best` codes {:.1} million values a second on a core.",
        layered[0],
        layered[1],
        others.of(BEST).mean(Measurement::encode_speed)
    );
    Ok((Section { text, headline, losses }, plot(&all.filter(|row| row.method != LAYERED), data.all.len())))
}

/// The best times of each case over `rounds`, so that a moment's noise on the machine hits no method alone.
fn race(data: &Data, rounds: usize) -> Result<Results> {
    let round = || -> Result<Vec<Measurement>> {
        let mut lab = Lab::new(1, RUNS_IN_A_ROUND);
        Ok([&lab.measure(&data.all, &RACED, &BOUNDS)?[..], &lab.measure(&data.all, &[LAYERED], &[0.0])?].concat())
    };
    let mut best = round()?;
    for _ in 1..rounds {
        for (best, again) in best.iter_mut().zip(round()?) {
            best.encode_seconds = best.encode_seconds.min(again.encode_seconds);
            best.decode_seconds = best.decode_seconds.min(again.decode_seconds);
        }
    }
    Ok(best.iter().collect())
}

/// Both have a row for each series, in the same order.
fn speed_leads(ours: &Results, theirs: &Results, speed: Figure) -> Leads {
    let lead = |(ours, theirs): (&Measurement, &Measurement)| Lead {
        ratio: speed(ours) / speed(theirs),
        case: ours.series.short_label(),
        rival: theirs.method.to_string(),
    };
    ours.iter().zip(theirs.iter()).map(lead).collect()
}

fn worst_series(leads: &Leads) -> String {
    leads.worst().map_or(String::new(), |lead| format!("{:.2} ({})", lead.ratio, lead.case))
}

fn trade_offs(results: &Results) -> Table {
    let row = |rows: Results| {
        let figures = [Measurement::bits_per_value, Measurement::encode_speed, Measurement::decode_speed];
        let names = [bound_name(rows[0].bound), rows[0].method.to_string()];
        names.into_iter().chain(figures.map(|figure| rounded(rows.mean(figure)))).collect()
    };
    let header = ["bound", "method", "bits a value", "compress", "decompress"];
    let rows = results.by_bound().into_iter().flat_map(|rows| rows.by_method()).map(row);
    Table::new("Means of all series. Speeds are in million values a second.", &header, rows)
}

fn plot(results: &Results, series: usize) -> Plot {
    let panel = |rows: &Results, (direction, speed): (&str, Figure)| {
        let trace = |rows: &Results| Trace {
            // One name gives pco one look in all panels.
            name: if rows[0].method == Method::RoundedPco { Method::Pco } else { rows[0].method }.to_string(),
            mark: Mark::LabelledDots,
            points: vec![(rows.mean(speed), rows.mean(Measurement::f64_ratio))],
        };
        Panel::new(
            format!("{direction}, {}", bound_name(rows[0].bound)),
            Axis::new("million values a second", Spacing::Logarithmic),
            Axis::new("times smaller than f64", Spacing::FromZero),
            rows.by_method().iter().map(trace).collect(),
        )
    };
    let note = format!(
        "Geometric means of {series} real series, in memory. At a bound, pco is given rounded values. Sim-Piece and the \
         BWT coder are our own versions; rivals that were not timed are not shown."
    );
    Plot {
        title: "Size against speed on one thread: up and right is better".into(),
        panels: results.by_bound().iter().flat_map(|rows| DIRECTIONS.map(|direction| panel(rows, direction))).collect(),
        notes: vec![note],
        arrangement: Arrangement::Grid,
    }
}
