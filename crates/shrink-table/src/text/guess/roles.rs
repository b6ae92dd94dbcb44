//! Which columns hold the values that a bound is meant for, and what those without a header are called.

use shrink_format::{DataType, Field};

use super::kind::Evidence;
use crate::text::cell::form::{Kind, Reading};
use crate::text::cell::numeral::Numeral;
use crate::text::description::Description;
use crate::{Error, Result};

/// Fewer rows do not show that a column stands still.
const CONSTANT_ROWS: usize = 16;

/// Whether a column of numbers says where its row is: a leading counter, or elapsed time by its name.
fn is_axis(column: usize, evidence: &Evidence, description: &Description) -> bool {
    let (form, is_named) = (&description.forms[column], evidence.is_time_named());
    let may_be = is_named || evidence.is_leading && form.kind == Kind::Integer;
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
    20 * falls <= rises && if is_named { rises > 0 } else { 20 * (rises + 1) >= 19 * numbers.len() }
}

pub(crate) fn fields(columns: &[Evidence], description: &Description) -> Result<Vec<Field>> {
    let kind = |column: usize| description.forms[column].kind;
    let is_number = |column: usize| kind(column) != Kind::Text && !kind(column).is_time();
    let holds_values: Vec<_> =
        columns.iter().enumerate().map(|(at, evidence)| is_number(at) && !is_axis(at, evidence, description)).collect();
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
        let form = &mut description.forms[at];
        let is_constant =
            texts.len() >= CONSTANT_ROWS && texts[0].len() <= 4 && texts.iter().all(|text| *text == texts[0]);
        if form.kind == Kind::Integer && form.comma == comma && columns[at].forced.is_none() && is_constant {
            (form.kind, fields[at].data_type) = (Kind::Decimal, DataType::F64);
        }
    }
}
