//! Which Parquet types are which column types.

use parquet::basic::{self, ConvertedType, LogicalType, Repetition, Type as Physical};
use parquet::schema::types::Type;
use polars_arrow_format::ipc;
use shrink_format::{DataType, TimeUnit};

use super::arrow;
use super::guard::guarded;
pub(super) use crate::source::kind::Kind;
use crate::{Cause, Error, Result};

/// An `i128` holds every decimal of this many digits.
const MAX_DIGITS: i32 = 38;
/// Writers give such a decimal up to 16 bytes, or twice that if Arrow held it in 256 bits.
const MAX_DECIMAL_BYTES: i32 = 32;

impl Kind {
    pub(super) fn is_decimal(&self) -> bool {
        matches!(self, Self::Decimal { .. })
    }

    /// `noted` is the field that Arrow's writer noted for the column.
    pub(super) fn of(column: &Type, noted: Option<&ipc::Field>) -> Result<Self> {
        let info = column.get_basic_info();
        let name = column.name();
        let hint = noted.and_then(|field| field.type_.as_ref());
        if !column.is_primitive() || info.repetition() == Repetition::REPEATED {
            return Err(unreadable(name, "a list, map or struct: flatten it or drop it"));
        }
        let (physical, converted) = (column.get_physical_type(), info.converted_type());
        let zone = match hint {
            Some(ipc::Type::Timestamp(hint)) => hint.timezone.clone().filter(|zone| !zone.is_empty()),
            _ => None,
        };
        let time = |unit, is_utc: bool| {
            Self::Plain(DataType::Timestamp { unit, zone: is_utc.then(|| zone.clone().unwrap_or("UTC".to_owned())) })
        };
        let is_overlong = physical == Physical::FIXED_LEN_BYTE_ARRAY
            && matches!(column, Type::PrimitiveType { type_length, .. } if *type_length > MAX_DECIMAL_BYTES);
        Ok(match (info.logical_type_ref(), converted, physical) {
            (Some(LogicalType::Timestamp(it)), ..) => time(unit_of(&it.unit), it.is_adjusted_to_u_t_c),
            (_, ConvertedType::TIMESTAMP_MILLIS, _) => time(TimeUnit::Millisecond, true),
            (_, ConvertedType::TIMESTAMP_MICROS, _) => time(TimeUnit::Microsecond, true),
            (_, _, Physical::INT96) => time(TimeUnit::Nanosecond, zone.is_some()),
            (_, ConvertedType::DATE, _) => Self::Date,
            (Some(LogicalType::Time(it)), ..) => Self::TimeOfDay(unit_of(&it.unit)),
            (_, ConvertedType::TIME_MILLIS, _) => Self::TimeOfDay(TimeUnit::Millisecond),
            (_, ConvertedType::TIME_MICROS, _) => Self::TimeOfDay(TimeUnit::Microsecond),
            (_, ConvertedType::DECIMAL, _) if column.get_precision() <= MAX_DIGITS && !is_overlong => {
                Self::Decimal { digits: column.get_precision() as u32, places: column.get_scale() as u32 }
            }
            (_, ConvertedType::INT_8, _) => Self::Plain(DataType::I8),
            (_, ConvertedType::INT_16, _) => Self::Plain(DataType::I16),
            (_, ConvertedType::UINT_8, _) => Self::Plain(DataType::U8),
            (_, ConvertedType::UINT_16, _) => Self::Plain(DataType::U16),
            (_, ConvertedType::UINT_32, _) => Self::Plain(DataType::U32),
            (_, ConvertedType::UINT_64, _) => Self::Plain(DataType::U64),
            (_, _, Physical::INT32) => Self::Plain(DataType::I32),
            (_, _, Physical::INT64) => noted.and_then(arrow::integer_kind).unwrap_or(Self::Plain(DataType::I64)),
            (_, _, Physical::BOOLEAN) => Self::Plain(DataType::Bool),
            (_, _, Physical::FLOAT) => Self::Plain(DataType::F32),
            (_, _, Physical::DOUBLE) => Self::Plain(DataType::F64),
            (_, _, Physical::BYTE_ARRAY) if converted != ConvertedType::DECIMAL => Self::Plain(DataType::Text),
            (logical, ..) => {
                let kind = logical.map_or("fixed-length binary".to_owned(), |logical| format!("{logical:?}"));
                return Err(unreadable(name, &format!("of type {kind}: cast it or drop it")));
            }
        })
    }
}

fn unreadable(name: &str, what_it_is: &str) -> Error {
    Cause::BadInput.with(format!("column {name:?} is {what_it_is}")).in_column(name).into()
}

fn unit_of(unit: &basic::TimeUnit) -> TimeUnit {
    match unit {
        basic::TimeUnit::MILLIS => TimeUnit::Millisecond,
        basic::TimeUnit::MICROS => TimeUnit::Microsecond,
        basic::TimeUnit::NANOS => TimeUnit::Nanosecond,
    }
}

/// The Parquet type for a column from another source. Parquet has no seconds, so those become milliseconds.
pub(super) fn parquet_type(name: &str, kind: &Kind) -> Result<Type> {
    let integer = |bits, is_signed| {
        (if bits == 64 { Physical::INT64 } else { Physical::INT32 }, Some(LogicalType::integer(bits, is_signed)))
    };
    let parquet_unit = |unit| match unit {
        TimeUnit::Second | TimeUnit::Millisecond => basic::TimeUnit::MILLIS,
        TimeUnit::Microsecond => basic::TimeUnit::MICROS,
        TimeUnit::Nanosecond => basic::TimeUnit::NANOS,
    };
    let (physical, logical) = match kind.data_type() {
        _ if *kind == Kind::Date => (Physical::INT32, Some(LogicalType::Date)),
        _ if let Kind::TimeOfDay(unit) = *kind => (Physical::INT64, Some(LogicalType::time(false, parquet_unit(unit)))),
        DataType::F64 => (Physical::DOUBLE, None),
        DataType::F32 => (Physical::FLOAT, None),
        DataType::I8 => integer(8, true),
        DataType::I16 => integer(16, true),
        DataType::I32 => (Physical::INT32, None),
        DataType::I64 => (Physical::INT64, None),
        DataType::U8 => integer(8, false),
        DataType::U16 => integer(16, false),
        DataType::U32 => integer(32, false),
        DataType::U64 => integer(64, false),
        DataType::Bool => (Physical::BOOLEAN, None),
        DataType::Timestamp { unit, zone } => {
            (Physical::INT64, Some(LogicalType::timestamp(zone.is_some(), parquet_unit(unit))))
        }
        DataType::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        other => return Err(Error::input(format_args!("column {name:?}: Parquet has no type for {other:?}"))),
    };
    guarded(|| Type::primitive_type_builder(name, physical).with_logical_type(logical).build())
}

/// The column without a logical type that is newer than the `parquet` crate, which can read but not write those.
/// `None` if it has no such type.
pub(super) fn without_unknown_type(column: &Type) -> Option<Type> {
    let Type::PrimitiveType { basic_info: info, physical_type, type_length, scale, precision } = column else {
        return None;
    };
    let LogicalType::_Unknown { .. } = info.logical_type_ref()? else { return None };
    let plain = Type::primitive_type_builder(info.name(), *physical_type)
        .with_repetition(info.repetition())
        .with_converted_type(info.converted_type())
        .with_length(*type_length)
        .with_scale(*scale)
        .with_precision(*precision)
        .with_id(info.has_id().then(|| info.id()));
    plain.build().ok()
}
