//! What text reports of its columns, and what those without a header are called.

use shrink_format::Field;

use super::kind::Evidence;
use super::remarks::is_code;
use crate::meaning::facts::{Facts, Hint};
use crate::meaning::time::parts::TimePart;
use crate::meaning::trend::Trend;
use crate::source::text::stored::cell::form::{Kind, Reading};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::description::Description;
use crate::source::text::{Syntax, template};
use crate::{Error, Result};

/// Fewer decimals that rise may well be readings.
const LEAST_RISES_OF_DECIMALS: u64 = 16;
/// Settings beside the rows take no more than so many of the first.
const SETTING_ROWS: usize = 48;

pub(super) fn of(columns: &[Evidence], description: &Description, has_mixed_kinds: bool) -> Vec<Facts> {
    let facts = |(column, evidence): (usize, &Evidence)| Facts {
        is_nameless: evidence.name.is_none() || evidence.hint == template::Hint::Unlabelled,
        hint: if has_mixed_kinds { Some(Hint::MixedKinds) } else { hint(column, columns, description) },
        // Only in NMEA do these names say how the digits are to be read. Elsewhere they may be an elapsed time.
        time_part: match evidence.name.as_deref().filter(|_| description.syntax == Syntax::Nmea) {
            Some("time") => Some(TimePart::HourMinuteSecond),
            Some("date") => Some(TimePart::DayMonthYear),
            _ => None,
        },
        stamps: None,
    };
    columns.iter().enumerate().map(facts).collect()
}

fn hint(column: usize, columns: &[Evidence], description: &Description) -> Option<Hint> {
    let Evidence { hint: said, forced, .. } = columns[column];
    if said == template::Hint::String && forced.is_none() {
        Some(Hint::Strings)
    } else if said == template::Hint::Sixtieths {
        Some(Hint::Sixtieths)
    } else if description.forms[column].kind == Kind::Hex {
        Some(Hint::Hexadecimal)
    } else if columns.len() > 1 && is_code(&columns[column], description, column) {
        Some(Hint::LeadingZeros)
    } else {
        (!description.syntax.has_templates() && holds_settings(&columns[column])).then_some(Hint::Settings)
    }
}

/// Whether a column has cells in the first rows only.
fn holds_settings(evidence: &Evidence) -> bool {
    let last = evidence.cells.iter().rposition(|cell| !content(cell).is_empty());
    last.is_some_and(|last| last < SETTING_ROWS && 2 * (last + 1) < evidence.cells.len())
}

/// The columns, all exact so far. Without a header they are numbered, except in the tables `value`, `index,value` and
/// `time,value`.
pub(super) fn fields(columns: &[Evidence], description: &Description) -> Result<Vec<Field>> {
    let usual_names: &[&str] = match columns.len() {
        1 | 2 if description.forms[0].kind.is_time() => &["time", "value"],
        1 => &["value"],
        2 if is_index(columns, description) => &["index", "value"],
        _ => &[],
    };
    let field = |(at, evidence): (usize, &Evidence)| {
        let made_up = || usual_names.get(at).map_or_else(|| at.to_string(), |&name| name.to_owned());
        let data_type = description.forms[at].data_type().ok_or_else(Error::inconsistent)?;
        Ok(Field::exact(evidence.name.clone().unwrap_or_else(made_up), data_type))
    };
    columns.iter().enumerate().map(field).collect()
}

/// Whether the first column holds numbers that say where their row is.
fn is_index(columns: &[Evidence], description: &Description) -> bool {
    let trend = Trend::of(&numbers(&columns[0], description, 0));
    match description.forms[0].kind {
        Kind::Text => false,
        _ if hint(0, columns, description).is_some() => true,
        Kind::Integer => trend.keeps_rising() || trend.steps == 0,
        _ => trend.keeps_rising() && trend.rises >= LEAST_RISES_OF_DECIMALS,
    }
}

fn numbers(evidence: &Evidence, description: &Description, column: usize) -> Vec<f64> {
    let number = |cell: &Vec<u8>| match description.forms[column].read(cell, description.encoding) {
        Reading::Value(value, _) => Some(value.to_f64()),
        _ => None,
    };
    evidence.cells.iter().filter_map(number).collect()
}
