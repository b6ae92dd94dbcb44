//! Which columns hold the values that a bound is meant for, and what those without a header are called.

use shrink_format::{DataType, Field};

use super::kind::Evidence;
use super::remarks::is_code;
use crate::source::text::Syntax;
use crate::source::text::stored::cell::form::{Form, Kind, Reading};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::hex::HexStyle;
use crate::source::text::stored::cell::numeral::Numeral;
use crate::source::text::stored::description::Description;
use crate::{Error, Result};

/// Fewer rows do not show that a column stands still, or keeps rising.
const CONSTANT_ROWS: usize = 16;
/// Settings beside the rows take no more than so many of the first.
const SETTING_ROWS: usize = 48;

/// Whether a column of numbers says where its row is: a leading one that keeps rising, or elapsed time by its name.
fn is_axis(column: usize, evidence: &Evidence, description: &Description) -> bool {
    let (form, is_named) = (&description.forms[column], evidence.is_time_named());
    let may_be = is_named || evidence.is_leading;
    if !may_be || description.forms.len() == 1 {
        return false;
    }
    let number = |cell: &Vec<u8>| match form.read(cell, description.encoding) {
        Reading::Value(value, _) => Some(value.to_f64()),
        _ => None,
    };
    let numbers: Vec<_> = evidence.cells.iter().filter_map(number).collect();
    let count = |test: fn(f64) -> bool| numbers.windows(2).filter(|pair| test(pair[1] - pair[0])).count();
    let (rises, falls) = (count(|step| step > 0.0), count(|step| step < 0.0));
    let is_counter = 20 * (rises + 1) >= 19 * numbers.len();
    if is_named {
        20 * falls <= rises && rises > 0
    } else if form.kind == Kind::Integer {
        20 * falls <= rises && is_counter
    } else {
        // Seconds or a depth. A few rising readings are neither.
        falls == 0 && rises >= CONSTANT_ROWS && (is_counter || description.syntax == Syntax::Labelled)
    }
}

/// Whether a column has cells in the first rows only, as where an oscilloscope puts its settings beside the samples.
fn holds_settings(evidence: &Evidence) -> bool {
    let last = evidence.cells.iter().rposition(|cell| !content(cell).is_empty());
    last.is_some_and(|last| last < SETTING_ROWS && 2 * (last + 1) < evidence.cells.len())
}

pub(crate) fn fields(columns: &[Evidence], description: &Description) -> Result<Vec<Field>> {
    let kind = |column: usize| description.forms[column].kind;
    let is_number = |column: usize| kind(column) != Kind::Text && !kind(column).is_time();
    let holds_values = |(at, evidence): (usize, &Evidence)| {
        let is_label = kind(at) == Kind::Hex || columns.len() > 1 && is_code(evidence, description, at);
        let is_time = description.time.iter().any(|part| part.0 == at) || is_axis(at, evidence, description);
        let is_setting = !description.syntax.has_templates() && holds_settings(evidence);
        is_number(at) && !is_label && !is_time && !is_setting
    };
    let holds_values: Vec<_> = columns.iter().enumerate().map(holds_values).collect();
    let value_columns = (0..columns.len()).filter(|&at| holds_values[at] && kind(at) != Kind::Blank).count();
    let field = |(at, evidence): (usize, &Evidence)| {
        let name = evidence.name.clone().unwrap_or_else(|| match (columns.len(), at) {
            (1 | 2, 0) if kind(0).is_time() => "time".to_owned(),
            (2, 0) if is_number(0) && !holds_values[0] => "index".to_owned(),
            (1, _) => "value".to_owned(),
            (2, 1) if kind(0) != Kind::Text && !holds_values[0] => "value".to_owned(),
            _ => at.to_string(),
        });
        let data_type = description.forms[at].data_type().ok_or_else(Error::inconsistent)?;
        let is_bounded = holds_values[at] && (matches!(kind(at), Kind::Decimal | Kind::Blank) || value_columns == 1);
        Ok(if is_bounded { Field::bounded(name, data_type, []) } else { Field::exact(name, data_type) })
    };
    columns.iter().enumerate().map(field).collect()
}

/// Where decimals are written without a needless `.0`, an integer that never changes in a short file is as likely a
/// rain gauge on a dry day. Storing it as a decimal, still exact, lets the next day's rows be appended.
pub(crate) fn widen_constants(columns: &[Evidence], description: &mut Description, fields: &mut [Field]) {
    let contents: Vec<_> = columns.iter().map(|column| column.contents(description)).collect();
    let drops_marks = description.forms.iter().zip(&contents).find(|(form, texts)| {
        let is_bare = |text: &Vec<u8>| Numeral::read(text, form.comma).is_some_and(|numeral| numeral.is_integer());
        form.kind == Kind::Decimal && texts.iter().any(is_bare)
    });
    let Some(comma) = drops_marks.map(|(form, _)| form.comma) else { return };
    for (at, texts) in contents.iter().enumerate() {
        let is_free = columns[at].forced.is_none() && description.time.iter().all(|part| part.0 != at);
        let form = &mut description.forms[at];
        let is_constant =
            texts.len() >= CONSTANT_ROWS && texts[0].len() <= 4 && texts.iter().all(|text| *text == texts[0]);
        if form.kind == Kind::Integer && form.comma == comma && is_free && is_constant {
            (form.kind, fields[at].data_type) = (Kind::Decimal, DataType::F64);
        }
    }
}

/// A byte that happens to have no letter is hexadecimal too, if it stands beside one that is and has as many digits.
pub(crate) fn spread_hex(columns: &[Evidence], description: &mut Description) {
    let pairs = || (1..columns.len()).map(|at| (at - 1, at));
    for (known, other) in pairs().chain(pairs().rev().map(|(left, right)| (right, left))) {
        let Form { kind: Kind::Hex, style, .. } = description.forms[known] else { continue };
        let digits = HexStyle::unpack(style).filter(|style| style.prefix == 0).map(|style| usize::from(style.digits));
        let texts = columns[other].contents(description);
        let is_alike = texts.iter().all(|text| Some(text.len()) == digits && text.iter().all(u8::is_ascii_digit));
        // A column before the bytes, such as their count, must also have their leading zeros.
        let is_placed = known < other || texts.iter().any(|text| text.starts_with(b"0"));
        let form = &mut description.forms[other];
        if form.kind == Kind::Integer && columns[other].forced.is_none() && is_alike && is_placed {
            *form = Form { kind: Kind::Hex, style, ..form.clone() };
        }
    }
}
