//! The values of one column in another type.

use shrink_format::{Column, DataType, Element, Scalar, Text, TimeUnit, Values};

use super::decimal::Decimal;
use super::room::{Room, Unfit};
use crate::source::kind::{Kind, Limit};
use crate::support::calendar::digits_of;
use crate::support::wording;

/// Values can be converted between the kinds that have one meaning.
#[derive(PartialEq)]
enum Meaning<'a> {
    Number,
    Decimal,
    Instant,
    WallTime,
    TimeOfDay,
    Duration,
    /// No other kind has it.
    Own(&'a Kind),
}

fn meaning(kind: &Kind) -> Meaning<'_> {
    match kind {
        Kind::Plain(DataType::Timestamp { zone: Some(_), .. }) => Meaning::Instant,
        Kind::Plain(DataType::Timestamp { zone: None, .. }) => Meaning::WallTime,
        Kind::Plain(data_type) if data_type.is_number() => Meaning::Number,
        Kind::TimeOfDay(_) => Meaning::TimeOfDay,
        Kind::Duration(_) => Meaning::Duration,
        Kind::Decimal { .. } | Kind::SpelledDecimal { .. } => Meaning::Decimal,
        other => Meaning::Own(other),
    }
}

/// 1 for what counts no time.
fn ticks_per_second(kind: &Kind) -> i128 {
    let unit = match kind {
        Kind::Plain(DataType::Timestamp { unit, .. }) | Kind::TimeOfDay(unit) | Kind::Duration(unit) => *unit,
        _ => TimeUnit::Second,
    };
    10_i128.pow(digits_of(unit).into())
}

pub(super) fn convert(mut column: Column, kind: &Kind, room: &Room) -> Result<Column, Unfit> {
    let data_type = room.kind.data_type();
    if !matches!(room.kind, Kind::Plain(DataType::F64 | DataType::F32)) {
        mark_nan_as_missing(&mut column);
    }
    let rows = column.values.len();
    if *kind != room.kind {
        column.values = if present_rows(&column).next().is_none() {
            let mut blank = Values::empty(&data_type);
            blank.resize(rows);
            blank
        } else if meaning(kind) != meaning(&room.kind) {
            return Err(Unfit::Kind(kind.clone()));
        } else if meaning(kind) == Meaning::Decimal {
            decimals(&column, kind, &room.kind)?
        } else {
            numbers(&column, kind, &room.kind)?
        };
    }
    room.limits.iter().try_for_each(|limit| check(&column, &room.kind, limit))?;
    Ok(column)
}

/// NumPy and pandas turn a column of integers into floats to mark its missing values.
fn mark_nan_as_missing(column: &mut Column) {
    if !matches!(column.values, Values::F64(_) | Values::F32(_)) {
        return;
    }
    let floats = column.values.to_f64();
    if floats.iter().any(|float| float.is_nan()) {
        column.missing = Some((0..floats.len()).map(|row| floats[row].is_nan() || column.is_missing(row)).collect());
    }
}

fn present_rows(column: &Column) -> impl Iterator<Item = usize> {
    (0..column.values.len()).filter(|&row| !column.is_missing(row))
}

fn number_at(values: &Values, row: usize) -> Option<Scalar> {
    Some(match values {
        Values::F64(numbers) => numbers[row].to_scalar(),
        Values::F32(numbers) => numbers[row].to_scalar(),
        Values::I8(numbers) => numbers[row].to_scalar(),
        Values::I16(numbers) => numbers[row].to_scalar(),
        Values::I32(numbers) => numbers[row].to_scalar(),
        Values::I64(numbers) => numbers[row].to_scalar(),
        Values::U8(numbers) => numbers[row].to_scalar(),
        Values::U16(numbers) => numbers[row].to_scalar(),
        Values::U32(numbers) => numbers[row].to_scalar(),
        Values::U64(numbers) => numbers[row].to_scalar(),
        _ => return None,
    })
}

fn text_at(values: &Values, row: usize) -> Option<&str> {
    if let Values::Text(text) = values { text.get(row) } else { None }
}

fn unfit_value(column: &Column, row: usize) -> Unfit {
    let shown = match number_at(&column.values, row) {
        Some(number) => wording::values(&[number], &DataType::F64),
        None => format!("{:?}", text_at(&column.values, row).unwrap_or_default()),
    };
    Unfit::Value { row, shown }
}

/// Numbers, or counts of time in another unit.
fn numbers(column: &Column, from: &Kind, to: &Kind) -> Result<Values, Unfit> {
    let (own_ticks, wanted_ticks) = (ticks_per_second(from), ticks_per_second(to));
    let rescaled = |row: usize| match number_at(&column.values, row)? {
        Scalar::Integer(count) if count * wanted_ticks % own_ticks != 0 => None,
        Scalar::Integer(count) => Some(Scalar::Integer(count * wanted_ticks / own_ticks)),
        float => Some(float),
    };
    match Values::empty(&to.data_type()) {
        Values::F64(_) => exactly::<f64>(column, rescaled),
        Values::F32(_) => exactly::<f32>(column, rescaled),
        Values::I8(_) => exactly::<i8>(column, rescaled),
        Values::I16(_) => exactly::<i16>(column, rescaled),
        Values::I32(_) => exactly::<i32>(column, rescaled),
        Values::I64(_) => exactly::<i64>(column, rescaled),
        Values::U8(_) => exactly::<u8>(column, rescaled),
        Values::U16(_) => exactly::<u16>(column, rescaled),
        Values::U32(_) => exactly::<u32>(column, rescaled),
        Values::U64(_) => exactly::<u64>(column, rescaled),
        _ => Err(Unfit::Kind(from.clone())),
    }
}

fn exactly<T: Element>(column: &Column, number_of: impl Fn(usize) -> Option<Scalar>) -> Result<Values, Unfit>
where
    Values: From<Vec<T>>,
{
    let mut converted = vec![T::default(); column.values.len()];
    for row in present_rows(column) {
        let same =
            number_of(row).and_then(|number| T::from_scalar(number).filter(|it| is_same(it.to_scalar(), number)));
        converted[row] = same.ok_or_else(|| unfit_value(column, row))?;
    }
    Ok(converted.into())
}

fn is_same(a: Scalar, b: Scalar) -> bool {
    match (a, b) {
        (Scalar::Integer(a), Scalar::Integer(b)) => a == b,
        (Scalar::Float(a), Scalar::Float(b)) => a == b || (a.is_nan() && b.is_nan()),
        (Scalar::Integer(whole), Scalar::Float(float)) | (Scalar::Float(float), Scalar::Integer(whole)) => {
            float.fract() == 0.0 && float as i128 == whole
        }
    }
}

fn decimals(column: &Column, from: &Kind, to: &Kind) -> Result<Values, Unfit> {
    let mut spellings = vec![String::new(); column.values.len()];
    for row in present_rows(column) {
        let own = match (number_at(&column.values, row), from) {
            (Some(number), Kind::Decimal { places, .. }) => format!("{:.*}", *places as usize, number.to_f64()),
            _ => text_at(&column.values, row).unwrap_or_default().to_owned(),
        };
        spellings[row] = respelled(own, to).ok_or_else(|| unfit_value(column, row))?;
    }
    Ok(match to.data_type() {
        DataType::F64 => spellings.iter().map(|text| text.parse().unwrap_or(0.0)).collect::<Vec<f64>>().into(),
        _ => spellings.iter().map(String::as_str).collect::<Text>().into(),
    })
}

fn respelled(text: String, to: &Kind) -> Option<String> {
    let decimal = Decimal::parse(&text);
    match *to {
        Kind::Decimal { digits, places } => decimal?.spelled(digits, places),
        // Python's decimals may also be infinite.
        Kind::SpelledDecimal { whole_digits, places } => {
            decimal.is_none_or(|decimal| decimal.is_within(whole_digits, places)).then_some(text)
        }
        _ => None,
    }
}

fn check(column: &Column, kind: &Kind, limit: &Limit) -> Result<(), Unfit> {
    let text = |row: usize| text_at(&column.values, row).unwrap_or_default();
    let second = ticks_per_second(kind);
    let mut rows = present_rows(column);
    let beyond = match limit {
        Limit::NeverMissing => {
            let first = column.missing.as_ref().and_then(|missing| missing.first_one());
            return first.map_or(Ok(()), |row| Err(Unfit::Missing { row }));
        }
        Limit::AlwaysMissing => rows.next(),
        Limit::WholeSeconds => rows
            .find(|&row| matches!(number_at(&column.values, row), Some(Scalar::Integer(ticks)) if ticks % second != 0)),
        Limit::MostCharacters(count) => rows.find(|&row| text(row).chars().count() > *count),
        Limit::OneOf(known) => rows.find(|&row| !known.contains(text(row))),
    };
    beyond.map_or(Ok(()), |row| Err(unfit_value(column, row)))
}
