//! What a frame's description says of one column.

use serde::{Deserialize, Serialize};
use shrink_format::{DataType, TimeUnit};

use super::Label;
use crate::source::kind::{Kind, Limit, unit_name};

const UNITS: [TimeUnit; 4] = [TimeUnit::Second, TimeUnit::Millisecond, TimeUnit::Microsecond, TimeUnit::Nanosecond];

/// What it takes, beside the stored values, to restore a column of a frame.
// The order of the fields is that of the stored keys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Note {
    /// The name that pandas has for the type of the values or categories, unless the stored type implies it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dtype: Option<String>,
    /// The most digits that decimals have before the point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digits: Option<i32>,
    /// The most that they have after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub places: Option<i32>,
    /// Whether numbers or booleans were Python objects.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub objects: bool,
    /// Set if times, dates, durations or decimals were kept in Arrow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrow: Option<ArrowType>,
    /// The text that is stored for each category, if those are neither strings nor numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spellings: Option<Vec<String>>,
    /// The tuple of the categories, if the column is categorical.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub categories: Option<Label>,
    /// Whether their order counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ordered: Option<bool>,
    /// Unless it is the column's name.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "Label::even_if_null")]
    pub label: Option<Label>,
}

/// The type of a column that pandas kept in Arrow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum ArrowType {
    /// By the name that pandas has for it.
    Named(String),
    /// The rest of the note tells it. The value is always true.
    Implied(bool),
}

impl Note {
    /// For a column of another source: the type that pandas has for integers that count time.
    pub(crate) fn of_kind(kind: &Kind) -> Self {
        let dtype = match kind {
            Kind::TimeOfDay(unit) | Kind::Duration(unit) => Some(format!("timedelta64[{}]", unit_name(*unit))),
            Kind::Period(frequency) => Some(format!("period[{frequency}]")),
            _ => None,
        };
        Self { dtype, ..Self::default() }
    }

    /// What the values of a column of the `stored` type mean.
    pub(crate) fn kind(&self, stored: &DataType) -> Kind {
        self.named_kind().filter(|kind| kind.data_type() == *stored).unwrap_or_else(|| Kind::Plain(stored.clone()))
    }

    /// For a `dtype` such as `date` or `timedelta64[ns]`.
    fn named_kind(&self) -> Option<Kind> {
        let dtype = self.dtype.as_deref()?;
        let (name, parameter) = dtype.strip_suffix(']').and_then(|dtype| dtype.split_once('[')).unwrap_or((dtype, ""));
        let unit = UNITS.into_iter().find(|&unit| unit_name(unit) == parameter);
        let count = |digits: Option<i32>| digits.unwrap_or(0).max(0).unsigned_abs();
        match name {
            "date" => Some(Kind::Date),
            "timedelta64" => unit.map(Kind::Duration),
            "time" => {
                unit.filter(|unit| matches!(unit, TimeUnit::Microsecond | TimeUnit::Nanosecond)).map(Kind::TimeOfDay)
            }
            "period" => Some(Kind::Period(parameter.to_owned())),
            "decimal" => Some(Kind::SpelledDecimal { whole_digits: count(self.digits), places: count(self.places) }),
            _ => None,
        }
    }

    /// Whether a column of the `stored` type is no more than that to pandas.
    pub(crate) fn is_plain(&self, stored: &DataType) -> bool {
        matches!(self.kind(stored), Kind::Plain(_)) && !self.objects && self.categories.is_none()
    }

    pub(super) fn limits(&self, stored: &DataType) -> Vec<Limit> {
        let is_numpys = self.dtype.is_none() && self.categories.is_none();
        // A new category could not be told from its spelling.
        let categories = self.spellings.as_ref().map(|known| Limit::OneOf(known.iter().cloned().collect()));
        Limit::of_numpy(stored).filter(|_| is_numpys).into_iter().chain(categories).collect()
    }
}
