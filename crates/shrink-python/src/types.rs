//! Types and numbers as Python has them.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use shrink_format::{DataType, Key, Scalar, TimeUnit, Values};

use crate::errors::{Result, invalid};

const TYPES: [(&str, DataType); 16] = [
    ("float64", DataType::F64),
    ("float32", DataType::F32),
    ("int8", DataType::I8),
    ("int16", DataType::I16),
    ("int32", DataType::I32),
    ("int64", DataType::I64),
    ("uint8", DataType::U8),
    ("uint16", DataType::U16),
    ("uint32", DataType::U32),
    ("uint64", DataType::U64),
    ("bool", DataType::Bool),
    ("datetime64[s]", DataType::Timestamp { unit: TimeUnit::Second, zone: None }),
    ("datetime64[ms]", DataType::Timestamp { unit: TimeUnit::Millisecond, zone: None }),
    ("datetime64[us]", DataType::Timestamp { unit: TimeUnit::Microsecond, zone: None }),
    ("datetime64[ns]", DataType::Timestamp { unit: TimeUnit::Nanosecond, zone: None }),
    ("text", DataType::Text),
];

pub(crate) fn data_type(name: &str, zone: Option<String>) -> Result<DataType> {
    match TYPES.into_iter().find(|entry| entry.0 == name) {
        Some((_, DataType::Timestamp { unit, .. })) => Ok(DataType::Timestamp { unit, zone }),
        Some((_, data_type)) => Ok(data_type),
        None => Err(invalid(format_args!("values of type {name} cannot be stored"))),
    }
}

/// The type's name and its time zone.
pub(crate) fn type_name(data_type: &DataType) -> (&'static str, Option<String>) {
    let (bare, zone) = match data_type.clone() {
        DataType::Timestamp { unit, zone } => (DataType::Timestamp { unit, zone: None }, zone),
        other => (other, None),
    };
    (TYPES.iter().find(|entry| entry.1 == bare).map_or("unknown", |entry| entry.0), zone)
}

/// An `int` or a `float`, without loss.
#[derive(Clone, Copy, FromPyObject, IntoPyObject)]
pub(crate) enum Number {
    Integer(i128),
    Float(f64),
}

impl From<Number> for Scalar {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => Self::Integer(integer),
            Number::Float(float) => Self::Float(float),
        }
    }
}

impl From<Scalar> for Number {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Integer(integer) => Self::Integer(integer),
            Scalar::Float(float) => Self::Float(float),
        }
    }
}

/// A value of a column that tells series apart.
#[derive(Clone, IntoPyObject)]
pub(crate) enum KeyValue {
    Bool(bool),
    Integer(i128),
    Text(String),
}

impl KeyValue {
    /// `None` for a missing cell.
    pub(crate) fn of(key: Key, data_type: &DataType) -> Option<Self> {
        match key {
            Key::Integer(integer) if *data_type == DataType::Bool => Some(Self::Bool(integer != 0)),
            Key::Integer(integer) => Some(Self::Integer(integer)),
            Key::Text(text) => Some(Self::Text(text)),
            _ => None,
        }
    }
}

/// Evaluates `$body` with `$numbers` bound to the vector inside `$values`, which for text is the ids.
macro_rules! with_vector {
    ($values:expr, $numbers:ident => $body:expr) => {
        with_vector!($values, $numbers => $body; F64 F32 I8 I16 I32 I64 U8 U16 U32 U64)
    };
    ($values:expr, $numbers:ident => $body:expr; $($variant:ident)*) => {
        match $values {
            $(shrink_format::Values::$variant($numbers) => $body,)*
            shrink_format::Values::Text(shrink_format::Text { ids: $numbers, .. }) => $body,
            _ => unreachable!("this package is built with the shrink-format beside it, and lists all of its types"),
        }
    };
}
pub(crate) use with_vector;

/// An array that owns the same memory.
pub(crate) fn into_array(py: Python<'_>, values: Values) -> Bound<'_, PyAny> {
    with_vector!(values, numbers => numbers.into_pyarray(py).into_any())
}
