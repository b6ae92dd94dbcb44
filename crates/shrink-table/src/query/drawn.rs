//! What a picture of a file draws, and along what, where the user does not say.
//!
//! A file does not store the roles of its columns, so they are told again from its names, summaries and first rows.

use shrink_format::{Bound, Clock, DataType, Field, Info, Reader, Selection, Summary};

use crate::Result;
use crate::meaning::head::readings;
use crate::meaning::names::Name;
use crate::meaning::trend::Trend;

/// Places up to this far from 0 are whole numbers to an `f64`, and are as fine as its values.
const FURTHEST_PLACE: f64 = (1_u64 << 52) as f64;

/// How much a column has to show, the most first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Interest {
    Readings,
    Codes,
    PartOfDate,
    Empty,
}

fn interest(field: &Field, summary: &Summary) -> Interest {
    let Some((least, greatest)) = summary.range else { return Interest::Empty };
    let name = Name::new(&field.name);
    let is_whole = [least, greatest].iter().all(|end| end.to_f64().fract() == 0.0);
    if is_whole && least.to_f64() >= 0.0 && name.greatest_date_part().is_some_and(|most| greatest.to_f64() <= most) {
        Interest::PartOfDate
    } else if is_whole && name.tells_code() {
        Interest::Codes
    } else {
        Interest::Readings
    }
}

/// Puts the columns with most to show first, and drops the empty ones unless all are.
pub(super) fn rank(columns: &mut Vec<usize>, info: &Info) {
    let interest_of = |&column: &usize| interest(&info.schema.fields[column], &info.columns[column].summary);
    columns.sort_by_cached_key(interest_of);
    if columns.first().is_some_and(|first| interest_of(first) != Interest::Empty) {
        columns.retain(|column| interest_of(column) != Interest::Empty);
    }
}

/// A column of numbers that counts time from any start.
#[derive(Clone, Copy)]
pub(super) struct Elapsed {
    pub(super) column: usize,
    /// The places of an axis are whole numbers, of which so many make 1 in the column.
    pub(super) places_per_unit: f64,
}

impl Elapsed {
    /// The first column that is named like a time, is stored exactly, and rises.
    pub(super) fn find(reader: &mut Reader<'_>, info: &Info) -> Result<Option<Self>> {
        for (column, (field, stored)) in info.schema.fields.iter().zip(&info.columns).enumerate() {
            let is_exact = field.data_type.is_number() && field.bounds.last() == Some(&Bound::EXACT);
            if let Some((least, greatest)) = stored.summary.range
                && is_exact
                && Name::new(&field.name).tells_time()
                && first_trend(reader, column, field)?.is_rising()
            {
                let furthest = least.to_f64().abs().max(greatest.to_f64().abs());
                let is_float = matches!(field.data_type, DataType::F64 | DataType::F32);
                let places_per_unit =
                    if is_float || furthest > FURTHEST_PLACE { FURTHEST_PLACE / furthest } else { 1.0 };
                return Ok(places_per_unit.is_finite().then_some(Self { column, places_per_unit }));
            }
        }
        Ok(None)
    }

    pub(super) fn clock(self, field: &Field) -> Clock {
        let fills = field.fills.clone();
        Clock::computed(vec![self.column], move |columns| {
            let place = |value: &f64| value.is_finite().then(|| (value * self.places_per_unit).round() as i64);
            readings(columns[0], &fills).iter().map(place).collect()
        })
    }
}

/// That of a column's readings in the first chunk.
fn first_trend(reader: &mut Reader<'_>, column: usize, field: &Field) -> Result<Trend> {
    let first = reader.read(&Selection::default().columns([column]).rows(0..1).notes(false))?.next().transpose()?;
    let mut values = first.map(|part| readings(&part.batch.columns[0], &field.fills).into_owned()).unwrap_or_default();
    values.retain(|value| value.is_finite());
    Ok(Trend::of(&values))
}
