//! Choosing the array that holds a table without loss.

use shrink_format::{Column, DataType, Field, Reader, Schema, Selection, Values};

use super::Record;
use super::header::item_count;
use super::slot::Slot;
use crate::source::batches::{chosen_columns, for_each_batch};
use crate::source::kind::Limit;
use crate::{Cause, DateOrder, Message, Result};

/// What will be written.
pub(super) struct Plan {
    pub(super) record: Record,
    pub(super) rows: u64,
    pub(super) notices: Vec<Message>,
}

/// What a column's values ask of their type.
#[derive(Clone, Default)]
struct Needs {
    missing: u64,
    chars: usize,
    is_beyond_f64: bool,
    is_beyond_i64: bool,
}

impl Needs {
    fn add(&mut self, column: &Column) {
        let missing = column.missing.as_deref().unwrap_or_default();
        self.missing += missing.count_ones() as u64;
        let is_beyond_f64 = |integer: i128| integer as f64 as i128 != integer;
        match &column.values {
            Values::I64(values) => self.is_beyond_f64 |= values.iter().any(|&value| is_beyond_f64(value.into())),
            Values::U64(values) => {
                self.is_beyond_f64 |= values.iter().any(|&value| is_beyond_f64(value.into()));
                self.is_beyond_i64 |= values.iter().any(|&value| i64::try_from(value).is_err());
            }
            Values::Text(text) => {
                self.chars = text.dictionary.iter().map(|entry| entry.chars().count()).fold(self.chars, usize::max);
            }
            _ => {}
        }
    }

    fn slot(&self, Field { name, data_type, .. }: &Field) -> Result<Slot> {
        if Limit::of_numpy(data_type).is_none() || self.missing == 0 {
            Ok(Slot::new(data_type, self.chars))
        } else if self.is_beyond_f64 {
            let sentence = format!(
                "column {name:?} has both missing values and integers that float64 would round, which no array can \
                 hold: write Parquet or CSV, or leave the column out"
            );
            Err(Cause::CannotHold.with(sentence).in_column(name).into())
        } else {
            Ok(Slot::new(&DataType::F64, 0))
        }
    }

    fn notices(&self, Field { name, data_type, .. }: &Field) -> impl Iterator<Item = String> {
        let stand_in = match data_type {
            DataType::Text => "empty text",
            DataType::Timestamp { .. } => "NaT",
            _ => "NaN",
        };
        let missing =
            (self.missing > 0).then(|| format!("column {name:?}: {} missing, written as {stand_in}", self.missing));
        let has_zone = matches!(data_type, DataType::Timestamp { zone: Some(_), .. });
        missing.into_iter().chain(has_zone.then(|| format!("column {name:?}: written in UTC, without its time zone")))
    }
}

impl Plan {
    /// For a file whose source was an array, or a series that has a type of NumPy's. It decodes no values.
    pub(super) fn of_array(reader: &mut Reader<'_>, selection: &Selection) -> Result<Option<Self>> {
        let schema = reader.schema();
        let stored = match (Record::from_source(schema)?, &schema.fields[..]) {
            (Some(record), _) => record,
            (None, [Field { data_type, .. }]) if schema.source.is_empty() && is_array(schema, data_type) => {
                Record { slots: vec![Slot::new(data_type, 0)], is_structured: false }
            }
            _ => return Ok(None),
        };
        let slots = chosen_columns(schema, selection)?.into_iter().map(|column| stored.slots[column].clone()).collect();
        let rows = match &schema.layout {
            Some(layout) if reader.is_stream() && selection.has_all_rows() => {
                item_count(&layout.shape)? / stored.items()
            }
            _ => reader.count(selection)?,
        };
        Ok(Some(Self { record: Record { slots, ..stored }, rows, notices: Vec::new() }))
    }

    /// Reads the selection once. Numbers make a matrix if one type holds them all; otherwise each column is a field.
    pub(super) fn of_table(reader: &mut Reader<'_>, selection: &Selection, dates: Option<DateOrder>) -> Result<Self> {
        let schema = reader.schema();
        let fields: Vec<_> = chosen_columns(schema, selection)?.iter().map(|&at| schema.fields[at].clone()).collect();
        let (mut needs, mut rows) = (vec![Needs::default(); fields.len()], 0);
        for_each_batch(reader, selection, dates, |batch| {
            needs.iter_mut().zip(&batch.columns).for_each(|(needs, column)| needs.add(column));
            rows += batch.rows() as u64;
            Ok(())
        })?;
        let slots = needs.iter().zip(&fields).map(|(needs, field)| needs.slot(field)).collect::<Result<Vec<_>>>()?;
        let are_numbers = slots.iter().all(|slot| slot.data_type.is_number() || slot.data_type == DataType::Bool);
        let has_floats = slots.iter().any(|slot| matches!(slot.data_type, DataType::F64 | DataType::F32));
        let all = |data_type| Record { slots: vec![Slot::new(&data_type, 0); slots.len()], is_structured: false };
        let record = if slots.iter().all(|slot| *slot == slots[0]) {
            Record { slots, is_structured: false }
        } else if are_numbers && !has_floats && !needs.iter().any(|needs| needs.is_beyond_i64) {
            all(DataType::I64)
        } else if are_numbers && !needs.iter().any(|needs| needs.is_beyond_f64) {
            all(DataType::F64)
        } else {
            Record { slots, is_structured: true }
        };
        let notices =
            needs.iter().zip(&fields).flat_map(|(needs, field)| needs.notices(field)).map(Message::from).collect();
        Ok(Self { record, rows, notices })
    }
}

/// Whether a series from memory can be written as it is: it has no missing rows, or has NaN in them.
fn is_array(schema: &Schema, data_type: &DataType) -> bool {
    matches!(data_type, DataType::F64 | DataType::F32) || (schema.layout.is_some() && *data_type != DataType::Text)
}
