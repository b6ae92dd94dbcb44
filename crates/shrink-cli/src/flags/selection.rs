//! The flags that choose rows and columns.

use std::ops::Range;

use anyhow::{Result, bail, ensure};
use shrink_format::{DataType, Scalar, Schema, Selection};
use shrink_table::{DateOrder, Detected};

use super::Global;
use super::dialect::{ORDERS, order_parser};
use crate::failure::Usage;
use crate::time::{Moment, Timeline, Zone};

#[derive(clap::Args)]
pub(crate) struct Select {
    /// Only rows A up to but not including B, counted from 0; either may be left out
    #[arg(long, value_name = "A..B", value_parser = parse_rows)]
    rows: Option<Range<u64>>,
    /// Only rows at or after this time, such as 2024-06-01T12:00
    #[arg(long, value_name = "TIME")]
    from: Option<Moment>,
    /// Only rows before this time
    #[arg(long, value_name = "TIME")]
    to: Option<Moment>,
    /// Only these columns, in this order
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    columns: Vec<String>,
    /// Zone of the times that are given and reported, such as Europe/Berlin or +02:00 [default: the file's]
    #[arg(long, allow_hyphen_values = true)]
    zone: Option<Zone>,
    /// How to read dates such as 01/02/2024, where the file does not show it
    #[arg(long, value_name = "ORDER", value_parser = order_parser(&ORDERS[..2]))]
    pub(crate) dates: Option<DateOrder>,
}

impl Select {
    pub(crate) fn resolve(&self, schema: &Schema, global: &Global) -> Result<Selection> {
        let mut selection = Selection::default().rows(self.rows());
        if let Some(columns) = self.columns(schema)? {
            selection = selection.columns(columns);
        }
        if self.from.is_none() && self.to.is_none() {
            return Ok(selection);
        }
        let Some(timeline) = self.timeline(schema)? else {
            bail!(Usage("the file has no time column for --from and --to: use --rows".to_owned()));
        };
        let ticks = |limit: Option<Moment>| limit.map(|moment| timeline.ticks(moment)).transpose();
        let (from, to) = (ticks(self.from)?, ticks(self.to)?);
        ensure!(from.zip(to).is_none_or(|(from, to)| from <= to), Usage("--from is after --to".to_owned()));
        // Text is stored in UTC, whatever offsets its rows show, so the user may have meant another zone.
        let has_wall_time = [self.from, self.to].iter().any(|limit| matches!(limit, Some(Moment::Wall(_))));
        if has_wall_time && self.zone.is_none() && timeline.zone.is_some() && Detected::of(schema)?.is_some() {
            global.inform("--from and --to are taken as UTC: for another zone, give an offset or --zone.");
        }
        Ok(selection.between(timeline.axis.clock(), from.map(Scalar::Integer), to.map(Scalar::Integer)))
    }

    pub(crate) fn timeline(&self, schema: &Schema) -> Result<Option<Timeline>> {
        Timeline::of(schema, self.dates, self.zone.as_ref())
    }

    pub(crate) fn rows(&self) -> Range<u64> {
        self.rows.clone().unwrap_or(0..u64::MAX)
    }

    /// The columns that were named, if any were.
    pub(crate) fn columns(&self, schema: &Schema) -> Result<Option<Vec<usize>>> {
        let mut columns = Vec::new();
        for list in &self.columns {
            // A name may have a comma in it.
            let names = if schema.position(list).is_some() { vec![list.as_str()] } else { list.split(',').collect() };
            for name in names {
                let named = columns_named(schema, name)?;
                ensure!(!columns.contains(&named[0]), Usage(format!("column {name:?} is named twice")));
                columns.extend(named);
            }
        }
        Ok(Some(columns).filter(|columns| !columns.is_empty()))
    }
}

/// The columns of numbers and booleans, of which there is at least one.
pub(crate) fn value_columns(schema: &Schema) -> Result<Vec<usize>> {
    let columns: Vec<_> = (0..schema.fields.len()).filter(|&at| holds_values(&schema.fields[at].data_type)).collect();
    ensure!(!columns.is_empty(), Usage("the file has no column of numbers".to_owned()));
    Ok(columns)
}

pub(crate) fn check_values(schema: &Schema, columns: &[usize]) -> Result<()> {
    match columns.iter().map(|&column| &schema.fields[column]).find(|field| !holds_values(&field.data_type)) {
        Some(field) => bail!(Usage(format!("column {:?} holds no numbers", field.name))),
        None => Ok(()),
    }
}

fn holds_values(data_type: &DataType) -> bool {
    data_type.is_number() || *data_type == DataType::Bool
}

/// All the columns of that name, of which there is at least one.
fn columns_named(schema: &Schema, name: &str) -> Result<Vec<usize>> {
    let names: Vec<_> = schema.fields.iter().map(|field| field.name.as_str()).collect();
    let matching = |is_match: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&at| is_match(names[at])).collect();
    let candidates: [Vec<_>; 2] = [matching(&|own| own == name), matching(&|own| own.trim() == name.trim())];
    let found = candidates.into_iter().find(|columns| !columns.is_empty());
    Ok(found.ok_or_else(|| Usage(format!("no column {name:?}: the columns are {names:?}")))?)
}

fn parse_rows(text: &str) -> Result<Range<u64>, &'static str> {
    let usage = "give rows as A..B, A.. or ..B, counted from 0";
    let (start, end) = text.split_once("..").ok_or(usage)?;
    let parse = |row: &str, default| if row.is_empty() { Ok(default) } else { row.parse().map_err(|_| usage) };
    let rows = parse(start, 0)?..parse(end, u64::MAX)?;
    if rows.start <= rows.end { Ok(rows) } else { Err("the first row is after the last") }
}
