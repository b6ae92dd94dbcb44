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
    let mut sorted = numbers.to_vec();
    sorted.sort_by(f64::total_cmp);
    let median = *sorted.get(sorted.len() / 2)?;
    let unit_for = |fits: fn(f64) -> bool| UNITS.iter().find(|unit| fits(median / unit.1)).map(|unit| unit.0);
    let likely = unit_for(|seconds| LIKELY_SECONDS.contains(&seconds));
    let trend = Trend::of(numbers);
    match claim {
        Claim::Given => unit_for(|seconds| seconds < MOST_SECONDS),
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
