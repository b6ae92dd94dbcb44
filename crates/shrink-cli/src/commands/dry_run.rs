//! `shrink compress --dry-run`: the facts of the input, a line for each column, and the first rows.

use anyhow::Result;
use serde_json::Value;
use shrink_ts::{ColumnPlan, Message, Options, Plan};

use super::info::{fact_lines, text_facts};
use crate::files::{Input, Output};
use crate::message::{self, printable, worded};

/// A wider table of rows would wrap on any terminal, so each column then gets a line.
const MOST_COLUMNS_SIDE_BY_SIDE: usize = 12;

pub(super) fn run(input: &Input, options: &Options, as_json: bool) -> Result<()> {
    let plan = shrink_ts::plan(input.contents()?, options)?;
    let report = if as_json { json(&input.name, &plan)? } else { text(&input.name, &plan) };
    Output::report().write(&[input], |output| Ok(output.write_all(report.as_bytes())?))
}

fn text(input: &str, plan: &Plan) -> String {
    let mut sections = vec![facts(input, plan)];
    sections.extend((!plan.columns.is_empty()).then(|| columns(plan)));
    sections.extend((!plan.first_rows.is_empty()).then(|| first_rows(plan)));
    let labelled = |label, messages: &[Message]| messages.iter().map(|it| (label, worded(it))).collect::<Vec<_>>();
    let remarks = [labelled("note", &plan.notices), labelled("warning", &plan.warnings)].concat();
    sections.extend((!remarks.is_empty()).then(|| fact_lines(&remarks)));
    sections.join("\n")
}

fn json(input: &str, plan: &Plan) -> Result<String> {
    let mut json = serde_json::to_value(plan)?;
    json["input"] = input.into();
    json["notes"] = plan.notices.iter().map(Message::with_flags).collect();
    json["warnings"] = plan.warnings.iter().map(Message::with_flags).collect();
    for (at, column) in plan.columns.iter().enumerate() {
        if let Value::Object(keys) = &mut json["columns"][at] {
            keys.remove("advice");
            keys.insert("flags".to_owned(), flags(column).into());
        }
    }
    Ok(message::printable_json(&serde_json::to_string_pretty(&json)?) + "\n")
}

fn flags(column: &ColumnPlan) -> Vec<String> {
    column.advice.iter().map(message::flag).collect()
}

fn facts(input: &str, plan: &Plan) -> String {
    let mut facts = vec![("input", input.to_owned()), ("source", plan.source.to_owned())];
    // The remarks come last, among the notes.
    facts.extend(plan.text.iter().flat_map(text_facts).filter(|&(label, _)| label != "check"));
    facts.extend([("mode", plan.mode.to_owned()), ("rows", plan.rows.to_string())]);
    fact_lines(&facts)
}

fn columns(plan: &Plan) -> String {
    let line = |column: &ColumnPlan| {
        let bounds = if column.bounds == [0.0] { "exact".to_owned() } else { column.bound_names() };
        let role = column.role.name().to_owned();
        let cells = [column.name.clone(), column.type_name(), role, bounds, column.fill_names(), column.reason.clone()];
        cells.into_iter().chain([flags(column).join(", ")]).collect()
    };
    let header = ["column", "type", "role", "bounds", "fills", "reason", "to change it"].map(str::to_owned).to_vec();
    grid([header].into_iter().chain(plan.columns.iter().map(line)).collect())
}

fn first_rows(plan: &Plan) -> String {
    let cell = |cell: &Option<String>| cell.clone().unwrap_or_default();
    let of_column = |(at, column): (usize, &ColumnPlan)| {
        [column.name.clone()].into_iter().chain(plan.first_rows.iter().map(|row| cell(&row[at]))).collect()
    };
    let mut columns: Vec<Vec<_>> = plan.columns.iter().enumerate().map(of_column).collect();
    let times: Vec<_> = ["(time)".to_owned()].into_iter().chain(plan.first_times.iter().map(cell)).collect();
    if !plan.first_times.is_empty() && columns.iter().all(|column| column[1..] != times[1..]) {
        columns.insert(0, times);
    }
    if columns.len() > MOST_COLUMNS_SIDE_BY_SIDE {
        return grid(columns);
    }
    grid((0..=plan.first_rows.len()).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect())
}

fn grid(mut lines: Vec<Vec<String>>) -> String {
    lines.iter_mut().flatten().for_each(|cell| *cell = printable(cell));
    message::table(&lines, usize::MAX)
}
