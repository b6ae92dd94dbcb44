//! What a file's column can hold, so that its source can still be written back.

use shrink_format::{DataType, Schema};

use crate::source::frame::Frame;
use crate::source::kind::{Kind, Limit, type_name, unit_name};
use crate::source::{array, parquet};
use crate::{Cause, Error, Format, Result};

pub(super) struct Room {
    name: String,
    pub(super) kind: Kind,
    pub(super) limits: Vec<Limit>,
}

/// What a column has no room for. Rows are counted in their batch.
pub(super) enum Unfit {
    Kind(Kind),
    Missing { row: usize },
    Value { row: usize, shown: String },
}

impl Room {
    /// One for each column.
    pub(super) fn all(schema: &Schema) -> Result<Vec<Self>> {
        let limits = match (Frame::of(schema)?, Format::of(schema)?) {
            (Some(frame), _) => frame.limits(schema),
            (None, Format::Parquet) => parquet::limits(schema)?,
            _ if array::is_source_of(schema) => array::limits(schema)?,
            _ => vec![Vec::new(); schema.fields.len()],
        };
        let columns = schema.fields.iter().zip(parquet::kinds(schema)?).zip(limits);
        Ok(columns.map(|((field, kind), limits)| Self { name: field.name.clone(), kind, limits }).collect())
    }

    /// For a batch that lacks a column of its own schema.
    pub(super) fn lacking(&self) -> Error {
        Cause::BadInput.with(format!("a batch has no column {:?}", self.name)).in_column(&self.name).into()
    }

    /// For a batch that starts at `first_row` of the new rows.
    pub(super) fn refusal(&self, unfit: Unfit, first_row: u64) -> Error {
        let (what, row) = match unfit {
            Unfit::Kind(kind) => (describe(&kind), None),
            Unfit::Missing { row } => ("missing values".to_owned(), Some(row)),
            Unfit::Value { row, shown } => (format!("the value {shown}"), Some(row)),
        };
        let limits: String = self.limits.iter().map(describe_limit).collect();
        let sentence =
            format!("column {:?} is {}{limits} in the file, which cannot hold {what}", self.name, describe(&self.kind));
        let fault = Cause::Misfit.with(sentence).in_column(&self.name);
        match row {
            Some(row) => fault.in_row(first_row + row as u64).into(),
            None => fault.into(),
        }
    }
}

fn describe(kind: &Kind) -> String {
    match kind {
        Kind::Plain(DataType::Timestamp { unit, zone }) => {
            format!("timestamp[{}] in {}", unit_name(*unit), zone.as_deref().unwrap_or("no zone"))
        }
        Kind::Plain(data_type) => type_name(data_type),
        Kind::Date => "date".to_owned(),
        Kind::TimeOfDay(unit) => format!("time[{}]", unit_name(*unit)),
        Kind::Duration(unit) => format!("duration[{}]", unit_name(*unit)),
        Kind::Period(frequency) => format!("period[{frequency}]"),
        Kind::Decimal { digits, places } => format!("decimal({digits}, {places})"),
        Kind::SpelledDecimal { whole_digits, places } => format!("decimal({}, {places})", whole_digits + places),
    }
}

fn describe_limit(limit: &Limit) -> String {
    match limit {
        Limit::NeverMissing => String::new(),
        Limit::AlwaysMissing => " without values".to_owned(),
        Limit::WholeSeconds => " of whole seconds".to_owned(),
        Limit::MostCharacters(count) => format!(" of up to {count} characters"),
        Limit::OneOf(_) => " of categories that are no strings".to_owned(),
    }
}
