//! The Arrow schema in a file's metadata. Only it names time zones, durations and categoricals.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use polars_arrow_format::ipc::planus::{Builder, ReadAsRoot};
use polars_arrow_format::ipc::{self, Message, MessageHeader, MessageRef, MetadataVersion, Schema};
use shrink_format::{DataType, Field, TimeUnit};

pub(super) const KEY: &str = "ARROW:schema";
/// Stands before the length of a message, except in files from before Arrow 0.15.
const CONTINUATION: [u8; 4] = [0xff; 4];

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

/// The field for a column from another source, to go with [`parquet_type`](super::kind::parquet_type).
pub(super) fn field(Field { name, data_type, .. }: &Field) -> ipc::Field {
    let integer = |bit_width, is_signed| ipc::Type::Int(Box::new(ipc::Int { bit_width, is_signed }));
    let float = |precision| ipc::Type::FloatingPoint(Box::new(ipc::FloatingPoint { precision }));
    let arrow_type = match data_type {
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
            let unit = match unit {
                TimeUnit::Second | TimeUnit::Millisecond => ipc::TimeUnit::Millisecond,
                TimeUnit::Microsecond => ipc::TimeUnit::Microsecond,
                TimeUnit::Nanosecond => ipc::TimeUnit::Nanosecond,
            };
            ipc::Type::Timestamp(Box::new(ipc::Timestamp { unit, timezone: zone.clone() }))
        }
        DataType::Text => ipc::Type::Utf8(Box::default()),
        // `parquet_type` refuses any other.
        _ => ipc::Type::Null(Box::default()),
    };
    let (name, children) = (Some(name.to_owned()), Some(Vec::new()));
    ipc::Field { name, nullable: true, type_: Some(arrow_type), children, ..ipc::Field::default() }
}
