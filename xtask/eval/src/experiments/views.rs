//! The tables and plots that several experiments share.

use shrink_plot::{Axis, Mark, Panel, Spacing, Trace};

use crate::measure::Measurement;
use crate::methods::Method;
use crate::report::Table;
use crate::results::{Figure, Leads, Results};
use crate::spelling::{bound_name, rounded};

const RATIO_TITLE: &str = "ratio against CSV text";
const BOTH_RATIOS: &str = "against CSV text / against f64";

pub(super) fn ratio_axis() -> Axis {
    Axis::new(RATIO_TITLE, Spacing::FromZero)
}

pub(super) fn speed_axis() -> Axis {
    Axis::new("million values a second", Spacing::Logarithmic)
}

pub(super) fn both_ratios(rows: &Results) -> String {
    format!("{} / {}", rounded(rows.mean(Measurement::csv_ratio)), rounded(rows.mean(Measurement::f64_ratio)))
}

pub(super) fn describe_leads(leads: &Leads) -> String {
    let (mean, least, greatest) = (leads.mean(), leads.least(), leads.greatest());
    format!("{mean:.2} times ({least:.2} to {greatest:.2}); ahead in {} of {} cases", leads.wins(), leads.cases())
}

/// A row for each of `groups`, and a column for each method.
pub(super) fn by_method(
    caption: &str,
    groups: impl IntoIterator<Item = (String, Results)>,
    cell: impl Fn(&Results) -> String,
) -> Table {
    let groups: Vec<_> = groups.into_iter().collect();
    let all: Results = groups.iter().flat_map(|group| group.1.iter()).collect();
    let methods: Vec<Method> = all.by_method().iter().map(|rows| rows[0].method).collect();
    let row = |(name, rows): (String, Results)| {
        let cells = methods.iter().map(|&method| rows.of(method));
        [name].into_iter().chain(cells.map(|rows| if rows.is_empty() { String::new() } else { cell(&rows) })).collect()
    };
    let mut table = Table::new(caption, &[""], groups.into_iter().map(row));
    table.header.extend(methods.iter().map(Method::to_string));
    table
}

/// A group for each series and bound.
pub(super) fn cases(results: &Results) -> impl Iterator<Item = (String, Results)> {
    let cases = results.by_series().into_iter().flat_map(|rows| rows.by_bound());
    cases.map(|rows| (format!("{}, {}", rows[0].series.label(), bound_name(rows[0].bound)), rows))
}

pub(super) fn mean_ratios(results: &Results) -> Table {
    let name = |rows: &Results| match rows.by_series().len() {
        1 => format!("{}, {}", rows[0].series.label(), bound_name(rows[0].bound)),
        count => format!("{}, {count} series", bound_name(rows[0].bound)),
    };
    let groups = results.by_bound().into_iter().map(|rows| (name(&rows), rows));
    by_method(&format!("Mean ratio, {BOTH_RATIOS}."), groups, both_ratios)
}

pub(super) fn ratios(results: &Results) -> Table {
    by_method(&format!("Ratio, {BOTH_RATIOS}."), cases(results), both_ratios)
}

/// A trace that is level at `height` between the first and last of `across`.
pub(super) fn level(name: String, height: f64, across: &[f64]) -> Trace {
    let ends = across.first().into_iter().chain(across.last());
    Trace { name, mark: Mark::Dashes, points: ends.map(|&x| (x, height)).collect() }
}

/// The mean of `figure` at each bound, with a line for each method. Lossless results are dashed.
pub(super) fn against_bound(title: String, results: &Results, figure: Figure, y: Axis) -> Panel {
    let line = |rows: Results| {
        let points = rows.by_bound().iter().map(|rows| (rows[0].bound, rows.mean(figure))).collect();
        Trace { name: rows[0].method.to_string(), mark: Mark::Line, points }
    };
    let bounds: Vec<f64> = results.lossy().by_bound().iter().map(|rows| rows[0].bound).collect();
    let lossless = |rows: Results| level(format!("{}, lossless", rows[0].method), rows.mean(figure), &bounds);
    let lines = results.lossy().by_method().into_iter().map(line);
    let traces = lines.chain(results.at(0.0).by_method().into_iter().map(lossless)).collect();
    Panel::new(title, Axis::new("error bound ε", Spacing::FallingLogarithmic), y, traces)
}

/// The paper's ratio against the bound, for each series.
pub(super) fn ratio_panels(results: &Results) -> Vec<Panel> {
    let y = Axis::new(RATIO_TITLE, Spacing::Logarithmic);
    let panel = |rows: &Results| against_bound(rows[0].series.label(), rows, Measurement::csv_ratio, y.clone());
    results.by_series().iter().map(panel).collect()
}

/// A row for each method, with `figure` for each of its series.
pub(super) fn methods_down(
    title: String,
    results: &Results,
    figure: Figure,
    x: Axis,
    mark: fn(Method) -> Mark,
) -> Panel {
    let methods = results.by_method();
    let trace = |(place, rows): (u8, &Results)| Trace {
        name: "one series".into(),
        mark: mark(rows[0].method),
        points: rows.by_series().iter().map(|rows| (rows.mean(figure), place.into())).collect(),
    };
    let names = methods.iter().map(|rows| rows[0].method.to_string()).collect();
    Panel::new(title, x, Axis::new("", Spacing::Names(names)), (0..).zip(&methods).map(trace).collect())
}
