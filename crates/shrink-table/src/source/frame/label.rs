//! The labels of columns, levels and categories.

use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use crate::{Cause, Error, Result};

/// A Python value that labels something, as the JSON that docs/format/sources.md specifies. It is kept letter for
/// letter, since Python has integers and strings that Rust lacks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Label(Box<RawValue>);

impl Label {
    /// What it parses from.
    pub fn json(&self) -> &str {
        self.0.get()
    }

    /// Whether it is Python's `None`.
    pub(crate) fn is_none(&self) -> bool {
        self.json() == "null"
    }

    /// Whether Python would find the two equal, as it does 1 and 1.0.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        let number = |label: &Self| label.json().parse::<f64>().ok();
        let has_float = [self, other].iter().any(|label| label.json().contains('.'));
        self == other || (has_float && number(self).is_some() && number(self) == number(other))
    }

    /// `None` is a label too, and is not the lack of one.
    pub(super) fn even_if_null<'de, D: Deserializer<'de>>(json: D) -> std::result::Result<Option<Self>, D::Error> {
        Self::deserialize(json).map(Some)
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.json() == other.json()
    }
}

impl FromStr for Label {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self> {
        let label = RawValue::from_string(json.to_owned());
        Ok(Self(label.map_err(|error| Cause::BadInput.with(format!("{json:?} is not a label: {error}")))?))
    }
}
