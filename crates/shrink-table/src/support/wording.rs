//! Numbers and lists in messages, written so that what they claim stays true.

use shrink_format::{DataType, Loss, Scalar, Schema};

/// A bound of more digits than this was worked out, not typed.
const MOST_TYPED_DIGITS: usize = 6;
const BOUND_DIGITS: usize = 4;
/// The most columns that one sentence names.
const MOST_NAMES: usize = 8;
/// The same where the user has to pick one of them, or check them all.
pub(crate) const MOST_COLUMNS_TO_CHOOSE: usize = 100;

/// The shortest text that reads back as `number`.
pub(crate) fn number(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

pub(crate) fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The least number of so many digits that is no less than `number`, which is not negative.
fn rounded_up(number: f64, digits: usize) -> f64 {
    let nearest = rounded(number, digits);
    let last_place = 10_f64.powf(number.log10().floor() + 1.0 - digits as f64);
    let above = rounded(nearest + last_place, digits);
    [nearest, above].into_iter().find(|&shown| shown >= number && shown.is_finite()).unwrap_or(number)
}

/// A bound as `-e` takes it: as it was typed, or else rounded up. A `pointwise` one is a fraction.
pub(crate) fn bound(bound: f64, pointwise: bool) -> String {
    let shown = if rounded(bound, MOST_TYPED_DIGITS) == bound { bound } else { rounded_up(bound, BOUND_DIGITS) };
    if pointwise && shown > 0.0 {
        format!("{}%each", number(rounded(100.0 * shown, MOST_TYPED_DIGITS)))
    } else {
        number(shown)
    }
}

/// Values of a column of this type, with commas between them.
pub(crate) fn values(values: &[Scalar], data_type: &DataType) -> String {
    let text = |value: &Scalar| match *value {
        Scalar::Integer(value) => value.to_string(),
        Scalar::Float(value) if *data_type == DataType::F32 => {
            format!("{:?}", value as f32).trim_end_matches(".0").to_owned()
        }
        Scalar::Float(value) => number(value),
    };
    values.iter().map(text).collect::<Vec<_>>().join(", ")
}

/// A column's fill values, and then those that hold for only some keys.
pub(crate) fn fills(for_all: &[Scalar], for_some_keys: &[Scalar], data_type: &DataType) -> String {
    let name = |fill: &Scalar| values(&[*fill], data_type);
    let for_some_keys = for_some_keys.iter().map(|fill| name(fill) + " for some keys");
    for_all.iter().map(name).chain(for_some_keys).collect::<Vec<_>>().join(", ")
}

/// The first few items, and how many more there are.
pub(crate) fn list(items: &[String]) -> String {
    list_up_to(items, MOST_NAMES)
}

pub(crate) fn list_up_to(items: &[String], most: usize) -> String {
    match items.split_at_checked(most) {
        Some((shown, rest)) if rest.len() > 1 => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

/// A sentence for one of the [losses](crate::Reader::losses) of a salvaged file with this `schema`.
pub fn describe_loss(loss: &Loss, schema: &Schema) -> String {
    match loss {
        Loss::Header => "the header is damaged, but could be restored".to_owned(),
        Loss::Rows(rows) => format!("rows {rows:?} are lost"),
        Loss::End(row) => format!("the end is missing or damaged: any rows from {row} on are lost"),
        Loss::Accuracy { rows, column, error, .. } => {
            let name = schema.fields.get(*column).map_or("", |field| &field.name);
            format!("rows {rows:?} of column {name:?} are coarser, within {}", number(rounded_up(*error, 2)))
        }
        Loss::Surplus { bytes, .. } => {
            format!("{bytes} bytes after the file's end were not read: they may be another file")
        }
        other => format!("{other:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::bound;

    #[test]
    fn a_bound_is_shown_as_it_was_typed_or_else_rounded_up() {
        let bounds = [0.0, 0.123_45, 0.280_060_000_000_000_03, 0.1 + 0.2, 99.999_999, 5e-324, f64::MAX];
        let shown = ["0", "0.12345", "0.2801", "0.3001", "100", "5e-324", "1.7976931348623157e308"];
        assert_eq!(bounds.map(|number| bound(number, false)), shown);
        assert_eq!([0.007, 0.011, 0.0].map(|number| bound(number, true)), ["0.7%each", "1.1%each", "0"]);
    }
}
