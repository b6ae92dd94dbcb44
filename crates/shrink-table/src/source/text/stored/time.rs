//! A time that neither the columns' types nor a description of text can tell, as it is kept in [`Schema::time`].

use serde::{Deserialize, Serialize};
use shrink_format::{DataType, Schema};

use super::cell::form::{Form, Kind};
use crate::meaning::time::parts::TimePart;
use crate::{Error, Result};

const MAX_PARTS: usize = 8;
const MAX_BYTES: usize = 1 << 10;

/// How the values of a column say their part of the time. The order of the variants is part of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum TimeSpelling {
    /// As its type says: timestamps, or the numbers of a part.
    Typed,
    /// Numbers that count so many places of a second from midnight UTC on 1 January 1970.
    Count { digits: u8 },
    /// Integers that count so many places of a second from midnight.
    TimeOfDay { digits: u8 },
    /// Text, or the digits of a number, as a column of text of this kind and usual style has them.
    Written { kind: Kind, style: u64 },
}

/// The columns that tell the time, in order. There are none if the rows have no time.
pub(crate) type StoredTime = Vec<(usize, TimePart, TimeSpelling)>;

impl TimeSpelling {
    pub(crate) fn form(self) -> Option<Form> {
        let Self::Written { kind, style } = self else { return None };
        Some(Form { style, ..Form::new(kind) })
    }

    /// Whether its dates may be day-first or month-first.
    pub(crate) fn is_undecided(self) -> bool {
        matches!(self, Self::Written { kind, .. } if kind.is_undecided())
    }

    /// Whether a column of this type can say `part` in this way.
    pub(crate) fn suits(self, part: TimePart, data_type: &DataType) -> bool {
        let is_unit = |digits: u8| digits <= 9 && digits.is_multiple_of(3);
        let is_stamp = part == TimePart::Stamp;
        match self {
            Self::Typed if is_stamp => matches!(data_type, DataType::Timestamp { .. }),
            Self::Typed => data_type.is_number(),
            Self::Count { digits } | Self::TimeOfDay { digits } => is_stamp && is_unit(digits) && data_type.is_number(),
            Self::Written { kind, .. } => {
                let is_known = matches!(kind, Kind::Time { .. }) && self.form().and_then(|it| it.data_type()).is_some();
                is_stamp && is_known && (data_type.is_number() || *data_type == DataType::Text)
            }
        }
    }
}

pub(crate) fn store(time: &StoredTime) -> Result<Vec<u8>> {
    bincode::serde::encode_to_vec(time, bincode::config::standard()).map_err(Error::input)
}

/// `None` if the file has no such description.
pub(crate) fn load(schema: &Schema) -> Result<Option<StoredTime>> {
    if schema.time.is_empty() {
        return Ok(None);
    }
    let config = bincode::config::standard().with_limit::<MAX_BYTES>();
    let decoded = bincode::serde::decode_from_slice(&schema.time, config).ok();
    let whole = decoded.filter(|&(_, length)| length == schema.time.len());
    let (time, _): (StoredTime, _) = whole.ok_or_else(|| Error::unknown("description of the time"))?;
    let fits = |&(column, part, spelling): &(usize, TimePart, TimeSpelling)| {
        schema.fields.get(column).is_some_and(|field| spelling.suits(part, &field.data_type))
    };
    if time.len() <= MAX_PARTS && time.iter().all(fits) { Ok(Some(time)) } else { Err(Error::inconsistent()) }
}
