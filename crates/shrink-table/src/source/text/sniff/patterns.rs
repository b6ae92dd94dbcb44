//! Timestamps that need a pattern: in the user's format, without a year, as an interval, or with unusual marks.
//!
//! Each candidate scores by the cells that it reads, and then by those that it prints as they were.

use std::sync::Arc;

use jiff::fmt::strtime::BrokenDownTime;

use super::kind::Guess;
use super::sample::{commonest, spread};
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::cell::stamp::Stamp;
use crate::source::text::stored::cell::time::{DAY_FIRST, TimeStyle};
use crate::source::text::stored::cell::time_pattern::{TimePattern, is_known_format};
use crate::source::text::stored::description::Doubt;
use crate::source::text::{DateOrder, Dialect};
use crate::support::calendar::DAY;

const DATES: [&str; 13] = [
    "%Y%m%d", "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y:%m:%d", "%Y_%m_%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y",
    "%d-%m-%Y", "%m-%d-%Y", "%d/%b/%Y", "%d%b%Y",
];
const DATES_WITHOUT_YEAR: [&str; 8] = ["%d/%m", "%m/%d", "%d-%m", "%m-%d", "%d.%m.", "%b %e", "%b %d", "%d %b"];
const LINKS: [&str; 6] = [" ", "T", ":", "  ", "_", "-"];
const CLOCKS: [&str; 6] = ["%H:%M:%S%.f", "%H:%M", "%H%M%S", "%H%M", "%H_%M_%S", "%Hh%M"];
const ZONES: [&str; 4] = ["", "Z", "%:z", " %z"];
/// What stands between the start and the end of an interval.
const DASHES: [&str; 6] = [" - ", " – ", " to ", "/", "--", "-"];
/// Reading takes either of each pair, but only one of them prints the cells.
const RESPELLINGS: [(&str, &str); 12] = [
    ("%.f", "%.3f"),
    ("%.f", "%.6f"),
    ("%.f", "%.9f"),
    ("%f", "%3f"),
    ("%f", "%6f"),
    ("%f", "%9f"),
    ("%m", "%-m"),
    ("%d", "%-d"),
    ("%d", "%e"),
    ("%H", "%-H"),
    ("%I", "%-I"),
    ("%p", "%P"),
];
/// Any date can stand in it, while the true year is not known.
const LEAP_YEAR: i16 = 2000;
/// So many cells are tried with every candidate, and so many judge between spellings.
const PROBES: usize = 3;
const JUDGES: usize = 8;
/// A guess must read all but one in so many cells.
const STRAY_SHARE: usize = 20;
/// Those of the shortest and the longest text that is worth the search.
const LENGTHS: std::ops::RangeInclusive<usize> = 5..=80;

/// Whether the user's format reads a cell.
pub(super) fn is_in_format(text: &[u8], format: &str) -> bool {
    dated(format, text, LEAP_YEAR).read(text).is_some()
}

/// Whether a format has dates and no year.
pub(super) fn lacks_year(format: &str) -> bool {
    let has = |letters: &str| {
        format.split('%').skip(1).any(|rest| rest.trim_start_matches(['-', '_']).starts_with(|it| letters.contains(it)))
    };
    has("mbBdej") && !has("YyF")
}

/// The form of a column in the user's format.
pub(super) fn given(texts: &[&[u8]], format: &str, year: Option<i16>) -> Guess {
    let first = texts.iter().find(|text| is_in_format(text, format)).ok_or(Doubt::NoTimes)?;
    form(dated(format, first, year.unwrap_or(LEAP_YEAR)), texts)
}

/// `None` if no pattern fits. Dates without a year count only if it is given.
pub(super) fn guess(texts: &[&[u8]], dialect: &Dialect) -> Option<Guess> {
    let mut found = fitting(&DATES, texts, LEAP_YEAR);
    if let Some(year) = dialect.year.filter(|_| found.is_empty()) {
        found = fitting(&DATES_WITHOUT_YEAR, texts, year);
    }
    let starts_with = |start: &'static str| found.iter().find(move |pattern| pattern.format.starts_with(start));
    let chosen = match (starts_with("%d"), starts_with("%m"), dialect.dates) {
        (Some(day_first), Some(_), Some(DateOrder::DayFirst)) => day_first,
        (Some(_), Some(month_first), Some(DateOrder::MonthFirst)) => month_first,
        (Some(_), Some(_), _) => return Some(Err(Doubt::DayOrMonthFirst)),
        _ => found.first()?,
    };
    Some(form(chosen.clone(), texts))
}

/// Whether cells would be timestamps if their year were given.
pub(super) fn need_year(texts: &[&[u8]]) -> bool {
    !fitting(&DATES_WITHOUT_YEAR, texts, LEAP_YEAR).is_empty()
}

/// The pattern of a format, for a column that starts with the cell `first`, in `year` if the format has none.
fn dated(format: &str, first: &[u8], year: i16) -> TimePattern {
    let month = || BrokenDownTime::parse_prefix(format, first).ok().and_then(|(parts, _)| parts.month()).unwrap_or(1);
    TimePattern { first_month: lacks_year(format).then(|| (year, month())), ..TimePattern::new(format) }
}

/// For each of the `dates` that nearly all cells start with, a pattern that reads them.
fn fitting(dates: &[&str], texts: &[&[u8]], year: i16) -> Vec<TimePattern> {
    let may_be_time =
        |text: &&[u8]| LENGTHS.contains(&text.len()) && text.iter().filter(|it| it.is_ascii_digit()).count() > 2;
    let probes: Vec<_> = texts.iter().copied().take(PROBES).filter(may_be_time).collect();
    let reads_nearly_all = |pattern: &TimePattern| {
        texts.iter().filter(|text| pattern.read(text).is_none()).nth(texts.len() / STRAY_SHARE).is_none()
    };
    let of_date = |date: &&str| {
        let mut candidates = probes.iter().flat_map(|probe| candidates(date, probe, year, texts));
        candidates.find(reads_nearly_all)
    };
    dates.iter().filter_map(of_date).collect()
}

/// The patterns that start with `date`, and spell `probe` but for the digits of a fraction.
fn candidates(date: &str, probe: &[u8], year: i16, texts: &[&[u8]]) -> Vec<TimePattern> {
    // Reading is lenient about spaces and zeros, which would let nearly any digits pass.
    let spells_start = |format: &str| {
        let pattern = dated(format.trim_end_matches("%.f"), probe, year);
        let printed =
            pattern.read_start(probe).and_then(|(stamp, _)| pattern.print(stamp.instant, stamp.style.offset()));
        printed.is_some_and(|printed| probe.starts_with(printed.as_bytes()))
    };
    if !spells_start(date) {
        return Vec::new();
    }
    let mut formats = Vec::new();
    for (link, clock) in LINKS.iter().flat_map(|link| CLOCKS.map(|clock| (link, clock))) {
        if spells_start(&format!("{date}{link}{clock}")) {
            formats.extend(ZONES.map(|zone| (format!("{date}{link}{clock}{zone}"), clock)));
        }
    }
    formats.push((date.to_owned(), CLOCKS[1]));
    let of_format = |(format, clock): &(String, &str)| {
        let start = dated(format, probe, year);
        match start.read_start(probe)?.1 {
            [] => Some(start),
            rest => interval(&start, clock, str::from_utf8(rest).ok()?, texts),
        }
    };
    formats.iter().filter_map(of_format).collect()
}

/// `rest` follows the `start` in one of the cells: a dash, the whole time or only its `clock`, and maybe a word.
fn interval(start: &TimePattern, clock: &str, rest: &str, texts: &[&[u8]]) -> Option<TimePattern> {
    let dash = DASHES.iter().find(|dash| rest.starts_with(**dash))?;
    let of_end = |format: &str| {
        let end = TimePattern { format: format!("{dash}{format}"), ..start.clone() };
        let end = if format == clock { TimePattern::new(end.format) } else { end };
        let suffix = str::from_utf8(end.read_start(rest.as_bytes())?.1).ok()?;
        let seconds = |text: &&[u8]| {
            let (from, rest) = start.read_start(text)?;
            let length = end.read_start(rest)?.0.instant.seconds - from.instant.seconds;
            Some((u32::try_from(if format == clock { length.rem_euclid(DAY) } else { length }).ok()?, 1))
        };
        let usual = commonest(texts.iter().filter_map(seconds))?;
        // After a bare hyphen an offset looks the same, but is not equally far from every start.
        let is_steady =
            *dash != "-" || 2 * texts.iter().filter_map(seconds).filter(|it| it.0 == usual).count() > texts.len();
        let end = Some((format!("{}{suffix}", end.format), usual));
        let is_word = !suffix.contains(|letter: char| letter == '%' || letter.is_ascii_digit());
        Some(TimePattern { end, ..start.clone() }).filter(|pattern| is_word && is_steady && pattern.is_known())
    };
    of_end(&start.format).or_else(|| of_end(clock))
}

/// The spelling of a pattern that prints the most cells.
fn respelled(mut pattern: TimePattern, texts: &[&[u8]]) -> TimePattern {
    let judges = spread(texts, JUDGES);
    // A prefix counts, since one directive is changed at a time.
    let matching_bytes = |pattern: &TimePattern| -> usize {
        let of_cell = |text: &&[u8]| {
            let stamp = pattern.read(text)?;
            let printed = pattern.print(stamp.instant, stamp.style.offset())?;
            Some(printed.bytes().zip(*text).take_while(|(ours, theirs)| ours == *theirs).count())
        };
        judges.iter().filter_map(of_cell).sum()
    };
    for (from, to) in RESPELLINGS.iter().cycle().take(3 * RESPELLINGS.len()) {
        let other = TimePattern { format: pattern.format.replace(from, to), ..pattern.clone() };
        if other != pattern && is_known_format(&other.format) && matching_bytes(&other) > matching_bytes(&pattern) {
            pattern = other;
        }
    }
    pattern
}

fn form(pattern: TimePattern, texts: &[&[u8]]) -> Guess {
    let pattern = respelled(pattern, texts);
    let stamps: Vec<Stamp> = texts.iter().filter_map(|text| pattern.read(text)).collect();
    let style = commonest(stamps.iter().map(|stamp| (TimeStyle::pack(stamp.style), 1))).ok_or(Doubt::NoTimes)?;
    let digits = stamps.iter().map(|stamp| stamp.fraction).max().unwrap_or(0);
    let kind = Kind::Time { digits, order: DAY_FIRST, is_undecided: false };
    Ok(Form { style, pattern: Some(Arc::new(pattern)), ..Form::new(kind) })
}
