//! The libraries' settings by the names of Python's arguments.

use shrink_ts::{Advice, Message, Setting};

pub(crate) fn sentences(messages: &[Message]) -> Vec<String> {
    messages.iter().map(|message| message.worded(argument)).collect()
}

/// As a caller would write it, such as `error={"flow": 0.1}`, or just `` `error` `` if no value is advised.
pub(crate) fn argument(advice: &Advice) -> String {
    let name = match advice.setting {
        Setting::NoFills => return "find_fills=False".to_owned(),
        Setting::EscapeFormulas => return "escape_formulas=True".to_owned(),
        Setting::NoKey => return "key=False".to_owned(),
        Setting::NoTime => return "time=False".to_owned(),
        Setting::Bounds => "error".to_owned(),
        Setting::From => "start".to_owned(),
        Setting::To => "end".to_owned(),
        Setting::Type => "types".to_owned(),
        other => other.name().replace('-', "_"),
    };
    let names_column = matches!(advice.setting, Setting::Time | Setting::Key);
    match (&advice.column, &advice.value) {
        (_, None) => format!("`{name}`"),
        (Some(column), Some(value)) => format!("{name}={{{column:?}: {}}}", literal(value)),
        (None, Some(names)) if advice.setting == Setting::Time && names.contains(',') => {
            format!("{name}={:?}", names.split(',').collect::<Vec<_>>())
        }
        (None, Some(column)) if names_column && !column.starts_with("COLUMN") => format!("{name}={column:?}"),
        (None, Some(value)) => format!("{name}={}", literal(value)),
    }
}

/// A word in capitals stands for a value of the user's choice.
fn literal(value: &str) -> String {
    let is_placeholder = !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_uppercase());
    if is_placeholder || value.parse().is_ok_and(f64::is_finite) { value.to_owned() } else { format!("{value:?}") }
}
