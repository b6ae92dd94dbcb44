//! What compressing would decide, for the user to check before anything is written.

use std::io::{Read, Seek};

use serde::Serialize;
use shrink_format::{Batch, Column, DataType, Field, Scalar, Schema, Values, Writer};

use super::compress::InMemory;
use super::contents::{TextContents, serialize_numbers, serialize_type, source_name};
use super::plan::{Pass, with_decisions};
use crate::meaning::head::pick;
use crate::meaning::names::column_names;
use crate::meaning::plan::Decisions;
use crate::meaning::roles::{Reason, Role};
use crate::query::time::Timeline;
use crate::source::audit::Audit;
use crate::source::text::Detected;
use crate::support::input::Input;
use crate::support::message::{Advice, Message, Setting};
use crate::support::{calendar, wording};
use crate::{Options, Result, source};

const FIRST_ROWS: usize = 5;

/// How an input is read, and what would be stored of it.
///
/// Serialised, it lacks the notices and warnings, which each front end words for itself.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// What the input is: `csv`, `npy`, `raw`, `parquet` or `unknown`.
    pub source: &'static str,
    /// How text is read.
    pub text: Option<TextContents>,
    /// How the layers would be coded.
    pub mode: &'static str,
    /// The number of rows.
    pub rows: u64,
    /// The columns that tell a row's time.
    pub time: Vec<String>,
    /// The column that tells which series a row belongs to.
    pub key: Option<String>,
    /// The columns, in order. Text that is no table has none.
    pub columns: Vec<ColumnPlan>,
    /// The cells of the first few rows as they were read, with `None` for a missing one.
    pub first_rows: Vec<Vec<Option<String>>>,
    /// The time of each of those rows, if the table has one that is not in doubt.
    pub first_times: Vec<Option<String>>,
    /// What the user should know about how the input is read.
    #[serde(skip)]
    pub notices: Vec<Message>,
    /// The settings that are probably mistakes.
    #[serde(skip)]
    pub warnings: Vec<Message>,
}

/// One column of a [`Plan`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ColumnPlan {
    /// As [`column_names`] gives it.
    pub name: String,
    /// The type of the values.
    #[serde(rename = "type", serialize_with = "serialize_type")]
    pub data_type: DataType,
    /// What it is taken for.
    pub role: Role,
    /// Why, as a phrase for people.
    pub reason: String,
    /// Whether it is exact at every level.
    pub always_exact: bool,
    /// One for each layer, from coarse to fine. With a key, a share of the range is that of all keys together, and each
    /// key's own is less.
    pub bounds: Vec<f64>,
    /// Whether the bounds are fractions of each value's size.
    pub pointwise: bool,
    /// The values that stand for no reading in any row.
    #[serde(serialize_with = "serialize_numbers")]
    pub fills: Vec<Scalar>,
    /// Those that are readings for some keys.
    #[serde(serialize_with = "serialize_numbers")]
    pub key_fills: Vec<Scalar>,
    /// The settings that would change its role, its fills or its type.
    pub advice: Vec<Advice>,
}

impl ColumnPlan {
    /// The type in one word, such as `f64`, `text` or `timestamp`.
    pub fn type_name(&self) -> String {
        source::kind::type_name(&self.data_type)
    }

    /// The bounds as users give them, such as `0.5,0` or `1%each`.
    pub fn bound_names(&self) -> String {
        self.bounds.iter().map(|&bound| wording::bound(bound, self.pointwise)).collect::<Vec<_>>().join(",")
    }

    /// The fill values as people write them, with commas between them.
    pub fn fill_names(&self) -> String {
        wording::fills(&self.fills, &self.key_fills, &self.data_type)
    }

    fn new(name: String, field: &Field, reason: Reason, is_text: bool) -> Self {
        Self {
            data_type: field.data_type.clone(),
            role: reason.role(),
            reason: reason.to_string(),
            always_exact: field.always_exact,
            bounds: field.bounds.iter().map(|bound| bound.get()).collect(),
            pointwise: field.pointwise,
            fills: field.fills.clone(),
            key_fills: field.key_fills.iter().map(|fill| fill.value).collect(),
            advice: advice(&name, field, reason.role(), is_text),
            name,
        }
    }
}

fn advice(name: &str, field: &Field, role: Role, is_text: bool) -> Vec<Advice> {
    let mut advice = match role {
        Role::Time => vec![Setting::Time.set_to("COLUMNS"), Setting::NoTime.into()],
        Role::Key => vec![Setting::Key.set_to("COLUMN"), Setting::NoKey.into()],
        Role::Reading => vec![Setting::Bounds.set_for(name, 0)],
        _ if field.data_type.is_number() => vec![Setting::Bounds.set_for(name, "BOUND")],
        Role::Clock => vec![Setting::Time.set_to(name)],
        _ if is_text => vec![Setting::Key.set_to(name), Setting::Type.set_for(name, "TYPE")],
        _ => vec![Setting::Key.set_to(name)],
    };
    advice.extend((!field.fills.is_empty() || !field.key_fills.is_empty()).then_some(Setting::NoFills.into()));
    advice
}

/// Reads all of `input` as [`compress`](crate::compress) would, and writes nothing.
///
/// ```
/// use shrink_table::{Options, Role, plan};
///
/// let csv = "time,temp,status\n1717200000,11.8,200\n1717200060,11.7,404\n";
/// let plan = plan(std::io::Cursor::new(csv), &Options::default().bounds("0.1".parse()?))?;
/// let roles: Vec<_> = plan.columns.iter().map(|column| column.role).collect();
/// assert_eq!(roles, [Role::Time, Role::Reading, Role::Code]);
/// # Ok::<(), shrink_table::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Fault`](crate::Error::Fault) if the input cannot be read or the options do not fit it, and
/// [`Error::Io`](crate::Error::Io) if reading fails.
pub fn plan(mut input: impl Read + Seek, options: &Options) -> Result<Plan> {
    let mut input = Input::new(&mut input)?;
    let survey = source::report(&mut input, options)?;
    with_decisions(&mut input, survey, options, Plan::new)
}

/// Like [`plan`], for a table as [`compress_batches`](crate::compress_batches) takes it.
///
/// # Errors
///
/// The first error among the batches, or those of [`plan`].
pub fn plan_batches<I: Iterator<Item = Result<Batch>>>(
    schema: Schema,
    batches: impl FnMut(&Schema) -> I,
    options: &Options,
) -> Result<Plan> {
    with_decisions(&mut InMemory::new(batches), source::report_memory(schema, options)?, options, Plan::new)
}

impl Plan {
    fn new(decisions: Decisions, mut pass: Pass<'_>) -> Result<Self> {
        let Decisions { schema, time, reasons, notices, warnings } = decisions;
        // It refuses what the format cannot hold.
        Writer::new(std::io::sink(), schema.clone())?;
        let mut audit = Audit::new(&schema)?;
        let names = column_names(&schema);
        let text = Detected::of(&schema)?;
        let is_table = source::text::is_table(&schema)?;
        let column = |at: usize| ColumnPlan::new(names[at].clone(), &schema.fields[at], reasons[at], text.is_some());
        let mut plan = Self {
            source: source_name(&schema),
            mode: schema.mode.name(),
            rows: 0,
            time: time.parts.iter().map(|part| names[part.0].clone()).collect(),
            key: schema.key.map(|key| names[key].clone()),
            columns: (0..names.len()).filter(|_| is_table).map(column).collect(),
            text: text.map(|detected| TextContents::of(detected, &names)),
            first_rows: Vec::new(),
            first_times: Vec::new(),
            notices,
            warnings,
        };
        pass.for_each(|batch| {
            if plan.rows == 0 && is_table {
                plan.show_first_rows(&batch, &schema)?;
            }
            audit.add(&batch);
            plan.rows += batch.rows() as u64;
            Ok(Some(batch))
        })?;
        plan.notices.extend(super::compress::notices_of(&pass, audit, &schema)?);
        Ok(plan)
    }

    fn show_first_rows(&mut self, batch: &Batch, schema: &Schema) -> Result<()> {
        let rows = 0..batch.rows().min(FIRST_ROWS);
        let first: Vec<_> = batch.columns.iter().map(|column| pick(column, rows.clone())).collect();
        let cells = |row: usize| first.iter().zip(&schema.fields).map(|(it, field)| cell(it, field, row)).collect();
        self.first_rows = rows.clone().map(cells).collect();
        // Dates whose order is open have a notice of their own.
        let Ok(Some(timeline)) = Timeline::of(schema, None, None) else { return Ok(()) };
        // A row may take its date from a later one.
        let parts: Vec<_> = timeline.axis().columns().into_iter().map(|column| batch.columns[column].clone()).collect();
        let times = timeline.axis().times(&parts);
        let Values::I64(ticks) = &times.values else { return Ok(()) };
        self.first_times = rows.map(|row| (!times.is_missing(row)).then(|| timeline.show(ticks[row].into()))).collect();
        Ok(())
    }
}

fn cell(column: &Column, field: &Field, row: usize) -> Option<String> {
    Some(match (&column.values, &field.data_type) {
        _ if column.is_missing(row) => return None,
        (Values::Text(text), _) => text.get(row)?.to_owned(),
        (Values::I64(ticks), DataType::Timestamp { unit, zone }) => calendar::show(ticks[row], *unit, zone.is_some()),
        (Values::U8(flags), DataType::Bool) => (flags[row] != 0).to_string(),
        (Values::I64(integers), _) => integers[row].to_string(),
        (Values::U64(integers), _) => integers[row].to_string(),
        (numbers, data_type) => wording::values(&[Scalar::Float(numbers.to_f64()[row])], data_type),
    })
}
