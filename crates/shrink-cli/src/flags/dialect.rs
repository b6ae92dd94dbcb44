//! The flags that take the place of guesses about text.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use shrink_ts::{ColumnType, DateOrder, Dialect, Syntax, parse_character};

const HEADING: &str = "Text (guessed unless given)";

/// For every command that reads a user's text file.
#[derive(clap::Args)]
pub(crate) struct DialectFlags {
    /// How lines hold their values: delimited, json-lines, line-protocol, nmea, labelled, tagged, or none for no table
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    syntax: Option<Syntax>,
    /// What stands between cells: a character, tab or space
    #[arg(long, value_name = "CHAR", value_parser = parse_character, help_heading = HEADING)]
    separator: Option<char>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK", value_parser = parse_character, help_heading = HEADING)]
    decimal: Option<char>,
    /// The character encoding, such as utf-8, utf-16le, windows-1251 or gbk
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
    /// Lines of title to keep above the table, whatever they hold
    #[arg(long, value_name = "N", help_heading = HEADING)]
    skip_lines: Option<usize>,
    /// Rows of names and units after the skipped lines; 0 for none
    #[arg(long, value_name = "N", help_heading = HEADING)]
    header_rows: Option<usize>,
    /// The names of the columns, in place of any header, as in time,flow,level
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = HEADING)]
    names: Vec<String>,
    /// What a comment line starts with, in place of #
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = HEADING)]
    comment: Option<String>,
    /// Another spelling of a missing value, such as -9999; may repeat
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = HEADING)]
    missing: Vec<String>,
    /// How to read dates such as 01/02/03
    #[arg(long, value_name = "ORDER", value_parser = order_parser(&ORDERS), help_heading = HEADING)]
    dates: Option<DateOrder>,
    /// How times are written, in strftime's notation, such as '%d.%m.%Y %H.%M'
    #[arg(long, value_name = "FORMAT", help_heading = HEADING)]
    time_format: Option<String>,
    /// The year of the first row, for dates that have none
    #[arg(long, value_name = "YEAR", value_parser = clap::value_parser!(i16).range(1..=9998), help_heading = HEADING)]
    year: Option<i16>,
    /// The column that tells a row's time, or several, as in year,month,day,hour
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    time: Vec<String>,
    /// A column's type: text, integer, decimal, hex or time; may repeat
    #[arg(long = "type", value_name = "COLUMN=TYPE", value_parser = parse_type, help_heading = HEADING)]
    types: Vec<(String, ColumnType)>,
}

impl DialectFlags {
    pub(crate) fn resolve(&self) -> shrink_ts::Result<Dialect> {
        let mut dialect =
            Dialect::default().skip_lines(self.skip_lines.unwrap_or(0)).time(&self.time).names(&self.names);
        if let Some(syntax) = self.syntax {
            dialect = dialect.syntax(syntax);
        }
        if let Some(separator) = self.separator {
            dialect = dialect.separator(separator)?;
        }
        if let Some(mark) = self.decimal {
            dialect = dialect.decimal_mark(mark)?;
        }
        if let Some(encoding) = &self.encoding {
            dialect = dialect.encoding(encoding)?;
        }
        if let Some(rows) = self.header_rows {
            dialect = dialect.header_rows(rows);
        }
        if let Some(start) = &self.comment {
            dialect = dialect.comment(start);
        }
        if let Some(order) = self.dates {
            dialect = dialect.dates(order);
        }
        if let Some(format) = &self.time_format {
            dialect = dialect.time_format(format)?;
        }
        if let Some(year) = self.year {
            dialect = dialect.year(year);
        }
        for spelling in &self.missing {
            dialect = dialect.missing(spelling);
        }
        for (name, column_type) in &self.types {
            dialect = dialect.column_type(name, *column_type);
        }
        Ok(dialect)
    }
}

pub(super) static ORDERS: [(&str, DateOrder); 3] =
    [("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst), ("year-first", DateOrder::YearFirst)];

pub(super) fn order_parser(orders: &'static [(&str, DateOrder)]) -> impl TypedValueParser<Value = DateOrder> {
    PossibleValuesParser::new(orders.iter().map(|&(name, _)| name))
        .try_map(|given| orders.iter().find(|(name, _)| *name == given).map(|&(_, order)| order).ok_or("unknown order"))
}

fn parse_type(text: &str) -> Result<(String, ColumnType), String> {
    let (name, column_type) = text.rsplit_once('=').ok_or("give a column and a type, as in postcode=text")?;
    Ok((name.to_owned(), column_type.parse::<ColumnType>().map_err(|error| error.to_string())?))
}
