//! Which columns of any source hold times, and storing those that were chosen.
//!
//! Strings and numbers tell a time exactly if they would as cells of text, so every source gets the same one.

use std::collections::BTreeMap;

use shrink_format::{Batch, Column, DataType, Scalar, Schema, TimeUnit, Values};

use super::axis::{TimeAxis, stored_time, timestamps};
use super::sniff::spelled::{self, Place};
use super::stored::cell::form::{Form, Kind};
use super::stored::cell::time::MONTH_FIRST;
use super::stored::description::{Description, Remark};
use super::stored::time::{self, TimeSpelling};
use super::{DateOrder, is_source_of, wording};
use crate::Result;
use crate::meaning::choices::{Choice, Choices};
use crate::meaning::facts::{Hint, Stamps, Survey};
use crate::meaning::head::{Head, readings};
use crate::meaning::names::column_names;
use crate::meaning::roles::Reason;
use crate::meaning::time::Time;
use crate::meaning::time::parts::TimePart;
use crate::support::calendar::digits_of;
use crate::support::message::{Message, message};

/// Later strings may have a finer fraction than the first, and unlike text they are not all looked at beforehand.
const LEAST_WRITTEN_DIGITS: u8 = 6;

const OPEN_ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];

/// For each column, how it says a time, if it holds any.
pub(crate) struct TimeSpellings(Vec<Option<TimeSpelling>>);

/// What is known of a table's times before its rows are looked at.
pub(crate) struct Known<'a> {
    pub(crate) choices: &'a Choices,
    pub(crate) dates: Option<DateOrder>,
    /// The orders of the columns whose first dates leave that open, where later ones show it.
    pub(crate) shown_orders: &'a BTreeMap<usize, DateOrder>,
    /// The file whose decisions are taken over.
    pub(crate) earlier: Option<&'a Schema>,
    /// For each column, or none, the unit of its integers if the source says that they are times of day.
    pub(crate) times_of_day: Vec<Option<TimeUnit>>,
}

impl TimeSpellings {
    /// Looks at the first rows, and adds the columns of times to the `survey`'s facts.
    pub(crate) fn report(survey: &mut Survey, head: &Head<'_>, known: &Known<'_>) -> Result<Self> {
        let forms = Description::load(&survey.schema)?.unwrap_or_default().forms;
        let names = column_names(&survey.schema);
        let earlier = known.earlier.map(earlier_stamps).transpose()?.unwrap_or_default();
        let earlier_order = known.earlier.map(date_order).transpose()?.flatten();
        let mut spellings = Vec::new();
        for (column, name) in names.iter().enumerate() {
            let before = earlier.iter().find(|(earlier, _)| earlier == name).map(|&(_, spelling)| spelling);
            let is_given = matches!(&known.choices.time, Choice::Given(given) if given == std::slice::from_ref(name));
            let dates = known.dates.or(known.shown_orders.get(&column).copied()).or(earlier_order);
            let spelling = spelling_of(column, survey, head, known, Said { is_given, before, dates });
            survey.facts[column].stamps =
                spelling.map(|it| stamps(&survey.schema, column, it, forms.get(column))).transpose()?.flatten();
            spellings.push(spelling);
        }
        Ok(Self(spellings))
    }

    /// Whether the first rows leave the order of some dates open.
    pub(crate) fn has_open_order(&self) -> bool {
        self.0.iter().flatten().any(|spelling| spelling.is_undecided())
    }

    /// Adds the orders that some further rows show, by a date that can be read in one way only.
    pub(crate) fn find_orders(
        &self,
        schema: &Schema,
        batch: &Batch,
        shown: &mut BTreeMap<usize, DateOrder>,
    ) -> Result<()> {
        for (column, spelling) in self.0.iter().enumerate() {
            let open = spelling.filter(|it| it.is_undecided() && !shown.contains_key(&column));
            let Some(TimeSpelling::Written { kind: Kind::Time { digits, .. }, style }) = open else { continue };
            let [day_first, month_first] = OPEN_ORDERS.map(|order| -> Result<_> {
                let kind = Kind::Time { digits, order: order.code(), is_undecided: false };
                let axis = TimeAxis::spelled(schema, column, TimeSpelling::Written { kind, style }, None, None)?;
                Ok(axis.map(|axis| axis.seconds(&batch.columns[column], TimeAxis::instant)).unwrap_or_default())
            });
            let telling =
                day_first?.into_iter().zip(month_first?).find(|(day, month)| day.is_some() != month.is_some());
            shown.extend(telling.map(|(_, month)| (column, OPEN_ORDERS[usize::from(month.is_some())])));
        }
        Ok(())
    }

    /// Puts `time` into the `schema`, in the oldest form that can say it. Returns the notices that had no place there.
    pub(crate) fn store(&self, time: &Time, schema: &mut Schema) -> Result<Vec<Message>> {
        let mut description = Description::load(schema)?;
        let typed = timestamps(schema, description.as_ref().map_or(&[], |description| &description.forms));
        // A reader would pass over first timestamps that never change, unless it is told to take them.
        let is_insisted_on = typed.len() > 1 && matches!(time.reason, Reason::TimeGiven | Reason::TimeAsBefore);
        let usual: Vec<_> = typed.iter().take(1).map(|&column| (column, TimePart::Stamp)).collect();
        let needs_saying = time.parts != usual || is_insisted_on;
        let doubtful = time.parts.first().filter(|_| time.reason == Reason::TimeByValues).map(|part| part.0);
        schema.time.clear();
        if needs_saying && (description.is_none() || time.parts.is_empty()) {
            let spelled = |&(column, part): &(usize, _)| (column, part, self.0[column].unwrap_or(TimeSpelling::Typed));
            schema.time = time::store(&time.parts.iter().map(spelled).collect())?;
        }
        let Some(description) = &mut description else {
            let notice = |at: usize| {
                message![
                    format!("column {:?} ", schema.fields[at].name),
                    Remark::TimeByValues.message(&schema.fields[at].name)
                ]
            };
            let open = time.parts.iter().filter(|part| self.0[part.0].is_some_and(TimeSpelling::is_undecided));
            let open = open.map(|part| wording::open_order(&schema.fields[part.0].name));
            return Ok(doubtful.map(notice).into_iter().chain(open).collect());
        };
        description.time = if needs_saying { time.parts.clone() } else { Vec::new() };
        // The digits of an hour such as 0930 are no code.
        let is_moot = |(column, remark): &(Option<u32>, Remark)| {
            *remark == Remark::LeadingZeros && column.is_some_and(|column| time.has(column as usize))
        };
        description.remarks.retain(|remark| !is_moot(remark));
        description.remarks.splice(..0, doubtful.map(|column| (Some(column as u32), Remark::TimeByValues)));
        schema.source = description.store(&schema.fields)?;
        Ok(Vec::new())
    }
}

/// The names of the columns that are stamps in an earlier file's time, and how they were spelled.
fn earlier_stamps(schema: &Schema) -> Result<Vec<(String, TimeSpelling)>> {
    let names = column_names(schema);
    let time = stored_time(schema, &Description::load(schema)?.unwrap_or_default())?;
    let stamps = time.into_iter().filter(|&(_, part, _)| part == TimePart::Stamp);
    Ok(stamps.map(|(column, _, spelling)| (names[column].clone(), spelling)).collect())
}

/// The order of a file's dates, if they have one that was settled.
pub(super) fn date_order(schema: &Schema) -> Result<Option<DateOrder>> {
    let spelled = earlier_stamps(schema)?.into_iter().filter_map(|(_, spelling)| spelling.form());
    let order_of = |form: Form| {
        let Kind::Time { is_undecided: false, .. } = form.kind else { return None };
        let style = form.time_style().filter(|_| form.pattern.is_none())?;
        OPEN_ORDERS.into_iter().find(|order| order.code() == style.order)
    };
    Ok(Description::load(schema)?.unwrap_or_default().forms.into_iter().chain(spelled).find_map(order_of))
}

/// What is said of one column.
struct Said {
    /// Whether the user names it as the time.
    is_given: bool,
    /// How an earlier file spelled it, if it was the time there.
    before: Option<TimeSpelling>,
    dates: Option<DateOrder>,
}

fn spelling_of(
    column: usize,
    survey: &Survey,
    head: &Head<'_>,
    known: &Known<'_>,
    Said { is_given, before, dates }: Said,
) -> Option<TimeSpelling> {
    let (field, facts) = (&survey.schema.fields[column], &survey.facts[column]);
    if matches!(field.data_type, DataType::Timestamp { .. }) {
        return Some(TimeSpelling::Typed);
    }
    if let Some(unit) = known.times_of_day.get(column).copied().flatten() {
        return Some(TimeSpelling::TimeOfDay { digits: digits_of(unit) });
    }
    // Text has given its columns their types already.
    if is_source_of(&survey.schema) || field.data_type == DataType::Bool {
        return None;
    }
    let is_settled =
        |spelling: &TimeSpelling| spelling.suits(TimePart::Stamp, &field.data_type) && !spelling.is_undecided();
    if let Some(spelling) = before.filter(is_settled).filter(|_| !is_given && known.dates.is_none()) {
        return Some(spelling);
    }
    if facts.hint == Some(Hint::SpecialType) && field.data_type.is_number() {
        return None;
    }
    let place = Place {
        name: (!facts.is_nameless).then_some(&field.name),
        column,
        columns: survey.facts.len(),
        is_time: is_given || before.is_some(),
    };
    let form = spelled::time_form(&place, dates, || cells(&head.examples(column), &known.choices.declared_fills()))?;
    Some(match form.kind {
        Kind::Epoch { digits, places } if field.data_type.is_number() => {
            TimeSpelling::Count { digits: digits - places }
        }
        Kind::Time { digits, order, is_undecided } => {
            let has_fraction = field.data_type == DataType::Text;
            let digits = if has_fraction { digits.max(LEAST_WRITTEN_DIGITS) } else { digits };
            TimeSpelling::Written { kind: Kind::Time { digits, order, is_undecided }, style: form.style }
        }
        _ => return None,
    })
}

/// The values that a column has, as plain text would show them.
fn cells(column: &Column, declared: &[Scalar]) -> Vec<String> {
    match &column.values {
        Values::Text(text) => {
            let present = (0..text.ids.len()).filter(|&row| !column.is_missing(row));
            present.filter_map(|row| text.get(row)).map(str::to_owned).collect()
        }
        _ => readings(column, declared).iter().filter(|number| number.is_finite()).map(f64::to_string).collect(),
    }
}

/// `form` is the column's own, if the source is text.
fn stamps(schema: &Schema, column: usize, spelling: TimeSpelling, form: Option<&Form>) -> Result<Option<Stamps>> {
    let kind = spelling.form().as_ref().or(form).map(|form| form.kind);
    // Dates whose order is open are judged in the order that is assumed for them.
    let assumed = match kind {
        Some(Kind::Time { order: MONTH_FIRST, .. }) => DateOrder::MonthFirst,
        _ => DateOrder::DayFirst,
    };
    Ok(TimeAxis::spelled(schema, column, spelling, form, Some(assumed))?.map(|axis| Stamps {
        is_time_of_day: axis.is_time_of_day(),
        is_zoned: axis.zone.is_some(),
        counted_digits: match (spelling, kind) {
            (TimeSpelling::Count { digits }, _) => Some(digits),
            (_, Some(Kind::Epoch { digits, places })) => Some(digits.saturating_sub(places)),
            _ => None,
        },
        seconds: Box::new(move |column| axis.seconds(column, TimeAxis::instant)),
    }))
}
