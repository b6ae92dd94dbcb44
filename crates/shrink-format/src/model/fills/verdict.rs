//! Which of a column's outermost values are fills.
//!
//! Three things speak for a fill: digits that people choose, such as 9999; a gap between it and the readings; and
//! rows that repeat it exactly. The less its digits say, the more the other two must. A flood or a spike has only the
//! gap, and a sensor at the end of its scale has no gap.

use std::ops::RangeInclusive;

use super::extremes::Counted;
use crate::model::scalar::Scalar;

/// The most fills at each end of a column. Further in, too few readings are known to judge by.
const MOST_AT_AN_END: usize = 6;
/// The readings nearest to a value show how thinly the column is spread there.
const NEIGHBOURS: usize = 8;
/// A column with fewer distinct readings may be a switch, whose states lie far apart.
const FEWEST_READINGS: usize = 3;
/// No measurement comes near 1e20, 9.96921e36 or the limits of 64-bit integers by a jump.
const HUGE: f64 = 9e18;
/// Smaller positive numbers, such as a humidity of 99.9, are too often real.
const LEAST_CONVENTIONAL: f64 = 800.0;
/// Readings that come within this share of a fill's size may well reach it.
const LEAST_GAP_SHARE: f64 = 0.1;
/// The limits of 16- and 32-bit integers, which loggers also write with a decimal point in them.
const TYPE_LIMITS: [&str; 6] = ["32767", "32768", "65535", "2147483647", "2147483648", "4294967295"];

/// What a number's digits say.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    /// Such as -9999, -999.25, 7999 or 888.8.
    Conventional,
    /// Such as -32768 or 6553.5.
    TypeLimit,
    /// Such as 99, -1 or 255, which are fills in some columns and readings in more.
    Plausible,
    Ordinary,
}

/// A value that may be a fill.
#[derive(Clone, Copy)]
struct Candidate {
    number: f64,
    rows: u64,
    shape: Shape,
}

/// The fills among `values`, which ascend. With `has_all` they are all of the column's distinct values, and otherwise
/// as many of its least as of its greatest.
pub(super) fn fills(values: &[Counted], has_all: bool) -> Vec<Scalar> {
    let describe = |counted: &Counted| {
        let number = counted.value.to_f64();
        Candidate { number, rows: counted.rows, shape: Shape::of(number) }
    };
    let candidates: Vec<_> = values.iter().map(describe).collect();
    let is_fill = match surest_reading(&candidates, has_all) {
        Some(reading) => judge(&candidates, reading),
        // A sensor that is absent from start to end.
        None => vec![true; values.len()],
    };
    values.iter().zip(is_fill).filter(|(_, is_fill)| *is_fill).map(|(counted, _)| counted.value).collect()
}

pub(super) fn is_telling(number: f64) -> bool {
    matches!(Shape::of(number), Shape::Conventional | Shape::TypeLimit) || number.abs() >= HUGE
}

/// Whether a value that is a fill elsewhere lies among these `readings`, which ascend. With `occurs`, their series has it.
///
/// Little speaks for it here, since it is known to be a fill. It only has to stand off from the nearest readings.
pub(super) fn lies_among(fill: f64, readings: &[f64], occurs: bool) -> bool {
    let (Some(&least), Some(&greatest)) = (readings.first(), readings.last()) else {
        // A battery that always reads 99 has nothing else, and nor has a sensor that is absent.
        return occurs && !is_telling(fill);
    };
    let inwards = NEIGHBOURS.min(readings.len() - 1);
    let (gap, neighbourhood) = if fill < least {
        (least - fill, readings[inwards] - least)
    } else {
        (fill - greatest, greatest - readings[readings.len() - 1 - inwards])
    };
    gap <= LEAST_GAP_SHARE * fill.abs() || (!is_telling(fill) && gap <= neighbourhood)
}

/// False for the small numbers, none of which has a [`Shape`] or a size that could make it a fill.
pub(super) fn may_hold_fill(range: RangeInclusive<f64>) -> bool {
    *range.start() <= -9.0 || *range.end() >= 9.9 || range.contains(&-1.0)
}

/// The place of a value to measure the others against.
fn surest_reading(candidates: &[Candidate], has_all: bool) -> Option<usize> {
    if !has_all || candidates.len() > 2 * MOST_AT_AN_END {
        return Some(candidates.len() / 2);
    }
    let may_be_reading = |at: &usize| candidates[*at].shape != Shape::Conventional;
    let rank = |at: &usize| (candidates[*at].shape != Shape::Ordinary, candidates[*at].number.abs().to_bits());
    (0..candidates.len()).filter(may_be_reading).min_by_key(rank)
}

/// Several fills would hide each other's gaps. So all outer values start as fills, and go back to the readings one at
/// a time, from the inside, until those that are left stand apart.
fn judge(candidates: &[Candidate], reading: usize) -> Vec<bool> {
    let count = candidates.len();
    let is_outer = |at: usize| at != reading && (at < MOST_AT_AN_END || at + MOST_AT_AN_END >= count);
    let mut is_fill: Vec<_> = (0..count).map(is_outer).collect();
    loop {
        let stands_apart = |at: usize| {
            let readings = |places: &mut dyn Iterator<Item = usize>| -> Vec<_> {
                places.filter(|&other| !is_fill[other]).map(|other| candidates[other]).collect()
            };
            let below = readings(&mut (0..at).rev());
            let above = readings(&mut (at + 1..count));
            let (inner, outer) = if at < reading { (above, below) } else { (below, above) };
            candidates[at].stands_apart(&inner, outer.iter().map(|spike| spike.rows).sum())
        };
        let distance = |at: &usize| (candidates[*at].number - candidates[reading].number).abs().to_bits();
        match (0..count).filter(|&at| is_fill[at] && !stands_apart(at)).min_by_key(distance) {
            Some(at) => is_fill[at] = false,
            None => return is_fill,
        }
    }
}

impl Candidate {
    /// `inner` has the readings on the side of the column's middle, the nearest first. `rows_beyond` hold readings on
    /// the other side.
    fn stands_apart(self, inner: &[Self], rows_beyond: u64) -> bool {
        let (Some(nearest), Some(farthest)) = (inner.first(), inner.last()) else { return false };
        let gap = (self.number - nearest.number).abs();
        let span = (farthest.number - nearest.number).abs();
        let neighbourhood = (inner.get(NEIGHBOURS).unwrap_or(farthest).number - nearest.number).abs();
        let size = self.number.abs();
        let times_larger = size / nearest.number.abs().max(farthest.number.abs());
        let is_repeated = self.rows > 1;
        let is_only_negative = self.number < 0.0 && nearest.number >= 0.0;

        if rows_beyond > 0 {
            // A rare spike may pass a fill, but a reading on each side is what any value has.
            return self.shape == Shape::Conventional && self.rows > 2 * rows_beyond && gap > span;
        }
        if size >= HUGE && times_larger >= 1e6 {
            return true;
        }
        if self.shape != Shape::Conventional && inner.len() < FEWEST_READINGS {
            return false;
        }
        match self.shape {
            Shape::Conventional | Shape::TypeLimit => {
                is_only_negative || gap > span / 2.0 || (is_repeated && gap > 4.0 * neighbourhood)
            }
            // A state of -1, 0 or 1 is no reading with a fill.
            Shape::Plausible if size < 99.0 && nearest.number == 0.0 => false,
            Shape::Plausible => gap > span * if is_repeated { 1.0 } else { 5.0 },
            // Among a few set points, one may well be far from the others.
            Shape::Ordinary if inner.len() < NEIGHBOURS => false,
            Shape::Ordinary if self.number < 0.0 => is_repeated && size >= 1e3 && times_larger >= 10.0,
            Shape::Ordinary => is_repeated && size >= 1e5 && times_larger >= 1e4,
        }
    }
}

impl Shape {
    fn of(number: f64) -> Self {
        if !may_hold_fill(number..=number) {
            return Self::Ordinary;
        }
        let digits = significant_digits(number);
        let after_nines = digits.trim_start_matches('9');
        let nines = digits.len() - after_nines.len();
        let is_all = |digits: &str, digit: char| digits.chars().all(|other| other == digit);
        let has_nines = nines >= 3 && matches!(after_nines, "" | "25" | "7" | "8");
        let is_long = (4..=10).contains(&digits.len());
        let has_run = is_long && (is_all(&digits[1..], '9') || is_all(&digits, '8') || is_all(&digits, '7'));
        // NetCDF's default, and the greatest `f32`.
        let is_default = number.abs() >= 1e36 && matches!(digits.as_str(), "996921" | "34028235");

        let is_large = number >= LEAST_CONVENTIONAL || number <= -99.0;
        // A display of three digits has no room for 888.8 with a sign.
        if ((has_nines || has_run || is_default) && is_large) || (digits == "888" && number <= -88.0) {
            Self::Conventional
        } else if TYPE_LIMITS.contains(&digits.as_str()) && number.abs() >= 300.0 {
            Self::TypeLimit
        } else if (nines >= 2 && after_nines.is_empty() && (number >= 9.99 || number <= -9.0))
            || [-1.0, -9.0, -127.0, -128.0, 255.0, -777.0].contains(&number)
        {
            Self::Plausible
        } else {
            Self::Ordinary
        }
    }
}

/// The shortest digits that give the number, without zeros at either end. 888.8 stays so where it was once an `f32`.
fn significant_digits(number: f64) -> String {
    let narrow = number as f32;
    let is_short_integer = number.fract() == 0.0 && number.abs() < HUGE;
    let text =
        if f64::from(narrow) == number && !is_short_integer { format!("{narrow:e}") } else { format!("{number:e}") };
    text.chars().take_while(|&character| character != 'e').filter(char::is_ascii_digit).collect()
}
