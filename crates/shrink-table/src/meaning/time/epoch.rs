//! Whether a column of numbers counts time since 1970.

use std::ops::Range;

use crate::meaning::names::Name;
use crate::meaning::trend::Trend;

/// The years 1990 to 2060, in seconds since 1970.
const LIKELY_SECONDS: Range<f64> = 6.3e8..2.85e9;
/// The year 5138. A count that the user calls a time gets the coarsest unit that keeps it below this.
const MOST_SECONDS: f64 = 1e11;
/// Each unit as the places of a second that it counts, and how many of it make a second.
const UNITS: [(u8, f64); 4] = [(0, 1.0), (3, 1e3), (6, 1e6), (9, 1e9)];
/// The middle half of times that are out of order must lie within this share of their size, which is some five years.
const MOST_SCATTER: f64 = 0.1;

/// Why a column might be a count since 1970.
#[derive(Clone, Copy)]
pub(crate) enum Claim<'a> {
    /// The user says that it is a time.
    Given,
    /// Its syntax counts nanoseconds, though writers may choose a coarser unit.
    Nanoseconds,
    /// It has this name.
    Named(&'a str),
    /// It has no name, and starts or ends its table.
    AtAnEdge,
}

/// The places of a second that `numbers` count, if they count since 1970. They are some of a column's, in order.
pub(crate) fn counted_digits(claim: Claim<'_>, numbers: &[f64]) -> Option<u8> {
    let sorted = sorted(numbers);
    let median = *sorted.get(sorted.len() / 2)?;
    let likely = likely_digits(median);
    let trend = Trend::of(numbers);
    match claim {
        Claim::Given => UNITS.iter().find(|unit| median / unit.1 < MOST_SECONDS).map(|unit| unit.0),
        Claim::Nanoseconds => likely.or(Some(9)),
        Claim::AtAnEdge => likely.filter(|_| trend.is_rising()),
        Claim::Named(name) => {
            let name = Name::new(name);
            let scatter = sorted[3 * sorted.len() / 4] - sorted[sorted.len() / 4];
            let moves_as_time =
                trend.forwards().is_rising() || (scatter <= MOST_SCATTER * median && !name.tells_duration());
            let suits_unit = |digits: &u8| name.counted_digits().is_none_or(|named| named == *digits);
            likely.filter(suits_unit).filter(|_| name.tells_moment() && !name.tells_other_epoch() && moves_as_time)
        }
    }
}

/// The places of a second that `count` would have to count, to lie between 1990 and 2060.
pub(crate) fn likely_digits(count: f64) -> Option<u8> {
    UNITS.iter().find(|unit| LIKELY_SECONDS.contains(&(count / unit.1))).map(|unit| unit.0)
}

/// Whether counts that give these `seconds`, if they count so many `digits`, are likely times in another unit.
pub(super) fn counts_other_unit(seconds: &[f64], digits: u8) -> bool {
    let median = sorted(seconds).get(seconds.len() / 2).map(|median| median * 10_f64.powi(digits.into()));
    median.and_then(likely_digits).is_some_and(|likely| likely != digits)
}

fn sorted(numbers: &[f64]) -> Vec<f64> {
    let mut sorted = numbers.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

#[cfg(test)]
mod tests {
    use super::Claim::{AtAnEdge, Given, Named};
    use super::counted_digits;

    const RISING: [f64; 4] = [1.7e9, 1.71e9, 1.72e9, 1.73e9];
    const SHUFFLED: [f64; 4] = [1.72e9, 1.7e9, 1.73e9, 1.71e9];
    const SCATTERED: [f64; 4] = [1.8e9, 0.7e9, 1.9e9, 1.1e9];

    #[test]
    fn a_name_counts_only_where_the_values_agree() {
        assert_eq!(counted_digits(Named("time"), &RISING), Some(0));
        assert_eq!(counted_digits(Named("created_at"), &SHUFFLED), Some(0));
        assert_eq!(counted_digits(Named("time_ms"), &RISING.map(|time| 1e3 * time)), Some(3));
        for (name, numbers) in [
            ("time", SCATTERED),
            ("response time", SHUFFLED),
            ("time_ns", RISING),
            ("secondsSinceGpsEpoch", RISING),
            ("bytes", RISING),
        ] {
            assert_eq!(counted_digits(Named(name), &numbers), None, "{name}");
        }
    }

    #[test]
    fn without_a_name_it_must_rise_unless_the_user_says_so() {
        assert_eq!([RISING, SHUFFLED].map(|numbers| counted_digits(AtAnEdge, &numbers)), [Some(0), None]);
        assert_eq!(counted_digits(Given, &SCATTERED), Some(0));
    }
}
