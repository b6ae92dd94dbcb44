//! The flags that choose rows and columns.

use std::ops::Range;

use shrink_ts::{DateOrder, Moment, Query, Schema, Zone};

use super::Global;
use super::dialect::{ORDERS, order_parser};
use crate::message::worded;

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
    /// Only rows with one of these values in a column of text or integers, such as sensor=s1,s2
    #[arg(long = "where", value_name = "COLUMN=A,B", value_parser = parse_keys)]
    keys: Option<(String, Vec<String>)>,
    /// Only these columns, in this order
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    columns: Vec<String>,
    /// Zone of the times that are given and reported, such as Europe/Berlin or +02:00 [default: the file's]
    #[arg(long, allow_hyphen_values = true)]
    zone: Option<Zone>,
    /// How to read dates such as 01/02/2024, where the file does not show it
    #[arg(long, value_name = "ORDER", value_parser = order_parser(&ORDERS[..2]))]
    dates: Option<DateOrder>,
}

impl Select {
    /// The flags in the library's terms. It gives the user any hint about them.
    pub(crate) fn query(&self, schema: &Schema, global: &Global) -> Query {
        let mut query = Query::default();
        query.rows = self.rows.clone();
        query.from = self.from;
        query.to = self.to;
        query.keys = self.keys.clone();
        query.columns = self.columns.clone();
        query.zone = self.zone.clone();
        query.dates = self.dates;
        if let Some(doubt) = query.doubt(schema) {
            global.inform(format_args!("{}.", worded(&doubt)));
        }
        query
    }
}

fn parse_rows(text: &str) -> Result<Range<u64>, &'static str> {
    let usage = "give rows as A..B, A.. or ..B, counted from 0";
    let (start, end) = text.split_once("..").ok_or(usage)?;
    let parse = |row: &str, default| if row.is_empty() { Ok(default) } else { row.parse().map_err(|_| usage) };
    let rows = parse(start, 0)?..parse(end, u64::MAX)?;
    if rows.start <= rows.end { Ok(rows) } else { Err("the first row is after the last") }
}

/// A value that has a comma in it is written with `\,`.
fn parse_keys(text: &str) -> Result<(String, Vec<String>), &'static str> {
    let (column, list) = text.split_once('=').ok_or("give a column and its values, such as sensor=s1,s2")?;
    let mut values: Vec<String> = Vec::new();
    for piece in list.split(',') {
        match values.last_mut().filter(|value| value.ends_with('\\')) {
            Some(value) => *value = format!("{},{piece}", &value[..value.len() - 1]),
            None => values.push(piece.to_owned()),
        }
    }
    Ok((column.to_owned(), values))
}
