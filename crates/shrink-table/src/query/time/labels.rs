//! Round times along an axis, with their labels.

use super::Timeline;
use super::calendar::{DAY, FIRST_MONDAY, HOUR, MINUTE, SECOND, date_time, month_of, round_down, start_of_month};

const MOST_LABELS: i128 = 8;

/// A round time on an axis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// The ticks from the start of the axis.
    pub offset: f64,
    /// What changes from one label to the next, such as `12:00`.
    pub text: String,
    /// The larger unit, such as the date. It is empty where it would repeat that of the label before.
    pub context: String,
}

impl Timeline {
    /// A few round times from tick `first` to tick `last`, for the axis of a plot.
    pub fn labels(&self, first: i64, last: i64) -> Vec<Label> {
        let instants = i128::from(first) * self.tick..=i128::from(last) * self.tick;
        let (walls, [text_format, context_format]) =
            round_times(self.wall(*instants.start()), self.wall(*instants.end()));
        let context_format = if self.axis().is_time_of_day() {
            context_format.trim_start_matches("%F").trim_start()
        } else {
            context_format
        };
        let mut shown = String::new();
        let label = |wall: i128| {
            // The clocks may skip a time, or show it twice.
            let instant = Some(self.instant(wall)).filter(|it| instants.contains(it) && self.wall(*it) == wall)?;
            let time = date_time(wall)?;
            let context = time.strftime(context_format).to_string();
            let is_repeated = std::mem::replace(&mut shown, context.clone()) == context;
            Some(Label {
                offset: (instant - instants.start()) as f64 / self.tick as f64,
                text: time.strftime(text_format).to_string(),
                context: if is_repeated { String::new() } else { context },
            })
        };
        walls.into_iter().filter_map(label).collect()
    }
}

/// 1, 2, 5, 10, 20 and so on.
fn round_numbers() -> impl Iterator<Item = i128> {
    (0..30).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)))
}

fn multiples(step: i128, origin: i128, first: i128, last: i128) -> impl Iterator<Item = i128> {
    let start = round_down(first + step - 1, step, origin);
    (0..).map(move |count| start + count * step).take_while(move |&place| place <= last)
}

/// Wall times, and the formats of their labels' text and context.
fn round_times(first: i128, last: i128) -> (Vec<i128>, [&'static str; 2]) {
    let sixtieths = [SECOND, MINUTE].into_iter().flat_map(|unit| [1, 2, 5, 10, 15, 30].map(|count| count * unit));
    let hours = [1, 2, 3, 6, 12, 24, 48, 7 * 24, 14 * 24].map(|count| count * HOUR);
    let mut steps = round_numbers().take_while(|&step| step < SECOND).chain(sixtieths).chain(hours);
    let Some(step) = steps.find(|step| step * MOST_LABELS > last - first) else { return round_months(first, last) };
    let formats = match step {
        ..SECOND => ["%S%.f s", "%F %H:%M"],
        SECOND..MINUTE => ["%T", "%F"],
        MINUTE..DAY => ["%H:%M", "%F"],
        _ => ["%b %-d", "%Y"],
    };
    (multiples(step, FIRST_MONDAY, first, last).collect(), formats)
}

fn round_months(first: i128, last: i128) -> (Vec<i128>, [&'static str; 2]) {
    let [from, to] = [first, last].map(|time| i128::from(month_of(time)));
    let mut steps = [1, 2, 3, 6].into_iter().chain(round_numbers().map(|years| 12 * years));
    let step = steps.find(|step| step * MOST_LABELS > to - from).unwrap_or(1);
    let starts = multiples(step, 0, from, to).filter_map(|month| start_of_month(month as i64));
    (starts.filter(|&start| start >= first).collect(), if step < 12 { ["%b", "%Y"] } else { ["%Y", ""] })
}
