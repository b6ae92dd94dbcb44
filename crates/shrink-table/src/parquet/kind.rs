//! Which Parquet types are which column types.

use parquet::basic::{self, ConvertedType, LogicalType, Repetition, Type as Physical};
use parquet::schema::types::Type;
use polars_arrow_format::ipc;
use shrink_format::{DataType, Field, TimeUnit};

use super::guard::guarded;
use crate::{Error, Result};

/// An `f64` gives back every decimal of this many digits.
const F64_DIGITS: u32 = 15;
/// And an `i128` holds every decimal of this many.
const MAX_DIGITS: i32 = 38;
/// Writers give such a decimal up to 16 bytes, or twice that if Arrow held it in 256 bits.
const MAX_DECIMAL_BYTES: i32 = 32;

/// What a column's physical values mean.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// The values are those of the type.
    Plain(DataType),
    /// Days, held as a timestamp in seconds.
    Date,
    /// A time of day or a duration, held as the integer that it is.
    Ticks { data_type: DataType, unit: &'static str },
    /// Held as `f64` if that is exact, and as text if not.
    Decimal { digits: u32, places: u32 },
}

impl Kind {
    /// `hint` is the type that Arrow's writer noted for the column.
    pub(super) fn of(column: &Type, hint: Option<&ipc::Type>) -> Result<Self> {
        let (info, name) = (column.get_basic_info(), column.name());
        if !column.is_primitive() || info.repetition() == Repetition::REPEATED {
            return Err(Error::input(format_args!("column {name:?} is a list, map or struct: flatten it or drop it")));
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
        let integer = if physical == Physical::INT32 { DataType::I32 } else { DataType::I64 };
        let ticks = |unit| Self::Ticks { data_type: integer.clone(), unit };
        Ok(match (info.logical_type_ref(), converted, physical) {
            (Some(LogicalType::Timestamp(it)), ..) => match it.unit {
                basic::TimeUnit::MILLIS => time(TimeUnit::Millisecond, it.is_adjusted_to_u_t_c),
                basic::TimeUnit::MICROS => time(TimeUnit::Microsecond, it.is_adjusted_to_u_t_c),
                basic::TimeUnit::NANOS => time(TimeUnit::Nanosecond, it.is_adjusted_to_u_t_c),
            },
            (_, ConvertedType::TIMESTAMP_MILLIS, _) => time(TimeUnit::Millisecond, true),
            (_, ConvertedType::TIMESTAMP_MICROS, _) => time(TimeUnit::Microsecond, true),
            (_, _, Physical::INT96) => time(TimeUnit::Nanosecond, zone.is_some()),
            (_, ConvertedType::DATE, _) => Self::Date,
            (Some(LogicalType::Time(it)), ..) if it.unit == basic::TimeUnit::NANOS => ticks("nanoseconds"),
            (Some(LogicalType::Time(_)), _, Physical::INT32) | (_, ConvertedType::TIME_MILLIS, _) => {
                ticks("milliseconds")
            }
            (Some(LogicalType::Time(_)), ..) | (_, ConvertedType::TIME_MICROS, _) => ticks("microseconds"),
            (_, ConvertedType::DECIMAL, _) if column.get_precision() <= MAX_DIGITS && !is_overlong => {
                Self::Decimal { digits: column.get_precision() as u32, places: column.get_scale() as u32 }
            }
            (_, ConvertedType::INT_8, _) => Self::Plain(DataType::I8),
            (_, ConvertedType::INT_16, _) => Self::Plain(DataType::I16),
            (_, ConvertedType::UINT_8, _) => Self::Plain(DataType::U8),
            (_, ConvertedType::UINT_16, _) => Self::Plain(DataType::U16),
            (_, ConvertedType::UINT_32, _) => Self::Plain(DataType::U32),
            (_, ConvertedType::UINT_64, _) => Self::Plain(DataType::U64),
            (_, _, Physical::INT32 | Physical::INT64) => match hint {
                Some(ipc::Type::Duration(duration)) => ticks(match duration.unit {
                    ipc::TimeUnit::Second => "seconds",
                    ipc::TimeUnit::Millisecond => "milliseconds",
                    ipc::TimeUnit::Microsecond => "microseconds",
                    ipc::TimeUnit::Nanosecond => "nanoseconds",
                }),
                _ => Self::Plain(integer),
            },
            (_, _, Physical::BOOLEAN) => Self::Plain(DataType::Bool),
            (_, _, Physical::FLOAT) => Self::Plain(DataType::F32),
            (_, _, Physical::DOUBLE) => Self::Plain(DataType::F64),
            (_, _, Physical::BYTE_ARRAY) if converted != ConvertedType::DECIMAL => Self::Plain(DataType::Text),
            (logical, ..) => {
                let kind = logical.map_or("fixed-length binary".to_owned(), |logical| format!("{logical:?}"));
                return Err(Error::input(format_args!("column {name:?} is of type {kind}: cast it or drop it")));
            }
        })
    }

    pub(super) fn data_type(&self) -> DataType {
        match self {
            Self::Plain(data_type) | Self::Ticks { data_type, .. } => data_type.clone(),
            Self::Date => DataType::Timestamp { unit: TimeUnit::Second, zone: None },
            Self::Decimal { digits: ..=F64_DIGITS, .. } => DataType::F64,
            Self::Decimal { .. } => DataType::Text,
        }
    }

    pub(super) fn is_decimal(&self) -> bool {
        matches!(self, Self::Decimal { .. })
    }
}

/// The Parquet type for a column from another source. Parquet has no seconds, so those become milliseconds.
pub(super) fn parquet_type(Field { name, data_type, .. }: &Field) -> Result<Type> {
    let integer = |bits, is_signed| {
        (if bits == 64 { Physical::INT64 } else { Physical::INT32 }, Some(LogicalType::integer(bits, is_signed)))
    };
    let (physical, logical) = match data_type {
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
            let unit = match unit {
                TimeUnit::Second | TimeUnit::Millisecond => basic::TimeUnit::MILLIS,
                TimeUnit::Microsecond => basic::TimeUnit::MICROS,
                TimeUnit::Nanosecond => basic::TimeUnit::NANOS,
            };
            (Physical::INT64, Some(LogicalType::timestamp(zone.is_some(), unit)))
        }
        DataType::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        other => return Err(Error::input(format_args!("column {name:?}: Parquet has no type for {other:?}"))),
    };
    guarded(|| Type::primitive_type_builder(name, physical).with_logical_type(logical).build())
}
