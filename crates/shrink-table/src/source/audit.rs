//! What the user should know about rows that were not looked at when their file's decisions were taken.

use shrink_format::{Batch, DataType, Schema, Values};

use super::text::{self, TimeAxis};
use crate::meaning::fills::{in_column, misread_key};
use crate::meaning::head::readings;
use crate::meaning::names::column_names;
use crate::support::calendar::{DAY, digits_of};
use crate::support::error::counted;
use crate::support::message::{Message, Setting, message};
use crate::{DateOrder, Result};

const HALF_A_YEAR: f64 = (183 * DAY) as f64;

/// Sees each batch on its way into a file.
pub(crate) struct Audit {
    schema: Schema,
    names: Vec<String>,
    /// Set if a typed source spells its times. Text reports its own stray cells.
    spelled_time: Option<TimeAxis>,
    checks_fills: bool,
    rows: u64,
    rows_without_time: u64,
    first_without_time: Option<String>,
    misread_fill: Option<Message>,
    /// The columns of times that have no year in the text, each with its last time in seconds.
    without_year: Vec<(usize, f64)>,
    year_too_early: Option<Message>,
}

impl Audit {
    /// For the rows that the decisions were taken from.
    pub(crate) fn new(schema: &Schema) -> Result<Self> {
        let is_spelled = !text::is_source_of(schema) && !schema.time.is_empty();
        let axis = if is_spelled { text::time_axis(schema, Some(DateOrder::DayFirst))? } else { None };
        Ok(Self {
            schema: schema.clone(),
            names: column_names(schema),
            spelled_time: axis.filter(TimeAxis::is_computed),
            checks_fills: false,
            rows: 0,
            rows_without_time: 0,
            first_without_time: None,
            misread_fill: None,
            without_year: text::columns_without_year(schema)?.into_iter().map(|column| (column, f64::NAN)).collect(),
            year_too_early: None,
        })
    }

    /// For rows that are added later, which may bring a new key.
    pub(crate) fn of_further_rows(schema: &Schema) -> Result<Self> {
        Ok(Self { checks_fills: true, ..Self::new(schema)? })
    }

    /// A batch that does not fit the schema is left for the writer to refuse.
    pub(crate) fn add(&mut self, batch: &Batch) {
        let checks_fills = self.checks_fills && self.misread_fill.is_none() && self.schema.key.is_some();
        let has_checks = checks_fills || self.spelled_time.is_some() || !self.without_year.is_empty();
        if has_checks && batch.check(&self.schema).is_ok() {
            self.check_times(batch);
            self.check_years(batch);
            if checks_fills {
                self.misread_fill = self.check_fills(batch);
            }
        }
        self.rows += batch.rows() as u64;
    }

    fn check_times(&mut self, batch: &Batch) {
        let Some(axis) = &self.spelled_time else { return };
        let places = axis.columns();
        let columns: Vec<_> = places.iter().map(|&at| &batch.columns[at]).collect();
        let numbers: Vec<_> =
            places.iter().map(|&at| readings(&batch.columns[at], &self.schema.fields[at].fills)).collect();
        let is_stray =
            |&(row, time): &(usize, Option<i64>)| time.is_none() && numbers.iter().all(|all| !all[row].is_nan());
        for (row, _) in axis.ticks_of(&columns, TimeAxis::instant).into_iter().enumerate().filter(is_stray) {
            self.rows_without_time += 1;
            self.first_without_time.get_or_insert_with(|| {
                let cell = if let Values::Text(text) = &columns[0].values { text.get(row) } else { None };
                let cell = cell.map_or_else(|| numbers[0][row].to_string(), |cell| format!("{cell:?}"));
                format!("{cell} in column {:?}, row {}", self.names[axis.column], self.rows + row as u64)
            });
        }
    }

    /// Dates without a year start over after twelve months.
    fn check_years(&mut self, batch: &Batch) {
        for (column, last) in &mut self.without_year {
            let DataType::Timestamp { unit, .. } = self.schema.fields[*column].data_type else { continue };
            let per_second = 10_f64.powi(digits_of(unit).into());
            for (row, ticks) in readings(&batch.columns[*column], &[]).iter().enumerate().filter(|it| !it.1.is_nan()) {
                let seconds = ticks / per_second;
                if std::mem::replace(last, seconds) - seconds > HALF_A_YEAR && self.year_too_early.is_none() {
                    let (name, row) = (&self.names[*column], self.rows + row as u64);
                    self.year_too_early = Some(message![
                        format!("the dates of column {name:?} go back by months in row {row}: a file holds twelve "),
                        "months, so give later rows a file and a ",
                        Setting::Year,
                        " of their own",
                    ]);
                }
            }
        }
    }

    fn check_fills(&self, batch: &Batch) -> Option<Message> {
        let keys = &batch.columns[self.schema.key?];
        self.schema.fields.iter().zip(&batch.columns).zip(&self.names).find_map(|((field, column), name)| {
            let (key, fill) = misread_key(field, column, keys)?;
            let (fill, key) = (in_column(&[fill], name, field), key.to_string());
            Some(message![
                format!("{fill} is a fill value in this file, but lies among the readings of the key {key:?}: "),
                "it is kept exact, and answers count it with ",
                Setting::NoFills,
            ])
        })
    }

    pub(crate) fn notices(self) -> impl Iterator<Item = Message> {
        let timeless = self.first_without_time.map(|first| {
            let rows = counted(self.rows_without_time, "row");
            format!("the file's spelling of times does not fit {rows}, which answers by time leave out; the first is {first}")
        });
        timeless.map(Message::from).into_iter().chain(self.year_too_early).chain(self.misread_fill)
    }
}
