//! The table that a file holds, free of how its source spelled it.

use std::collections::HashSet;
use std::ops::Range;

use shrink_format::{Batch, Column, DataType, Field, Notes, Part, Schema, Values};

use super::column::{PlainPlan, Plan};
use super::left_out::LeftOut;
use crate::meaning::names::named_fields;
use crate::source::text::axis::TimeAxis;
use crate::source::text::stored::cell::escapes::Escapes;
use crate::source::text::stored::cell::form::{Form, Kind, Reading, Spelling, Value};
use crate::source::text::stored::cell::frame::Frame;
use crate::source::text::stored::cell::number::{NumberStyle, PYTHON};
use crate::source::text::stored::cell::time::{DAY_FIRST, NO_DATE, TimeStyle};
use crate::source::text::stored::description::Description;
use crate::source::text::stored::encoding::Encoding;
use crate::source::text::stored::notes::{Cursor, Kept, Note};
use crate::source::text::{Syntax, unstructured};
use crate::support::calendar::digits_of;
use crate::support::error::counted;
use crate::{DateOrder, Message, Result};

/// Turns the parts of some columns, from any source, into their values alone.
pub(crate) struct Plain {
    fields: Vec<Field>,
    /// For each column, the axis if its stored dates have day and month swapped.
    swapped: Vec<Option<TimeAxis>>,
    /// `None` if the source was not text.
    description: Option<Description>,
    columns: Vec<usize>,
    remarks: Vec<Message>,
    strays: u64,
    rounded: u64,
    left_out: LeftOut,
}

impl Plain {
    /// An error if the dates of one of `columns` may be day-first or month-first, and `dates` does not say.
    pub(crate) fn new(schema: &Schema, columns: &[usize], dates: Option<DateOrder>) -> Result<Self> {
        let description = Description::load(schema)?;
        if description.as_ref().is_some_and(|description| description.syntax == Syntax::Unstructured) {
            return Err(unstructured::refusal());
        }
        let axis = |&column: &usize| {
            let form = description.as_ref().map(|description| &description.forms[column]);
            Ok(TimeAxis::of(schema, column, form, dates)?.filter(TimeAxis::swaps))
        };
        let swapped = columns.iter().map(axis).collect::<Result<_>>()?;
        let fields = named_fields(schema, columns);
        let chosen: HashSet<_> = columns.iter().collect();
        let remarks = description
            .iter()
            .flat_map(|text| text.remarks(&schema.fields, |column| chosen.contains(&column)))
            .collect();
        Ok(Self {
            fields,
            swapped,
            description,
            columns: columns.to_vec(),
            remarks,
            strays: 0,
            rounded: 0,
            left_out: LeftOut::default(),
        })
    }

    pub(crate) fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The wanted rows, without notes.
    pub(crate) fn batch(&mut self, mut part: Part) -> Result<Batch> {
        self.correct(&mut part)?;
        let columns = part.batch.columns.iter().zip(&self.columns).filter(|(column, _)| !column.notes.is_empty());
        for (column, &number) in columns {
            let Some(description) = &self.description else { break };
            self.strays += count(&column.notes, &part.wanted, |kept, _| kept == Kept::Stray)?;
            self.rounded += count(&column.notes, &part.wanted, |kept, cell| {
                kept == Kept::Exact
                    && !description.forms[number].is_clock()
                    && exact_value(description, number, cell).is_none()
            })?;
        }
        Ok(part.into_wanted())
    }

    /// The guesses that the values rest on, and what the batches so far have lost.
    pub(crate) fn notices(&self) -> Vec<Message> {
        let losses =
            [(self.strays, "stray cell", "became missing"), (self.rounded, "number", "had more digits than f64 holds")];
        let losses = losses
            .into_iter()
            .filter(|loss| loss.0 > 0)
            .map(|(count, noun, fate)| format!("{} {fate}", counted(count, noun)).into());
        self.remarks.iter().cloned().chain(losses).chain(self.left_out.notices()).collect()
    }

    /// Puts day and month right, gives the cells in doubt their exact values, and drops notes that are not about text.
    pub(super) fn correct(&mut self, part: &mut Part) -> Result<()> {
        if let Some(description) = &self.description {
            self.left_out.add(description, part)?;
            for (column, &number) in part.batch.columns.iter_mut().zip(&self.columns) {
                restore_exact_values(column, description, number)?;
            }
        }
        for (column, axis) in part.batch.columns.iter_mut().zip(&self.swapped) {
            if let (Some(axis), Values::I64(values)) = (axis, &mut column.values) {
                values.iter_mut().for_each(|value| *value = axis.instant(*value));
            }
            if self.description.is_none() {
                column.notes = Default::default();
            }
        }
        part.batch.notes = Default::default();
        Ok(())
    }

    /// How each column is written as plain text.
    pub(super) fn plans(&self, escapes_formulas: bool) -> Vec<Plan> {
        let plan = |(field, &column): (&Field, &usize)| {
            let source = self.description.as_ref().map(|description| &description.forms[column]);
            let (kind, style) = match &field.data_type {
                DataType::Text => (Kind::Text, 0),
                DataType::F64 | DataType::F32 => {
                    (Kind::Decimal, NumberStyle { notation: PYTHON, ..Default::default() }.pack())
                }
                DataType::Timestamp { unit, zone } => {
                    let iso = TimeStyle::iso(zone.is_some());
                    let style =
                        if source.is_some_and(Form::is_clock) { TimeStyle { order: NO_DATE, ..iso } } else { iso };
                    (Kind::Time { digits: digits_of(*unit), order: DAY_FIRST, is_undecided: false }, style.pack())
                }
                _ if let Some(form @ Form { kind: Kind::Hex, .. }) = source => (Kind::Hex, form.style & !Frame::MASK),
                _ => (Kind::Integer, 0),
            };
            let plain = PlainPlan {
                encoding: self.description.as_ref().map_or(Encoding::UTF_8, |description| description.encoding),
                comma: source.is_some_and(|form| form.comma),
                unit: source.map(|form| form.unit.clone()).unwrap_or_default(),
                escapes: source.map_or(Escapes::Quotes, |form| form.escapes),
                escapes_formulas,
                is_bool: field.data_type == DataType::Bool,
            };
            Plan { form: Form { style, ..Form::new(kind) }, plain: Some(plain) }
        };
        self.fields.iter().zip(&self.columns).map(plan).collect()
    }
}

/// How many of the `wanted` rows have bytes in their note that pass `test`.
fn count(notes: &Notes, wanted: &[Range<usize>], test: impl Fn(Kept, &[u8]) -> bool) -> Result<u64> {
    let (mut cursor, mut next, mut count) = (Cursor::new(notes)?, 0, 0);
    for row in wanted.iter().flat_map(Range::clone) {
        cursor.skip(row - std::mem::replace(&mut next, row + 1))?;
        count += u64::from(matches!(cursor.next()?, Note::Bytes(kept, bytes) if test(kept, bytes)));
    }
    Ok(count)
}

/// The value of a cell that a note keeps exact, if its column can hold it.
fn exact_value<'a>(description: &Description, column: usize, cell: &'a [u8]) -> Option<Value<'a>> {
    match description.forms[column].read(cell, description.encoding) {
        Reading::Value(Value::Decimal(_), Spelling::Number(numeral)) if numeral.is_beyond_f64() => None,
        Reading::Value(value, _) => Some(value),
        _ => None,
    }
}

fn restore_exact_values(column: &mut Column, description: &Description, number: usize) -> Result<()> {
    let mut cursor = Cursor::new(&column.notes)?;
    let rows = if column.notes.bytes.is_empty() { 0 } else { column.values.len() };
    for row in 0..rows {
        let Note::Bytes(Kept::Exact, cell) = cursor.next()? else { continue };
        match (exact_value(description, number, cell), &mut column.values) {
            (Some(value), Values::F64(values)) => values[row] = value.to_f64(),
            (Some(value), Values::I64(values)) => values[row] = value.to_whole() as i64,
            (Some(value), Values::U64(values)) => values[row] = value.to_whole() as u64,
            _ => {}
        }
    }
    Ok(())
}
