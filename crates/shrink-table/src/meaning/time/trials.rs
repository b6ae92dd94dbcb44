//! Trying the ways in which columns could make a time.
//!
//! Each way of putting columns together is tried on the example rows. The one whose time moves in one direction at the
//! most rows wins, and the columns' names break ties.

use super::parts::TimePart::{self, *};
use super::parts::compose;
use super::{Parts, Time};
use crate::Result;
use crate::meaning::facts::Stamps;
use crate::meaning::roles::Reason;
use crate::meaning::trend::Trend;
use crate::support::calendar::DAY;
use crate::support::fault::Cause;

/// Neighbouring columns that make a date, in the order in which they win a tie.
const DATES: [&[TimePart]; 8] = [
    &[Stamp],
    &[Year, DayOfYear, Month, Day],
    &[Year, Month, Day],
    &[Year, DayOfYear],
    &[Day, Month, Year],
    &[Month, Day, Year],
    &[YearMonthDay],
    &[DayMonthYear],
];
/// Those that may follow it.
const CLOCKS: [&[TimePart]; 8] = [
    &[],
    &[Stamp],
    &[Hour],
    &[Hour, Minute],
    &[HourMinute],
    &[Hour, Minute, Second],
    &[HourMinute, Second],
    &[HourMinuteSecond],
];
/// What a column must lie in to be taken for years without a name that says so.
const LIKELY_YEARS: std::ops::Range<f64> = 1900.0..2061.0;
/// Without names, a time is looked for only from one of the first columns on.
const FIRST_COLUMNS: usize = 8;
/// A step against the direction of time undoes so many that follow it.
const SETBACK: i64 = 4;

/// A time that rests on values alone must move on at so many rows.
const LEAST_STEPS: u64 = 3;

/// A column in the example rows.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    /// The parts of a time that its name may stand for.
    pub(super) named_parts: Vec<TimePart>,
    /// Whether its name says that it is something else, such as the number of a sensor.
    pub(super) is_named_otherwise: bool,
    pub(super) is_index: bool,
    pub(super) is_number: bool,
    pub(super) stamps: Option<&'a Stamps>,
    /// For stamps, in seconds. There are none unless it has stamps or numbers.
    pub(super) numbers: Vec<Option<f64>>,
}

impl Candidate<'_> {
    fn all(&self, test: impl Fn(f64) -> bool) -> bool {
        self.numbers.iter().flatten().all(|&number| test(number))
    }

    fn is_time_of_day(&self) -> bool {
        self.stamps.is_some_and(|stamps| stamps.is_time_of_day)
    }

    fn is_bare_date(&self) -> bool {
        self.stamps.is_some_and(|stamps| !stamps.is_time_of_day && !stamps.is_zoned)
            && self.all(|time| time % DAY as f64 == 0.0)
    }

    fn is_named(&self, part: TimePart) -> bool {
        self.is_number && self.named_parts.contains(&part)
    }

    fn may_be(&self, part: TimePart, is_of_clock: bool) -> bool {
        match part {
            Stamp if is_of_clock => self.is_time_of_day(),
            Stamp => self.is_bare_date(),
            _ if self.is_named(part) => true,
            _ if !self.is_number || !self.named_parts.is_empty() || self.is_named_otherwise => false,
            Year => self.all(|year| LIKELY_YEARS.contains(&year)),
            YearMonthDay => self.all(|date| LIKELY_YEARS.contains(&(date / 10_000.0))),
            DayMonthYear => false,
            Second | HourMinuteSecond => true,
            _ => self.all(|number| number.fract() == 0.0),
        }
    }
}

struct Trial {
    parts: Parts,
    /// In the direction in which most rows move.
    trend: Trend,
    /// The parts that neither a name nor a type vouches for.
    unnamed: usize,
}

impl Trial {
    /// `None` if the parts make no time in over a tenth of the rows that have them.
    fn new(parts: Parts, columns: &[Candidate<'_>]) -> Option<Self> {
        let numbers = |row: usize| -> Option<Vec<_>> {
            parts.iter().map(|&(column, part)| Some((part, columns[column].numbers[row]?))).collect()
        };
        let rows: Vec<_> = (0..columns[parts.first()?.0].numbers.len()).filter_map(numbers).collect();
        let times: Vec<_> = rows.iter().filter(|row| days_agree(row)).filter_map(|row| compose(row.clone())).collect();
        let unnamed = parts.iter().filter(|&&(column, part)| part != Stamp && !columns[column].is_named(part)).count();
        (10 * times.len() >= 9 * rows.len().max(1)).then(|| Self {
            trend: Trend::of(&times).forwards(),
            unnamed,
            parts,
        })
    }

    fn score(&self) -> i64 {
        self.trend.rises as i64 - SETBACK * self.trend.falls as i64
    }

    /// Whether the values alone make it likely. A year and a day of the year could be any two columns, so they need a
    /// time of day that tells more rows apart.
    fn is_convincing(&self, columns: &[Candidate<'_>]) -> bool {
        let is_telling = match self.parts[..] {
            [(_, Year), (_, DayOfYear), (_, Month), ..] => true,
            [(_, Year), (_, DayOfYear), ..] => {
                Self::new(self.parts[..2].to_vec(), columns).is_some_and(|date| date.score() < self.score())
            }
            _ => true,
        };
        self.unnamed == 0 || is_telling && self.trend.rises >= LEAST_STEPS && self.trend.is_rising()
    }
}

/// Whether a day of the year, if there is one beside a month, is that of the date.
fn days_agree(row: &[(TimePart, f64)]) -> bool {
    let has = |wanted| row.iter().any(|&(part, _)| part == wanted);
    !has(DayOfYear)
        || !has(Month)
        || compose(row.iter().copied().filter(|part| part.0 != DayOfYear)) == compose(row.to_vec())
}

/// The ways in which `neighbours`, from the first on, could make a time.
fn by_place(neighbours: &[usize], columns: &[Candidate<'_>], dates: &[&[TimePart]]) -> Vec<Parts> {
    let fit = |parts: &[TimePart], skipped: usize, is_of_clock: bool| -> Option<Parts> {
        let placed: Parts =
            neighbours.get(skipped..skipped + parts.len())?.iter().copied().zip(parts.to_vec()).collect();
        placed.iter().all(|&(column, part)| columns[column].may_be(part, is_of_clock)).then_some(placed)
    };
    let mut ways = Vec::new();
    for date in dates.iter().filter_map(|date| fit(date, 0, false)) {
        ways.extend(CLOCKS.iter().filter_map(|clock| Some([date.clone(), fit(clock, date.len(), true)?].concat())));
    }
    ways
}

/// The ways in which the names and types of some of the columns `among` make a time, wherever they stand.
fn by_name(among: &[usize], columns: &[Candidate<'_>]) -> Vec<Parts> {
    // Beside a date, these tell when each extreme of the day was.
    let has_many_clocks = among.iter().filter(|&&column| columns[column].is_time_of_day()).count() > 2;
    let find = |parts: &[TimePart], known: &Parts, is_of_clock: bool| {
        let mut found = known.clone();
        for &part in parts {
            let fits = |&&column: &&usize| {
                let is_free = found.iter().all(|&(taken, _)| taken != column);
                // `mm` and `min` mean minutes only right after the hour.
                let needs_place = part == Minute && among.len() > 6 || part == Stamp && has_many_clocks;
                let is_placed = !needs_place || found.last().map_or(part == Stamp, |last| last.0 + 1 == column);
                let is_meant = part == Stamp || columns[column].is_named(part);
                is_free && is_placed && is_meant && columns[column].may_be(part, is_of_clock)
            };
            found.push((*among.iter().find(fits)?, part));
        }
        Some(found)
    };
    let dates =
        DATES.iter().copied().chain([&[Year, Month][..], &[]]).filter_map(|date| find(date, &Vec::new(), false));
    let with_clocks = |date: Parts| {
        let clocks = if matches!(date[..], [(_, Year), (_, Month)]) { &CLOCKS[..1] } else { &CLOCKS };
        clocks.iter().filter_map(|clock| find(clock, &date, true)).collect::<Vec<_>>()
    };
    // Hours alone are more likely elapsed than a time of day.
    let is_enough = |parts: &Parts| match parts[..] {
        [] => false,
        [(column, _)] => !columns[column].is_named(Hour),
        _ => true,
    };
    dates.flat_map(with_clocks).filter(is_enough).collect()
}

fn has_date(parts: &Parts, columns: &[Candidate<'_>]) -> bool {
    parts.iter().any(|&(column, part)| part.is_of_date() || part == Stamp && !columns[column].is_time_of_day())
}

/// Of equally good trials, the first.
fn best(trials: impl Iterator<Item = Trial>, columns: &[Candidate<'_>]) -> Option<Trial> {
    trials.min_by_key(|trial| {
        let is_guessed = trial.unnamed > 0;
        let named = if is_guessed { 0 } else { trial.parts.iter().filter(|part| !part.1.is_of_date()).count() };
        std::cmp::Reverse((has_date(&trial.parts, columns), trial.score(), !is_guessed, named))
    })
}

/// The time that the columns are most likely to tell. It has no parts if they tell none.
pub(super) fn guess(columns: &[Candidate<'_>]) -> Time {
    let parts = best_guess(columns).map(|trial| (trial.unnamed > 0, trial.parts));
    let Some((is_by_values, parts)) = parts.or_else(|| Some((false, vec![(first_stamps(columns)?, Stamp)]))) else {
        return Time { parts: Vec::new(), reason: Reason::FirstTimes };
    };
    let reason = match parts[..] {
        _ if is_by_values => Reason::TimeByValues,
        [(column, Stamp)] if columns[column].stamps.is_some_and(|stamps| stamps.counted_digits.is_some()) => {
            Reason::CountSince1970
        }
        [(_, Stamp)] => Reason::FirstTimes,
        _ => Reason::TimeByNames,
    };
    Time { parts, reason }
}

/// For a table that has no row with a time as yet.
fn first_stamps(columns: &[Candidate<'_>]) -> Option<usize> {
    (0..columns.len()).filter(|&at| columns[at].stamps.is_some()).min_by_key(|&at| columns[at].is_time_of_day())
}

fn best_guess(columns: &[Candidate<'_>]) -> Option<Trial> {
    let all: Vec<_> = (0..columns.len()).collect();
    let stamps = all.iter().filter(|&&column| columns[column].stamps.is_some());
    let alone = stamps.filter_map(|&column| Trial::new(vec![(column, Stamp)], columns));
    let rank = |trial: &Trial| {
        let column = &columns[trial.parts[0].0];
        (trial.trend.changes() == 0, column.is_time_of_day(), !column.is_index)
    };
    let alone = alone.min_by_key(rank);
    let needs_more = |trial: &Trial| {
        let column = &columns[trial.parts[0].0];
        column.is_bare_date() || column.is_time_of_day() || trial.trend.changes() == 0
    };
    if alone.as_ref().is_some_and(|trial| !needs_more(trial)) {
        return alone;
    }
    let starts = all.iter().filter(|&&column| column < FIRST_COLUMNS || columns[column].is_named(Year));
    let placed = starts.flat_map(|&start| by_place(&all[start..], columns, &DATES));
    let trials = by_name(&all, columns).into_iter().chain(placed).filter_map(|parts| Trial::new(parts, columns));
    best(alone.into_iter().chain(trials.filter(|trial| trial.is_convincing(columns))), columns)
}

/// The parts of a time in the columns that the user has `chosen` among those with these `names`.
pub(super) fn given(chosen: &[usize], columns: &[Candidate<'_>], names: &[String]) -> Result<Parts> {
    if let [column] = chosen[..]
        && columns[column].stamps.is_some()
    {
        return Ok(vec![(column, Stamp)]);
    }
    // The user's word takes the place of a name, so a year of two digits is one too.
    let mut nameless = columns.to_vec();
    for column in &mut nameless {
        column.named_parts.clear();
        column.is_named_otherwise = false;
    }
    if nameless[chosen[0]].all(|year| year < 100.0) && chosen.len() > 2 {
        nameless[chosen[0]].named_parts.push(Year);
    }
    let dates: Vec<_> = DATES.iter().copied().chain([&[Year, Month][..], &[Year], &[]]).collect();
    let whole = |ways: Vec<Parts>| {
        let trials = ways.into_iter().filter(|parts| parts.len() == chosen.len());
        best(trials.filter_map(|parts| Trial::new(parts, columns)), columns)
    };
    let found = whole(by_name(chosen, columns))
        .or_else(|| whole([by_place(chosen, columns, &dates), by_place(chosen, &nameless, &dates)].concat()));
    found.map(|trial| trial.parts).ok_or_else(|| {
        let names: Vec<_> = chosen.iter().map(|&column| &names[column]).collect();
        let advice = "name a date or its parts from the year on, and then those of the time of day";
        Cause::BadSetting.with(format!("the columns {names:?} make no time: {advice}")).in_column(names[0]).into()
    })
}
