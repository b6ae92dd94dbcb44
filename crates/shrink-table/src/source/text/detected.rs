//! How a text source was read, for people to check.

use shrink_format::Schema;

use super::Syntax;
use super::split::lines::line_starts;
use super::stored::cell::form::{Form, Kind};
use super::stored::cell::time::{DAY_FIRST, MONTH_FIRST, NO_DATE};
use super::stored::description::Description;
use super::stored::encoding::MARK;
use crate::meaning::time::parts::TimePart;
use crate::{Message, Result};

/// What was guessed, or given, about a file whose source was text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Detected {
    /// How the lines hold their values. The separator and the header are only of delimited text.
    pub syntax: Syntax,
    /// Its name on the web, such as `UTF-8` or `windows-1252`.
    pub encoding: String,
    /// Whether the text starts with a byte-order mark.
    pub byte_order_mark: bool,
    /// A space stands for any run of spaces.
    pub separator: char,
    /// That of most rows.
    pub line_end: String,
    /// That of most columns of decimals.
    pub decimal_mark: char,
    /// The rows of names and units.
    pub header_rows: usize,
    /// The other lines above the first row.
    pub title_lines: usize,
    /// For each column of timestamps, its number and a phrase for how they are written.
    pub times: Vec<(usize, String)>,
    /// The columns that make a row's time together. It is empty if a column of timestamps has it, or none.
    pub time_columns: Vec<usize>,
    /// For each column that has a unit in its cells, its number and that unit.
    pub units: Vec<(usize, String)>,
    /// Sentences about guesses that should be checked.
    pub remarks: Vec<String>,
}

impl Detected {
    /// `None` if the source was not text.
    ///
    /// # Errors
    /// If the stored description is of a later version, or does not fit the columns.
    pub fn of(schema: &Schema) -> Result<Option<Self>> {
        let Some(description) = Description::load(schema)? else { return Ok(None) };
        let decimals = description.forms.iter().filter(|form| form.kind == Kind::Decimal);
        let commas = decimals.clone().filter(|form| form.comma).count();
        let titles = description.head.iter().map(|row| line_starts(&row.before).count());
        let unit = |(at, form): (usize, &Form)| {
            let text = [&form.unit.before[..], &form.unit.after].concat();
            (!text.is_empty()).then(|| (at, description.encoding.decode(&text).trim().to_owned()))
        };
        let is_composed = !matches!(description.time[..], [(_, TimePart::Stamp)]);
        let parts = description.time.iter().map(|&(column, _)| column);
        Ok(Some(Self {
            syntax: description.syntax,
            time_columns: parts.filter(|_| is_composed).collect(),
            units: description.forms.iter().enumerate().filter_map(unit).collect(),
            encoding: description.encoding.into(),
            byte_order_mark: description.head_text(None).starts_with(MARK),
            separator: description.separator.into(),
            line_end: String::from_utf8_lossy(description.line_end()).into_owned(),
            decimal_mark: if 2 * commas > decimals.count() { ',' } else { '.' },
            header_rows: description.head.iter().filter(|row| !row.cells.is_empty()).count(),
            title_lines: titles.sum(),
            times: description
                .forms
                .iter()
                .enumerate()
                .filter_map(|(at, form)| Some((at, time_phrase(form)?)))
                .collect(),
            remarks: description.all_remarks(&schema.fields).iter().map(Message::with_flags).collect(),
        }))
    }
}

fn time_phrase(form: &Form) -> Option<String> {
    if let Kind::Epoch { digits, places } = form.kind {
        let units = ["seconds", "milliseconds", "microseconds", "nanoseconds"];
        return Some(format!("{} since 1970", units[usize::from((digits - places) / 3)]));
    }
    if let Some(pattern) = &form.pattern {
        return Some(format!("{}{}", if pattern.end.is_some() { "intervals from " } else { "" }, pattern.format));
    }
    let style = form.time_style()?;
    let order = match style.order {
        _ if form.kind.is_undecided() => "day-first or month-first",
        DAY_FIRST => "day-first",
        MONTH_FIRST => "month-first",
        NO_DATE => "time of day",
        _ => "year-first",
    };
    let zone = if style.zone > 0 { ", with a zone" } else { "" };
    Some(format!("{order}{zone}{}", if form.cells() == 2 { ", in two cells" } else { "" }))
}
