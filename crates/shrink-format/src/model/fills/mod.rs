//! Finding fill values: numbers such as -9999 that a logger writes where it has no reading.
//!
//! A fill value lies apart from the readings, so it is among a column's few least or greatest distinct values.
//! `extremes` collects those in constant memory, and `verdict` tells the fills among them from real spikes.
//! A wrong guess never loosens a bound: a fill is exact, and leaving it out only narrows the range.

mod extremes;
pub(crate) mod rows;
#[cfg(test)]
mod tests;
mod verdict;

use self::extremes::{Counted, Extremes};
use super::batch::Column;
use super::scalar::Scalar;
use super::schema::DataType;
use super::summary::Summary;
use super::values::{Element, with_numbers};

/// Looks through a column, a batch at a time, for its fill values and the range of its other values.
///
/// ```
/// use shrink_format::{DataType, FillFinder, Scalar};
///
/// let mut finder = FillFinder::new(&DataType::F64, &[]);
/// finder.add_numbers(&[2.03, 2.07, -9999.0, 2.06]);
/// let readings = finder.finish(true);
/// assert_eq!(readings.fills, [Scalar::Float(-9999.0)]);
/// assert_eq!(readings.summary.range, Some((Scalar::Float(2.03), Scalar::Float(2.07))));
/// ```
#[derive(Clone, Debug)]
pub struct FillFinder {
    declared: Vec<Declared>,
    extremes: Extremes,
}

/// One form that a value which the user declared can take in a column.
#[derive(Clone, Copy, Debug)]
struct Declared {
    given: Scalar,
    value: Scalar,
    is_met: bool,
    /// Whether it is a fill even if no row has it yet, as an appended row may.
    is_certain: bool,
}

/// What a [`FillFinder`] learned of a column.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Readings {
    /// The declared values that the column's type can hold, and those that were found, in ascending order.
    pub fills: Vec<Scalar>,
    /// Those of `fills` that were not declared.
    pub found: Vec<Scalar>,
    /// The declared values, as they were given, that some row has.
    pub met: Vec<Scalar>,
    /// Only its range is set, to that of the finite values that are no fills.
    pub summary: Summary,
}

impl FillFinder {
    /// Starts on a column of this type, in which the `declared` values are known to be fills.
    pub fn new(data_type: &DataType, declared: &[Scalar]) -> Self {
        let mut forms = Vec::new();
        for &given in declared.iter().filter(|given| given.to_f64().is_finite()) {
            let form = |value, is_certain| Declared { given, value, is_met: false, is_certain };
            forms.extend(in_type(given, data_type).map(|value| form(value, true)));
            if *data_type == DataType::F64 {
                // Data that was once `f32` has 9.969209968386869e36 for 9.96921e36.
                forms.extend(in_type(given, &DataType::F32).map(|value| form(value, false)));
            }
        }
        Self { declared: forms, extremes: Extremes::default() }
    }

    /// Takes the column's next rows.
    pub fn add(&mut self, column: &Column) {
        with_numbers!(&column.values, numbers => match column.missing.as_ref().filter(|mask| mask.any()) {
            None => self.add_numbers(numbers),
            Some(mask) => {
                let present: Vec<_> = mask.iter_zeros().filter_map(|row| numbers.get(row).copied()).collect();
                self.add_numbers(&present);
            }
        });
    }

    /// Like [`FillFinder::add`], for rows of which none is missing.
    pub fn add_numbers<T: Element>(&mut self, numbers: &[T]) {
        for declared in self.declared.iter_mut().filter(|declared| !declared.is_met) {
            declared.is_met = numbers.iter().any(|number| number.to_scalar() == declared.value);
        }
        // A declared value may be anywhere, and the range then ends at the value behind it.
        self.extremes.add(numbers, if self.declared.is_empty() { verdict::may_hold_fill } else { |_| true });
    }

    /// Whether `number` has digits that people choose for a fill and that readings seldom end on, as -9999 and 32767 do.
    pub fn is_telling(number: Scalar) -> bool {
        verdict::is_telling(number.to_f64())
    }

    /// Whether `number` is one of the few least or greatest values so far, as a fill is.
    pub fn has_at_an_end(&self, number: Scalar) -> bool {
        self.extremes.ascending().iter().any(|counted| counted.value == number)
    }

    /// Whether `fill`, one of the `fills` of other series, would be taken for a reading in this one.
    pub fn lies_among_readings(&self, fill: Scalar, fills: &[Scalar]) -> bool {
        let values = self.extremes.ascending();
        let is_reading = |value: &Scalar| !fills.contains(value) && self.declared.iter().all(|it| it.value != *value);
        let readings = values.iter().map(|counted| counted.value).filter(is_reading);
        verdict::lies_among(fill.to_f64(), &readings.map(Scalar::to_f64).collect::<Vec<_>>(), self.has_at_an_end(fill))
    }

    /// Gives the result. Unless `search` is set, only declared values are fills.
    pub fn finish(self, search: bool) -> Readings {
        let kept = self.declared.iter().filter(|declared| declared.is_certain || declared.is_met);
        let mut fills: Vec<_> = kept.map(|declared| declared.value).collect();
        let mut values = self.extremes.ascending();
        values.retain(|counted| !fills.contains(&counted.value));

        let found = if search { verdict::fills(&values, self.extremes.has_all()) } else { Vec::new() };
        values.retain(|counted| !found.contains(&counted.value));
        fills.extend(&found);
        fills.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        fills.dedup();

        let range = values.first().zip(values.last());
        let range = range.map(|(least, greatest): (&Counted, _)| (least.value, greatest.value));
        let met = self.declared.iter().filter(|declared| declared.is_met).map(|declared| declared.given).collect();
        Readings { fills, found, met, summary: Summary { range, ..Summary::default() } }
    }
}

/// The value of this type that `number` names, if there is one.
pub(crate) fn in_type(given: Scalar, data_type: &DataType) -> Option<Scalar> {
    let number = given.to_f64();
    let (least, greatest): (i128, i128) = match data_type {
        DataType::F64 => return Some(Scalar::Float(number)),
        DataType::F32 => {
            let narrow = f64::from(number as f32);
            return (narrow.is_finite() && (narrow == 0.0) == (number == 0.0)).then_some(Scalar::Float(narrow));
        }
        DataType::I8 => (i8::MIN.into(), i8::MAX.into()),
        DataType::I16 => (i16::MIN.into(), i16::MAX.into()),
        DataType::I32 => (i32::MIN.into(), i32::MAX.into()),
        DataType::I64 => (i64::MIN.into(), i64::MAX.into()),
        DataType::U8 => (0, u8::MAX.into()),
        DataType::U16 => (0, u16::MAX.into()),
        DataType::U32 => (0, u32::MAX.into()),
        DataType::U64 => (0, u64::MAX.into()),
        DataType::Bool | DataType::Timestamp { .. } | DataType::Text => return None,
    };
    if let Scalar::Integer(whole) = given {
        return (least..=greatest).contains(&whole).then_some(given);
    }
    // The greatest 64-bit integers round up as `f64`, and the clamp brings them back.
    let whole = (number as i128).clamp(least, greatest);
    (whole as f64 == number).then_some(Scalar::Integer(whole))
}

impl<T: Element> From<T> for Scalar {
    fn from(number: T) -> Self {
        number.to_scalar()
    }
}
