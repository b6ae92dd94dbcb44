//! The table that a file holds, free of how its source spelled it.

use std::collections::HashSet;
use std::ops::Range;

use shrink_format::{Batch, DataType, Field, Notes, Part, Schema, Values};

use super::column::{PlainPlan, Plan};
use crate::meaning::names::named_fields;
use crate::source::text::axis::TimeAxis;
use crate::source::text::stored::cell::escapes::Escapes;
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::cell::frame::Frame;
use crate::source::text::stored::cell::number::{NumberStyle, PYTHON};
use crate::source::text::stored::cell::time::{DAY_FIRST, NO_DATE, TimeStyle};
use crate::source::text::stored::description::{Description, is_line_end};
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
    long_rows: u64,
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
            long_rows: 0,
        })
    }

    pub(crate) fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The wanted rows, without notes.
    pub(crate) fn batch(&mut self, mut part: Part) -> Result<Batch> {
        self.correct(&mut part)?;
        for column in part.batch.columns.iter().filter(|column| !column.notes.is_empty()) {
            self.strays += count(&column.notes, &part.wanted, |kept, _| kept == Kept::Stray)?;
            self.rounded += count(&column.notes, &part.wanted, |kept, _| kept == Kept::Wide)?;
        }
        Ok(part.into_wanted())
    }

    /// The guesses that the values rest on, and what the batches so far have lost.
    pub(crate) fn notices(&self) -> Vec<Message> {
        let losses = [
            (self.strays, "stray cell", "became missing"),
            (self.rounded, "number", "had more digits than f64 holds"),
            (self.long_rows, "long row", "had cells beyond the last column, which are left out"),
        ];
        let losses = losses
            .into_iter()
            .filter(|loss| loss.0 > 0)
            .map(|(count, noun, fate)| format!("{} {fate}", counted(count, noun)).into());
        self.remarks.iter().cloned().chain(losses).collect()
    }

    /// Puts day and month right, and drops notes that are not about text.
    pub(super) fn correct(&mut self, part: &mut Part) -> Result<()> {
        if let Some(Description { separator, syntax: Syntax::Delimited, .. }) = self.description
            && !part.batch.notes.is_empty()
        {
            let is_cell = |byte: &u8| *byte != separator && !b" \t\0\"".contains(byte);
            let has_cells = |_, end: &[u8]| end.iter().take_while(|byte| !is_line_end(byte)).any(is_cell);
            self.long_rows += count(&part.batch.notes, &part.wanted, has_cells)?;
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
    pub(super) fn plans(&self) -> Vec<Plan> {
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
