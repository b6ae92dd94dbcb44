//! How a timestamp is spelled, and printing it so. A style never leaves out a part that is not zero.

use jiff::civil::Date;

use super::packed::{bits, packed};
use crate::support::calendar::{DAY, SHORT_YEARS, date_of};

pub(crate) const YEAR_FIRST: u8 = 0;
pub(crate) const DAY_FIRST: u8 = 1;
pub(crate) const MONTH_FIRST: u8 = 2;
/// The `order` of a time of day without a date.
pub(crate) const NO_DATE: u8 = 3;

/// What follows the first and the second part of a date.
pub(super) const DATE_MARKS: [(&str, &str); 8] =
    [("-", "-"), ("/", "/"), (".", "."), (" ", " "), ("", ""), (" ", ", "), (". ", ". "), (" ", "")];
pub(crate) const DASHES: u8 = 0;
pub(crate) const DOTS: u8 = 2;
pub(super) const SPACES: u8 = 3;
pub(crate) const COMPACT: u8 = 4;
/// The year stands after the time, as C writes it: `Jan 15 10:00:00 2024`.
pub(super) const YEAR_LAST: u8 = 7;
/// What stands between date and time. The last stands for the column's joint.
pub(super) const LINKS: [&str; 8] = ["T", " ", "_", ", ", "", "  ", "-", ""];
pub(super) const UNLINKED: u8 = 4;
pub(super) const JOINT: u8 = 7;
/// The `clock` that leaves out a time of midnight.
pub(crate) const NO_CLOCK: u8 = 0;
pub(super) const TO_MINUTE: u8 = 1;
pub(super) const TO_SECOND: u8 = 2;
/// The `clock` of `2024013112`.
pub(super) const HOUR_ALONE: u8 = 3;
pub(super) const CLOCK_MARKS: [&str; 4] = [":", "", ".", "-"];
pub(super) const NO_CLOCK_MARK: u8 = 1;
pub(super) const MERIDIEMS: [[&str; 2]; 6] =
    [["", ""], [" AM", " PM"], [" am", " pm"], ["AM", "PM"], ["am", "pm"], [" a", " p"]];
/// The first values of `zone`. The others are offsets in digits.
pub(super) const ZONE_NAMES: [&str; 4] = ["", "Z", "UTC", "GMT"];
/// `+01:00`
pub(super) const OFFSET_WITH_COLON: u8 = 4;
/// `+0100`
pub(super) const OFFSET_COMPACT: u8 = 5;
/// `+01`
pub(super) const OFFSET_IN_HOURS: u8 = 6;
pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub(super) const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
/// For each `weekday`, the most letters of the name, and what follows them.
pub(super) const WEEKDAY_STYLES: [(usize, &str); 4] = [(0, ""), (3, " "), (3, ", "), (9, ", ")];

packed! {
    /// All zeros is an ISO date, with a `T` and a time where that is not midnight.
    TimeStyle {
        order: u8 = (18, 2, 3),
        date_mark: u8 = (20, 3, 7),
        /// As a number, three letters or the whole name.
        month_name: u8 = (23, 2, 2),
        upper_case: bool = (25, 1, 1),
        short_year: bool = (26, 1, 1),
        bare_month: bool = (27, 1, 1),
        bare_day: bool = (28, 1, 1),
        bare_hour: bool = (29, 1, 1),
        /// The fewest parts of the time: none, to the minute, to the second, or the hour alone.
        clock: u8 = (30, 2, 3),
        /// The fewest digits of a fraction of a second.
        fraction: u8 = (32, 4, 15),
        comma: bool = (36, 1, 1),
        link: u8 = (37, 3, 7),
        clock_first: bool = (40, 1, 1),
        clock_mark: u8 = (41, 2, 3),
        meridiem: u8 = (43, 3, 5),
        zone: u8 = (46, 3, 6),
        zone_space: bool = (49, 1, 1),
        is_west: bool = (50, 1, 1),
        /// The offset from UTC in quarters of an hour.
        quarters: u8 = (51, 7, 95),
        weekday: u8 = (58, 2, 3),
        /// Whether the minute and the second have no leading zero.
        bare_minute: bool = (60, 1, 1),
        /// Whether a day of one digit has a space before it.
        spaced_day: bool = (61, 1, 1),
        /// As in `10:00:00:250`.
        colon_fraction: bool = (62, 1, 1),
    }
}

/// Seconds since 1970, or since midnight, and nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Instant {
    pub(crate) seconds: i64,
    pub(crate) nanos: u32,
}

impl Instant {
    /// From a count of 10^−`digits` seconds.
    #[inline]
    pub(crate) fn from_ticks(ticks: i64, digits: u8) -> Self {
        let split = |per_second: i64| Self {
            seconds: ticks.div_euclid(per_second),
            nanos: (ticks.rem_euclid(per_second) * (1_000_000_000 / per_second)) as u32,
        };
        // Dividing by a constant is much faster.
        match digits {
            0 => split(1),
            3 => split(1_000),
            6 => split(1_000_000),
            _ => split(1_000_000_000),
        }
    }

    /// `None` if it is too fine or too far away for that unit.
    pub(crate) fn to_ticks(self, digits: u8) -> Option<i64> {
        let tick = 10_u32.pow(9 - u32::from(digits));
        let whole = self.seconds.checked_mul(10_i64.pow(digits.into()))?;
        whole.checked_add((self.nanos / tick).into()).filter(|_| self.nanos.is_multiple_of(tick))
    }
}

/// The last date that was printed, since the next is nearly always the same.
#[derive(Default)]
pub(crate) struct LastDate {
    key: Option<(i64, TimeStyle)>,
    text: Vec<u8>,
    year: i16,
}

fn two_digits(value: u8, is_bare: bool, out: &mut Vec<u8>) {
    if value >= 10 || !is_bare {
        out.push(b'0' + value / 10);
    }
    out.push(b'0' + value % 10);
}

impl TimeStyle {
    /// Fields that only make sense together.
    pub(crate) const TRAITS: [u64; 10] = [
        bits(23, 26),
        bits(27, 28),
        bits(28, 29),
        bits(29, 30),
        bits(30, 32),
        bits(32, 36),
        bits(36, 46),
        bits(46, 58),
        bits(60, 61),
        bits(28, 29) | bits(61, 62),
    ];

    /// `2024-06-01T12:00:00`, with a `Z` if `is_utc`.
    pub(crate) fn iso(is_utc: bool) -> Self {
        Self { clock: TO_SECOND, zone: is_utc.into(), ..Self::default() }
    }

    pub(crate) fn fraction_mark(self) -> u8 {
        match self {
            Self { colon_fraction: true, .. } => b':',
            Self { comma: true, .. } => b',',
            _ => b'.',
        }
    }

    /// In seconds east of UTC.
    pub(crate) fn offset(self) -> i64 {
        i64::from(self.quarters) * if self.is_west { -900 } else { 900 }
    }

    /// `None` if the year is beyond ±9999.
    pub(crate) fn print(self, time: Instant, joint: &[u8], last: &mut LastDate, out: &mut Vec<u8>) -> Option<()> {
        let local = time.seconds.checked_add(self.offset())?;
        let (days, seconds) = (local.div_euclid(DAY), local.rem_euclid(DAY) as u32);
        if self.order == NO_DATE {
            self.print_clock(seconds, time.nanos, out);
            return Some(());
        }
        if last.key != Some((days, self)) {
            let date = date_of(days)?;
            last.text.clear();
            self.print_date(date, &mut last.text);
            last.year = date.year();
            last.key = Some((days, self));
        }
        let link = if self.link == JOINT { joint } else { LINKS[usize::from(self.link)].as_bytes() };
        if self.clock == NO_CLOCK && seconds == 0 && time.nanos == 0 {
            out.extend_from_slice(&last.text);
        } else if self.clock_first {
            self.print_clock(seconds, time.nanos, out);
            out.extend_from_slice(link);
            out.extend_from_slice(&last.text);
        } else {
            match (<&[u8; 10]>::try_from(&last.text[..]), link) {
                // The commonest date takes copies of a fixed size, which are much faster.
                (Ok(date), &[link]) => {
                    out.extend_from_slice(date);
                    out.push(link);
                }
                _ => {
                    out.extend_from_slice(&last.text);
                    out.extend_from_slice(link);
                }
            }
            self.print_clock(seconds, time.nanos, out);
        }
        if self.date_mark == YEAR_LAST {
            out.push(b' ');
            self.print_year(last.year, out);
        }
        Some(())
    }

    fn print_date(self, date: Date, out: &mut Vec<u8>) {
        let parts = [b"ymd", b"dmy", b"mdy"][usize::from(self.order)];
        let (first, second) = DATE_MARKS[usize::from(self.date_mark)];
        let (letters, after_weekday) = WEEKDAY_STYLES[usize::from(self.weekday)];
        out.extend(WEEKDAYS[date.weekday().to_monday_zero_offset() as usize].bytes().take(letters));
        out.extend_from_slice(after_weekday.as_bytes());
        let marks: &[_] = if self.date_mark == YEAR_LAST { &[first, second] } else { &[first, second, ""] };
        for (part, mark) in parts.iter().zip(marks) {
            match part {
                b'd' => {
                    out.extend((self.spaced_day && date.day() < 10).then_some(b' '));
                    two_digits(date.day() as u8, self.bare_day, out);
                }
                b'm' if self.month_name == 0 => two_digits(date.month() as u8, self.bare_month, out),
                b'm' => {
                    let name = MONTHS[date.month() as usize - 1].bytes().take(if self.month_name == 1 { 3 } else { 9 });
                    out.extend(name.map(|letter| if self.upper_case { letter.to_ascii_uppercase() } else { letter }));
                }
                _ => self.print_year(date.year(), out),
            }
            out.extend_from_slice(mark.as_bytes());
        }
    }

    fn print_year(self, year: i16, out: &mut Vec<u8>) {
        out.extend((year < 0).then_some(b'-'));
        if !self.short_year || !SHORT_YEARS.contains(&year) {
            two_digits((year.abs() / 100) as u8, false, out);
        }
        two_digits((year.abs() % 100) as u8, false, out);
    }

    fn print_clock(self, seconds: u32, nanos: u32, out: &mut Vec<u8>) {
        let (hour, minute, second) = ((seconds / 3600) as u8, (seconds / 60 % 60) as u8, (seconds % 60) as u8);
        let shown_hour = if self.meridiem == 0 { hour } else { (hour + 11) % 12 + 1 };
        let has_fraction = nanos > 0 || self.fraction > 0;
        let has_second = self.clock == TO_SECOND || second > 0 || has_fraction;
        let parts = if has_second { 3 } else { 1 + usize::from(self.clock != HOUR_ALONE || minute > 0) };
        match CLOCK_MARKS[usize::from(self.clock_mark)].bytes().next() {
            // The commonest clock is written in one go.
            Some(mark) if !self.bare_hour && !self.bare_minute => {
                let [hour, minute, second] =
                    [shown_hour, minute, second].map(|part| [b'0' + part / 10, b'0' + part % 10]);
                out.extend_from_slice(&[hour[0], hour[1], mark, minute[0], minute[1], mark, second[0], second[1]]);
                out.truncate(out.len() - 3 * (3 - parts));
            }
            mark => {
                two_digits(shown_hour, self.bare_hour, out);
                for &part in &[minute, second][..parts - 1] {
                    out.extend(mark);
                    two_digits(part, self.bare_minute, out);
                }
            }
        }
        if has_fraction {
            out.push(self.fraction_mark());
            let (mut rest, mut written) = (nanos, 0);
            while rest > 0 || written < self.fraction {
                out.push(b'0' + (rest / 100_000_000) as u8);
                (rest, written) = (rest % 100_000_000 * 10, written + 1);
            }
        }
        if self.meridiem > 0 {
            out.extend_from_slice(MERIDIEMS[usize::from(self.meridiem)][usize::from(hour >= 12)].as_bytes());
        }
        if self.zone > 0 {
            self.print_zone(out);
        }
    }

    fn print_zone(self, out: &mut Vec<u8>) {
        out.extend(self.zone_space.then_some(b' '));
        if let Some(name) = ZONE_NAMES.get(usize::from(self.zone)) {
            return out.extend_from_slice(name.as_bytes());
        }
        out.push(if self.is_west { b'-' } else { b'+' });
        two_digits(self.quarters / 4, false, out);
        out.extend((self.zone == OFFSET_WITH_COLON).then_some(b':'));
        if self.zone != OFFSET_IN_HOURS || !self.quarters.is_multiple_of(4) {
            two_digits(self.quarters % 4 * 15, false, out);
        }
    }
}
