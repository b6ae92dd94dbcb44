//! Round places on an axis, with their labels.

use crate::number::{exponent, rounded, shortest};
use crate::time::{DAY, FIRST_MONDAY, HOUR, MINUTE, SECOND, Timeline, date_time, month_of, start_of_month};

const MOST_VALUE_TICKS: f64 = 6.0;
const MOST_AXIS_TICKS: i128 = 8;

/// 1, 2, 5, 10, 20 and so on.
fn round_numbers() -> impl Iterator<Item = i128> {
    (0..30).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)))
}

fn multiples(step: i128, origin: i128, first: i128, last: i128) -> impl Iterator<Item = i128> {
    let start = first + (origin - first).rem_euclid(step);
    (0..).map(move |count| start + count * step).take_while(move |&place| place <= last)
}

pub(super) fn of_values(low: f64, high: f64) -> Vec<(f64, String)> {
    let least_step = high / MOST_VALUE_TICKS - low / MOST_VALUE_TICKS;
    let unit = 10_f64.powi(exponent(least_step));
    let step =
        [1.0, 2.0, 5.0].map(|digit| digit * unit).into_iter().find(|&step| step >= least_step).unwrap_or(10.0 * unit);
    let values = (0..=MOST_VALUE_TICKS as i32).map(|count| ((low / step).ceil() + f64::from(count)) * step);
    let label = |value: f64| shortest(rounded(value, exponent(value) - exponent(step) + 2) + 0.0);
    values.filter(|value| (low..=high).contains(value)).map(|value| (value, label(value))).collect()
}

pub(super) fn of_rows(first: i128, last: i128) -> Vec<(i128, [String; 2])> {
    let step = round_numbers().find(|step| step * MOST_AXIS_TICKS > last - first).unwrap_or(1);
    multiples(step, 0, first, last).map(|row| (row, [row.to_string(), String::new()])).collect()
}

/// From tick `first` to tick `last`; the places are instants. A label's second line is left empty where it would repeat
/// the one before.
pub(super) fn of_times(timeline: &Timeline, first: i128, last: i128) -> Vec<(i128, [String; 2])> {
    let instants = first * timeline.tick..=last * timeline.tick;
    let (walls, formats) = round_times(timeline.wall(*instants.start()), timeline.wall(*instants.end()));
    let mut shown = String::new();
    let label = |wall: i128| {
        // The clocks may skip a time, or show it twice.
        let place =
            Some(timeline.instant(wall)).filter(|place| instants.contains(place) && timeline.wall(*place) == wall)?;
        let time = date_time(wall)?;
        let [upper, lower] = formats.map(|format| time.strftime(format).to_string());
        let is_repeated = std::mem::replace(&mut shown, lower.clone()) == lower;
        Some((place, [upper, if is_repeated { String::new() } else { lower }]))
    };
    walls.into_iter().filter_map(label).collect()
}

/// Wall times, and the formats of their labels' two lines.
fn round_times(first: i128, last: i128) -> (Vec<i128>, [&'static str; 2]) {
    let sixtieths = [SECOND, MINUTE].into_iter().flat_map(|unit| [1, 2, 5, 10, 15, 30].map(|count| count * unit));
    let hours = [1, 2, 3, 6, 12, 24, 48, 7 * 24, 14 * 24].map(|count| count * HOUR);
    let mut steps = round_numbers().take_while(|&step| step < SECOND).chain(sixtieths).chain(hours);
    match steps.find(|step| step * MOST_AXIS_TICKS > last - first) {
        Some(step) => (
            multiples(step, FIRST_MONDAY, first, last).collect(),
            match step {
                ..SECOND => ["%S%.f s", "%F %H:%M"],
                SECOND..MINUTE => ["%T", "%F"],
                MINUTE..DAY => ["%H:%M", "%F"],
                _ => ["%b %-d", "%Y"],
            },
        ),
        None => {
            let [from, to] = [first, last].map(|time| i128::from(month_of(time)));
            let mut steps = [1, 2, 3, 6].into_iter().chain(round_numbers().map(|years| 12 * years));
            let step = steps.find(|step| step * MOST_AXIS_TICKS > to - from).unwrap_or(1);
            let starts = multiples(step, 0, from, to).filter_map(|month| start_of_month(month as i64));
            (starts.filter(|&start| start >= first).collect(), if step < 12 { ["%b", "%Y"] } else { ["%Y", ""] })
        }
    }
}
