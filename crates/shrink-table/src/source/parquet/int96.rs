//! The 96-bit timestamps of Impala, Hive and Spark: the nanosecond of the day, and then the Julian day.
//!
//! 64 bits of nanoseconds reach only from 1677 to 2262, so a column with a date such as 9999-12-31 is held in
//! microseconds.

use parquet::data_type::Int96;
use shrink_format::TimeUnit;

use super::DAY_SECONDS;

const EPOCH_JULIAN_DAY: i64 = 2_440_588;
const DAY_MICROSECONDS: i64 = DAY_SECONDS * 1_000_000;
const DAY_NANOSECONDS: i64 = DAY_MICROSECONDS * 1000;

/// The microseconds since 1970 if that is the `unit`, and otherwise the nanoseconds. `None` unless they are exact.
pub(super) fn to_ticks(time: &Int96, unit: TimeUnit) -> Option<i64> {
    let &[low, high, day] = time.data() else { return None };
    let of_day = (u64::from(high) << 32 | u64::from(low)) as i64;
    let nanoseconds = i128::from(day as i32) * i128::from(DAY_NANOSECONDS) + i128::from(of_day);
    if unit != TimeUnit::Microsecond {
        return (nanoseconds - i128::from(EPOCH_JULIAN_DAY) * i128::from(DAY_NANOSECONDS)).try_into().ok();
    }
    let microseconds = i64::try_from(nanoseconds / 1000).ok().filter(|_| nanoseconds % 1000 == 0)?;
    // Spark's own sum wraps round for the last few thousand years that it can hold.
    Some(microseconds.wrapping_sub(EPOCH_JULIAN_DAY * DAY_MICROSECONDS))
}

pub(super) fn from_ticks(ticks: i64, unit: TimeUnit) -> Int96 {
    let (day, of_day) = if unit == TimeUnit::Microsecond {
        let microseconds = ticks.wrapping_add(EPOCH_JULIAN_DAY * DAY_MICROSECONDS);
        (microseconds / DAY_MICROSECONDS, microseconds % DAY_MICROSECONDS * 1000)
    } else {
        (ticks.div_euclid(DAY_NANOSECONDS) + EPOCH_JULIAN_DAY, ticks.rem_euclid(DAY_NANOSECONDS))
    };
    let mut time = Int96::new();
    time.set_data(of_day as u32, (of_day >> 32) as u32, day as u32);
    time
}
