//! The Arrow schema in a file's metadata. Only it names time zones, durations and categoricals.

use std::collections::HashSet;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use polars_arrow_format::ipc::planus::{Builder, ReadAsRoot};
use polars_arrow_format::ipc::{self, Message, MessageHeader, MessageRef, MetadataVersion, Schema};
use shrink_format::{DataType, TimeUnit};

use super::kind::Kind;

pub(super) const KEY: &str = "ARROW:schema";
/// Stands before the length of a message, except in files from before Arrow 0.15.
const CONTINUATION: [u8; 4] = [0xff; 4];
const EXTENSION_NAME: &str = "ARROW:extension:name";
const EXTENSION_METADATA: &str = "ARROW:extension:metadata";
const PANDAS_PERIOD: &str = "pandas.period";
/// Under one of these keys, Polars lists the values of an Enum, each as its length, a semicolon and its bytes.
const POLARS_ENUM_KEYS: [&str; 2] = ["_PL_ENUM_VALUES", "_PL_ENUM_VALUES2"];

const UNITS: [(TimeUnit, ipc::TimeUnit); 4] = [
    (TimeUnit::Second, ipc::TimeUnit::Second),
    (TimeUnit::Millisecond, ipc::TimeUnit::Millisecond),
    (TimeUnit::Microsecond, ipc::TimeUnit::Microsecond),
    (TimeUnit::Nanosecond, ipc::TimeUnit::Nanosecond),
];

pub(super) fn decode(text: &str) -> Option<Schema> {
    let bytes = BASE64_STANDARD.decode(text).ok()?;
    let message = bytes.strip_prefix(&CONTINUATION).unwrap_or(&bytes).get(size_of::<u32>()..)?;
    match Message::try_from(MessageRef::read_as_root(message).ok()?).ok()?.header? {
        MessageHeader::Schema(schema) => Some(*schema),
        _ => None,
    }
}

pub(super) fn encode(schema: Schema) -> String {
    let header = Some(MessageHeader::Schema(Box::new(schema)));
    let message = Message { version: MetadataVersion::V5, header, body_length: 0, custom_metadata: None };
    let mut bytes = Builder::new().finish(&message, None).to_vec();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    BASE64_STANDARD.encode([&CONTINUATION[..], &(bytes.len() as u32).to_le_bytes(), &bytes].concat())
}

/// What a column of 64-bit integers means, where only Arrow's field says so.
pub(super) fn integer_kind(field: &ipc::Field) -> Option<Kind> {
    if let Some(ipc::Type::Duration(duration)) = &field.type_ {
        return UNITS.iter().find(|entry| entry.1 == duration.unit).map(|entry| Kind::Duration(entry.0));
    }
    let value = |key: &str| {
        field.custom_metadata.as_ref()?.iter().find(|entry| entry.key.as_deref() == Some(key))?.value.as_deref()
    };
    value(EXTENSION_NAME).filter(|&name| name == PANDAS_PERIOD)?;
    let period: serde_json::Value = serde_json::from_str(value(EXTENSION_METADATA)?).ok()?;
    Some(Kind::Period(period["freq"].as_str()?.to_owned()))
}

/// Makes room in a categorical's field for all `categories`, which may be more than any part of its source had.
pub(super) fn admit(field: &mut ipc::Field, categories: &[String]) {
    if let Some(index) = field.dictionary.as_mut().and_then(|dictionary| dictionary.index_type.as_mut()) {
        // Readers count the categories in the type of the index, so its greatest value is the most that it takes.
        while (8..32).contains(&index.bit_width)
            && categories.len() >> (index.bit_width - i32::from(index.is_signed)) > 0
        {
            index.bit_width *= 2;
        }
    }
    for entry in field.custom_metadata.iter_mut().flatten() {
        if let (Some(key), Some(values)) = (entry.key.as_deref(), &mut entry.value)
            && POLARS_ENUM_KEYS.contains(&key)
        {
            let listed: HashSet<_> = enum_values(values).collect();
            let added = categories.iter().filter(|category| !listed.contains(category.as_str()));
            let added: Vec<_> = added.map(|category| format!("{};{category}", category.len())).collect();
            values.extend(added);
        }
    }
}

fn enum_values(mut list: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (length, rest) = list.split_once(';')?;
        let (value, rest) = rest.split_at_checked(length.parse().ok()?)?;
        list = rest;
        Some(value)
    })
}

/// The field for a column from another source, to go with [`parquet_type`](super::kind::parquet_type).
pub(super) fn field(name: &str, kind: &Kind) -> ipc::Field {
    let integer = |bit_width, is_signed| ipc::Type::Int(Box::new(ipc::Int { bit_width, is_signed }));
    let float = |precision| ipc::Type::FloatingPoint(Box::new(ipc::FloatingPoint { precision }));
    let arrow_unit = |unit| UNITS.iter().find(|entry| entry.0 == unit).map_or(ipc::TimeUnit::Second, |entry| entry.1);
    let arrow_type = match kind.data_type() {
        _ if *kind == Kind::Date => ipc::Type::Date(Box::new(ipc::Date { unit: ipc::DateUnit::Day })),
        _ if let Kind::TimeOfDay(unit) = *kind => {
            ipc::Type::Time(Box::new(ipc::Time { unit: arrow_unit(unit), bit_width: 64 }))
        }
        _ if let Kind::Duration(unit) = *kind => {
            ipc::Type::Duration(Box::new(ipc::Duration { unit: arrow_unit(unit) }))
        }
        DataType::F64 => float(ipc::Precision::Double),
        DataType::F32 => float(ipc::Precision::Single),
        DataType::I8 => integer(8, true),
        DataType::I16 => integer(16, true),
        DataType::I32 => integer(32, true),
        DataType::I64 => integer(64, true),
        DataType::U8 => integer(8, false),
        DataType::U16 => integer(16, false),
        DataType::U32 => integer(32, false),
        DataType::U64 => integer(64, false),
        DataType::Bool => ipc::Type::Bool(Box::default()),
        DataType::Timestamp { unit, zone } => {
            let unit = if unit == TimeUnit::Second { ipc::TimeUnit::Millisecond } else { arrow_unit(unit) };
            ipc::Type::Timestamp(Box::new(ipc::Timestamp { unit, timezone: zone }))
        }
        DataType::Text => ipc::Type::Utf8(Box::default()),
        // `parquet_type` refuses any other.
        _ => ipc::Type::Null(Box::default()),
    };
    let entry = |key: &str, value: String| ipc::KeyValue { key: Some(key.to_owned()), value: Some(value) };
    let custom_metadata = match kind {
        Kind::Period(frequency) => Some(vec![
            entry(EXTENSION_NAME, PANDAS_PERIOD.to_owned()),
            entry(EXTENSION_METADATA, serde_json::json!({ "freq": frequency }).to_string()),
        ]),
        _ => None,
    };
    ipc::Field {
        name: Some(name.to_owned()),
        nullable: true,
        type_: Some(arrow_type),
        children: Some(Vec::new()),
        custom_metadata,
        dictionary: None,
    }
}

/// Whether a field has times in seconds, which Parquet holds in milliseconds.
pub(super) fn counts_seconds(field: &ipc::Field) -> bool {
    match &field.type_ {
        Some(ipc::Type::Timestamp(it)) => it.unit == ipc::TimeUnit::Second,
        Some(ipc::Type::Time(it)) => it.unit == ipc::TimeUnit::Second,
        _ => false,
    }
}
